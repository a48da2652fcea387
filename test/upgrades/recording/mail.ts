// Mail servers, a mailed invoice and its reminder, and mailboxes with mail that is filed, waits, or lies in the tray.
import { facturae } from '../../support/invoices.js';
import { MailServers } from '../../support/mail-servers.js';
import { mailWith, SENDER, TestMailbox } from '../../support/mailboxes.js';
import { addMailPeer, serverFields } from '../../support/mailing.js';
import { CARLA, pathOf } from '../../support/pairing.js';
import { invoicePath, ubl } from '../../support/register.js';
import type { Firm } from './firm.js';
import { delivered, until, type Studio } from './studio.js';

const PROVED = { 'Authentication-Results': 'mx.firm.test; dmarc=pass header.from=seller.test' };

export async function recordMail(studio: Studio, firm: Firm) {
  const servers = await MailServers.start();
  studio.onClose(() => servers.stop());

  await recordSending(studio, firm, servers);
  await recordMailboxes(studio, firm, servers);
}

async function recordSending(studio: Studio, { api, owner, ana, keep }: Firm, servers: MailServers) {
  const paths = ['/v1/mail-server', `${pathOf(ana)}/mail-server`];
  for (const path of paths) await owner.put(path, serverFields(servers, servers.newAddress(), { security: 'none' }));

  const buyer = { name: 'Elena SL', taxId: 'B00000059' };
  const to = (await addMailPeer(ana, servers.newAddress(), { ...buyer, language: 'es' })).split('/').at(-1);
  const mailed = await api.send(ubl({ number: 'M-1', due: '2026-04-15', buyer }), { from: ana.id, to });

  await delivered(api, mailed);
  await api.post(`${invoicePath(mailed)}/reminders`, { note: 'Gracias.' });
  studio.atEnd(() => api.send('still to be mailed', { from: ana.id, to, filename: 'note.txt' }));

  keep([`/v1/documents/${mailed.id}/timeline`]);

  // These tell of the present hour, and of what could be sent today.
  keep(paths, ['rate']);
  keep([`${invoicePath(mailed)}/reminders`], ['obstacle', 'next']);
}

async function recordMailboxes(studio: Studio, { owner, bruno, keep }: Firm, servers: MailServers) {
  const invoice = (number: string) => facturae({ number, seller: CARLA.name, sellerTaxId: CARLA.taxId });
  const { kind: login, ...oauth } = servers.tokens.credentials();
  const senders = `${pathOf(bruno)}/mail-senders`;

  await owner.patch(pathOf(bruno), { mailAliases: ['bruno@firm.test'] });
  await owner.post(senders, { address: SENDER, decision: 'approved' });
  await owner.post(senders, { address: 'spam@seller.test', decision: 'blocked' });

  const own = new TestMailbox(servers, owner).append(
    mailWith({ 'filed.xml': invoice('C-2') }, PROVED),
    mailWith({ 'waits.xml': invoice('C-3') }, { From: 'new@seller.test' }),
  );
  const shared = new TestMailbox(servers, owner).append(mailWith({ 'tray.txt': 'for nobody' }));

  await own.connect({ companyId: bruno.id, authservId: 'mx.firm.test' });
  await shared.connect({ login, ...oauth, password: undefined });
  await until(async () => (await studio.site.sql('select from mails')).length === 3);
  await studio.drained();
  await owner.patch(shared.path, { paused: true });

  const [{ mail_id: waiting }] = await studio.site.sql("select mail_id from mail_attachments where state = 'waiting'");
  Object.assign(studio.stored.landmarks, { waitingMail: waiting, buyer: bruno.id });

  keep(['/v1/mailboxes'], ['state']);
  keep(['/v1/mails', senders]);
}
