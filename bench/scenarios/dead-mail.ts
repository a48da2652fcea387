import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import type { Bench } from '../bench.js';
import type { Gateway } from '../contenders/gateway.js';
import { startValija } from '../contenders/valija.js';
import { race } from '../race.js';
import { atLeast, ratioTarget, type Findings } from '../report/results.js';
import { waitUntil } from '../system/wait.js';

const MAIL_PEERS = 50;
const QUEUED_FOR_EACH = 4;
const MAILBOXES = 10;

interface SilentServer {
  connection: { host: string; port: number; security: 'none' };
  calls: number;
}

/** A server that takes connections and never answers is worse than one that refuses them: each try holds its lane. */
export async function deadMail(bench: Bench): Promise<Findings> {
  const plain = await startValija(bench, { name: 'no mail' });
  const troubled = await startValija(bench, { name: 'dead mail servers' });
  const [smtp, imap] = [await startSilentServer(bench), await startSilentServer(bench)];

  await addMailLanes(troubled.sender, smtp, imap);
  await waitUntil('the gateway has called both silent servers', () => smtp.calls > 0 && imap.calls >= MAILBOXES);

  const { rates, tables } = await race(bench, [plain, troubled]);
  const name = 'Throughput beside dead mail servers, against none';

  return {
    targets: [ratioTarget(name, atLeast(0.9), rates.get(troubled.name), rates.get(plain.name))],
    tables,
    notes: [
      `The sender has ${MAIL_PEERS} mail peers with queued documents, and ${MAILBOXES} mailboxes, on servers that never answer.`,
      `It called the SMTP server ${smtp.calls} times, and the IMAP server ${imap.calls} times.`,
    ],
  };
}

async function addMailLanes(gateway: Gateway, smtp: SilentServer, imap: SilentServer): Promise<void> {
  const { id: companyId } = await gateway.post<{ id: string }>('/v1/companies', { name: 'Mailing company' });
  await gateway.put(`/v1/companies/${companyId}/mail-server`, { ...smtp.connection, fromAddress: 'firm@valija.test' });

  for (let index = 0; index < MAIL_PEERS; index++) {
    const fields = { channel: 'email', email: `customer-${index}@valija.test` };
    const peer = await gateway.post<{ id: string }>(`/v1/companies/${companyId}/peers`, fields);

    for (let serial = 0; serial < QUEUED_FOR_EACH; serial++) {
      await gateway.post(`/v1/documents?from=${companyId}&to=${peer.id}`, { serial });
    }
  }

  for (let index = 0; index < MAILBOXES; index++) {
    await gateway.post('/v1/mailboxes', {
      companyId,
      address: `box-${index}@valija.test`,
      ...imap.connection,
      password: 'x',
    });
  }
}

async function startSilentServer({ teardown }: Bench): Promise<SilentServer> {
  const sockets = new Set<Socket>();
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const { port } = server.address() as AddressInfo;
  const silent: SilentServer = { connection: { host: '127.0.0.1', port, security: 'none' }, calls: 0 };

  server.on('connection', (socket) => {
    silent.calls++;
    sockets.add(socket);
    socket.on('error', () => socket.destroy()).on('close', () => sockets.delete(socket));
    socket.resume();
  });

  teardown.add(() => {
    for (const socket of sockets) socket.destroy();

    return once(server.close(), 'close');
  });

  return silent;
}
