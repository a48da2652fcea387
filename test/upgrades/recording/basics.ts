// The first tenant: documents in each state between two companies, with a webhook. Every release has recorded this.
import { facturae } from '../../support/invoices.js';
import { ANA, BRUNO } from '../../support/pairing.js';
import { ownerOf, PASSWORD } from '../../support/users.js';
import { WebhookReceiver } from '../../support/webhook-receiver.js';
import type { Studio } from './studio.js';

const EMAIL = 'owner@example.com';

export async function recordBasics(studio: Studio) {
  const { site, stored } = studio;
  const ana = await site.company(ANA);
  const { api } = ana;
  const bruno = await site.company(BRUNO, api);
  const sharedKey = Buffer.alloc(32, 7).toString('base64');
  const owner = await ownerOf(site, api, EMAIL);
  const hook = await WebhookReceiver.start(api, { headers: { 'x-kept': 'sealed' } });
  studio.onClose(() => hook.close());

  await bruno.trust(ana, { name: 'Ana', taxId: ANA.taxId, sharedKey });
  const firstPeer = await ana.trust(bruno, { name: 'Former', paused: true });
  await api.post(`/v1/documents/${(await ana.send(bruno, 'cancelled')).id}/cancel`);
  await ana.send(bruno, 'failed');
  await api.delete(firstPeer);
  await ana.trust(bruno, { name: 'Bruno', taxId: BRUNO.taxId, sharedKey });

  const invoice = await ana.send(bruno, facturae(), {
    filename: 'F-2026-114.xml',
    headers: { 'idempotency-key': 'invoice' },
  });
  await ana.send(bruno, facturae({ number: '2026-115' }, {}));
  await ana.send(bruno, 'several chunks '.repeat(40_000), { replyTo: invoice.id });
  await studio.drained();
  await api.post(`/v1/documents/${(await bruno.received())[0].id}/invoice-status`, {
    status: 'paid',
    paidOn: '2026-04-30',
  });
  await api.put(`/v1/documents/${invoice.id}/legal-hold`);
  await studio.drained();

  studio.atEnd(async () => {
    const queued = await ana.send(bruno, 'queued');
    const evidence = await api.request('GET', `/v1/documents/${invoice.id}/evidence`);

    Object.assign(stored.landmarks, { invoice: invoice.id, queued: queued.id, webhook: hook.id });
    studio.files.set('evidence.zip', evidence.bytes);
  });

  Object.assign(stored.secrets, { apiKey: api.token, email: EMAIL, password: PASSWORD, webhookSecret: hook.secret });

  const searches = ['q=munoz', 'taxId=ESA00000026&minTotal=1000', 'invoiceStatus=paid'].map(
    (query) => `/v1/documents?${query}`,
  );
  const lists = ['tenant', 'companies', 'api-keys', 'users', 'webhooks', 'documents', 'events', 'overview'];

  studio.keep('answers', owner, [
    ...lists.map((list) => `/v1/${list}`),
    ...[ana, bruno].map(({ id }) => `/v1/companies/${id}/peers`),
    ...['receipt', 'timeline'].map((part) => `/v1/documents/${invoice.id}/${part}`),
    `/v1/webhooks/${hook.id}/attempts`,
  ]);
  studio.keep('answers', owner, searches, ['invoices']);
}
