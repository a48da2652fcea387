import type { Socket } from 'node:net';
import { ProtocolError } from '../errors.js';
import { PayloadReader } from '../wire/payload.js';

const RECORD_HEADER_BYTES = 5;
const HANDSHAKE_RECORD = 22;
const MAX_RECORD_BYTES = 16 * 1024;
const SERVER_NAME_EXTENSION = 0;

/** The handshake's header, the legacy version and the random. */
const FIXED_HELLO_BYTES = 4 + 2 + 32;

/**
 * Reads the server name from a ClientHello, and puts the bytes back for TLS. Node's `SNICallback` comes too late: a
 * default certificate is loaded by then, and is served in place of the chosen one if their key types differ.
 */
export function peekServerName(socket: Socket): Promise<string> {
  return new Promise((resolve, reject) => {
    let seen = Buffer.alloc(0);

    const onData = (chunk: Buffer): void => {
      seen = Buffer.concat([seen, chunk]);
      if (seen.length < RECORD_HEADER_BYTES) return;

      const length = seen.readUInt16BE(3);
      const isTls = seen[0] === HANDSHAKE_RECORD && length <= MAX_RECORD_BYTES;
      if (isTls && seen.length < RECORD_HEADER_BYTES + length) return;

      socket.off('data', onData).pause().unshift(seen);

      if (isTls) resolve(serverNameIn(seen.subarray(RECORD_HEADER_BYTES, RECORD_HEADER_BYTES + length)));
      else reject(new ProtocolError('The caller does not speak TLS.'));
    };

    socket.on('data', onData).resume();
  });
}

/** Returns '' when the first record holds no server name. A malformed hello is left for TLS to refuse. */
function serverNameIn(hello: Buffer): string {
  const reader = new PayloadReader(hello, 'A ClientHello');

  try {
    reader.bytes(FIXED_HELLO_BYTES);

    // Skip the session id, the cipher suites, the compression methods, and the length of the extensions.
    reader.bytes(reader.u8());
    reader.bytes(reader.u16());
    reader.bytes(reader.u8());
    reader.u16();

    for (;;) {
      const type = reader.u16();
      const value = reader.bytes(reader.u16());

      // Skip 5 bytes: the list's length, the name's type and the name's length.
      if (type === SERVER_NAME_EXTENSION) return value.toString('latin1', 5);
    }
  } catch (error) {
    if (error instanceof ProtocolError) return '';

    throw error;
  }
}
