// Stands in for what a real gateway has around it when it sends mail: a mail server, and a public address.
import { EventEmitter, once } from 'node:events';
import { connect, createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { pipeline } from 'node:stream';
import PostalMime from 'postal-mime';

/** An SMTP server that delivers nothing. It emits each `mail` that it is given, parsed. */
export async function startMailSink(cleanups) {
  const mails = new EventEmitter();

  const port = await listen(cleanups, (socket) => {
    const answer = (text) => socket.write(`${text}\r\n`);
    let lines;

    const read = async (line) => {
      if (lines && line !== '.') return lines.push(line.replace(/^\./, ''));

      const mail = lines?.join('\r\n');
      lines = line === 'DATA' ? [] : undefined;
      answer(lines ? '354 Go on' : line === 'QUIT' ? '221 Bye' : '250 Ok');

      if (mail) mails.emit('mail', await PostalMime.parse(mail));
    };

    createInterface({ input: socket, crlfDelay: Infinity })
      .on('line', read)
      .on('error', () => socket.destroy());
    answer('220 Demo');
  });

  return { url: `smtp://127.0.0.1:${port}`, mails };
}

/** A gateway must be told its public URL before it has a port, so this passes connections on, as a proxy would. */
export async function startProxy(cleanups) {
  const proxy = { target: undefined };

  const port = await listen(cleanups, (socket) => {
    if (!proxy.target) return socket.destroy();

    pipeline(socket, connect(new URL(proxy.target).port, '127.0.0.1'), socket, () => socket.destroy());
  });

  return Object.assign(proxy, { url: `http://127.0.0.1:${port}` });
}

async function listen(cleanups, onConnection) {
  const server = createServer((socket) => onConnection(socket.unref()));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  cleanups.push(() => server.close());

  return server.address().port;
}
