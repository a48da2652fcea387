import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import postgres from 'postgres';
import { sendCancelRequest } from './cancel-request.js';
import { setUpSession, type DatabaseServer, type Session } from './session.js';

/*
 * postgres.js has no documented way to run a statement on a connection before its pool uses it. But the pool gets every
 * connection, also that of `listen`, from the option `open`. This file wraps the driver's own `open`, and so leaves
 * nothing between the driver and its socket afterwards. These are the driver's inner parts, which is why package.json
 * names one exact version of it. test/store/connection/sessions.test.ts shows whether they work in another.
 */

interface DriverSocket {
  ondata: (data: Buffer) => void;
  onclose: (error: Error | null) => void;
  write(data: Buffer): void;
  destroy(): void;
}

/** A connection that has logged in. */
interface Opened {
  socket: DriverSocket;
  /** Bytes that have arrived and are still to be read. */
  rest: Buffer;
  /** What names this connection in a cancel request. */
  backend: { pid: number; secret: unknown };
  cancel(): Promise<boolean>;
}

/** `sockets` are those that the pool destroys if it is ended while they are being opened. */
type Open = (options: unknown, ending: { sockets: Set<DriverSocket> }, firstHost: number) => Promise<Opened>;

interface Protocol {
  Query(statement: string): Buffer;
  Cancel(pid: number, secret: unknown): Buffer;
  error(message: Buffer, start: number, end: number): Partial<postgres.PostgresError>;
}

/** A message is a letter, a length that counts itself, and a body. */
const HEADER_BYTES = 5;
/** A row's body starts with the number of its values, and the length of the first. */
const FIRST_VALUE_AT = HEADER_BYTES + 2 + 4;

const driver = pathToFileURL(createRequire(import.meta.url).resolve('postgres'));
const { open } = (await import(new URL('startup.js', driver).href)) as { open: Open };
const protocol = (await import(new URL('protocol.js', driver).href)) as Protocol;

/** The option that gives each new connection of a pool its session. If that fails, connecting has failed. */
export function sessionHook(server: DatabaseServer, session: Session): { open: Open } {
  return {
    async open(options, ending, firstHost) {
      const opened = await open(options, ending, firstHost);
      const conversation = new Conversation(opened);
      ending.sockets.add(opened.socket);

      try {
        await setUpSession((statement) => conversation.ask(statement), session, server.url);

        return {
          ...opened,
          rest: conversation.unread,
          cancel: () => sendCancelRequest(server, protocol.Cancel(opened.backend.pid, opened.backend.secret)),
        };
      } catch (error) {
        opened.socket.destroy();
        throw error;
      } finally {
        ending.sockets.delete(opened.socket);
      }
    },
  };
}

/** Postgres's simple query protocol, on a socket that the driver is not reading yet. */
class Conversation {
  unread: Buffer;
  readonly #socket: DriverSocket;

  constructor({ socket, rest }: Opened) {
    this.#socket = socket;
    this.unread = rest;
  }

  ask(statement: string): Promise<string | undefined> {
    return new Promise((resolve, reject) => {
      let value: string | undefined;

      this.#socket.onclose = (cause) =>
        reject(Object.assign(new Error('A new connection was closed', { cause }), { code: 'CONNECTION_CLOSED' }));

      this.#socket.ondata = (data) => {
        this.unread = Buffer.concat([this.unread, data]);

        for (let message = this.#nextMessage(); message; message = this.#nextMessage()) {
          const type = message.toString('latin1', 0, 1);

          // DataRow, ErrorResponse and ReadyForQuery.
          if (type === 'D') value = message.toString('utf8', FIRST_VALUE_AT);
          if (type === 'E') return reject(new postgres.PostgresError(protocol.error(message, 0, message.length)));
          if (type === 'Z') return resolve(value);
        }
      };

      this.#socket.write(protocol.Query(statement));
    });
  }

  #nextMessage(): Buffer | undefined {
    const { unread } = this;
    const length = unread.length < HEADER_BYTES ? Infinity : 1 + Math.max(4, unread.readUInt32BE(1));
    if (unread.length < length) return undefined;

    this.unread = unread.subarray(length);

    return unread.subarray(0, length);
  }
}
