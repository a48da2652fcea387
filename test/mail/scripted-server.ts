import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';
import type { MailServer } from '../../src/mail/index.js';

/** A server without TLS that misbehaves as Postfix and Dovecot will not. It lasts until the test ends. */
export async function scriptedServer(
  greeting: string,
  answer: (line: string, socket: Socket) => string | undefined | void = () => undefined,
): Promise<MailServer> {
  const sockets: Socket[] = [];
  const server = createServer((socket) => {
    sockets.push(socket);
    if (greeting) socket.write(`${greeting}\r\n`);

    createInterface({ input: socket })
      .on('error', () => socket.destroy())
      .on('line', (line) => {
        const reply = answer(line, socket);
        if (reply) socket.write(`${reply}\r\n`);
      });
  });

  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });

  const { port } = server.address() as AddressInfo;

  return { host: '127.0.0.1', port, security: 'none', username: '', credentials: { kind: 'none' } };
}
