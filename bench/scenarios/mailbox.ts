import { randomBytes } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import { MAIL_PASSWORD, MailServers } from '../../test/support/mail-servers.js';
import { hasCommand } from '../../test/support/requires.js';
import { filePart, rawMail } from '../../test/support/raw-mail.js';
import type { Bench } from '../bench.js';
import { startGateway, type Gateway } from '../contenders/gateway.js';
import { makeDocument } from '../load/documents.js';
import { figure, showNumber, type Figure } from '../report/figures.js';
import { atMost, ratioTarget, type Findings } from '../report/results.js';
import { residentMegabytes } from '../system/usage.js';

const TARGET = 'A full mailbox, late against early: memory';
const FLAT = atMost(1.2);
const SENDER = 'ana@seller.test';
const TENTHS = 10;
const POLL_MS = 50;
const STALL_MS = 60_000;

/** Large enough that a gateway which kept its mails would more than double its memory. */
const SCAN_BYTES = 200_000;

type Tenth = Record<'tenth' | 'mails/s' | 'gateway MB', number>;

/** Each mail has an invoice and a scan, and all are in the mailbox before it is added. */
export async function mailbox(bench: Bench): Promise<Findings> {
  const { mails } = bench.options;

  if (process.getuid?.() !== 0 || !hasCommand('doveadm')) {
    return {
      targets: [ratioTarget(TARGET, FLAT)],
      tables: [],
      notes: ["It needs root, and Debian's Dovecot and Postfix."],
    };
  }

  const servers = await MailServers.start();
  bench.teardown.add(() => servers.stop());

  const address = servers.newAddress();
  bench.progress(`writing ${showNumber(mails)} mails`);

  for (let serial = 0; serial < mails; serial++) {
    const parts = [
      filePart('invoice.xml', makeDocument(serial, 'invoice')),
      filePart('scan.bin', randomBytes(SCAN_BYTES)),
    ];

    servers.append(address, rawMail({ headers: { From: SENDER }, parts }));
  }

  const gateway = await startGateway(bench, 'Valija', 'receiver');
  const { id: companyId } = await gateway.post<{ id: string }>('/v1/companies', { name: 'Receiving company' });
  const connection = { host: '127.0.0.1', port: servers.ports.imap, security: 'none', password: MAIL_PASSWORD };

  await gateway.post(`/v1/companies/${companyId}/mail-senders`, { address: SENDER, decision: 'approved' });
  await gateway.post('/v1/mailboxes', { companyId, address, ...connection, since: new Date(0) });

  const tenths: Tenth[] = [];
  for (let tenth = 1; tenth <= TENTHS; tenth++) tenths.push(await watchTenth(bench, gateway, tenth));

  const { documents } = await gateway.get<{ documents: { received: number } }>('/v1/overview');
  if (documents.received !== 2 * mails) throw new Error(`${mails} mails became ${documents.received} documents.`);

  const over = (first: number, last: number): Figure =>
    figure(
      `tenths ${first} to ${last}`,
      'MB',
      tenths.slice(first - 1, last).map((tenth) => tenth['gateway MB']),
    );

  return {
    targets: [ratioTarget(TARGET, FLAT, over(8, 10), over(2, 4))],
    tables: [{ title: `mailbox: ${showNumber(mails)} mails, each with an invoice and a scan of 200 kB`, rows: tenths }],
    notes: ['Memory is the highest in each tenth. Late is tenths 8 to 10, and early is tenths 2 to 4.'],
  };
}

async function watchTenth({ options, progress }: Bench, gateway: Gateway, tenth: number): Promise<Tenth> {
  const takenIn = async (): Promise<number> =>
    (await gateway.sql<[{ count: number }]>`select last_uid::int as count from mailboxes`)[0].count;

  const before = await takenIn();
  const startedAt = performance.now();
  let moved = { count: before, at: startedAt };
  let megabytes = 0;

  do {
    await delay(POLL_MS);

    const count = await takenIn();
    megabytes = Math.max(megabytes, residentMegabytes(gateway.node));

    if (count > moved.count) moved = { count, at: performance.now() };
    if (performance.now() - moved.at > STALL_MS) throw new Error(`The mailbox has stalled after ${count} mails.`);
  } while (moved.count < (options.mails * tenth) / TENTHS);

  const rate = (moved.count - before) / ((performance.now() - startedAt) / 1000);
  progress(`tenth ${tenth}: ${showNumber(rate)} mails/s, ${showNumber(megabytes)} MB`);

  return { tenth, 'mails/s': rate, 'gateway MB': megabytes };
}
