// Fills the two dashboards with invented business: invoices in every state, and one of each kind of trouble.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { trust } from './gateway.js';
import { sampleInvoice } from './sample-invoice.js';

const OTHERS = {
  grocer: { name: 'Ultramarinos Ficticios, S.L.', taxId: 'B00000034' },
  bottler: { name: 'Envases del Supuesto, S.A.', taxId: 'A00000042' },
  hotel: { name: 'Hotel Imaginario, S.L.', taxId: 'B00000059' },
  stranger: { name: 'Transportes Hipotéticos, S.L.', taxId: 'B00000067' },
};

export async function addSampleData({ seller, buyer, cleanups, signal }) {
  const { grocer, bottler, hotel, stranger } = await otherFirms(buyer);

  for (const other of [grocer, bottler, hotel]) {
    if (other !== hotel) await trust(other, seller);
    await trust(seller, other, buyer.address);
  }

  await trust(bottler, buyer);
  await trust(buyer, bottler);

  await addBrokenWebhook(seller, cleanups);
  await trust(stranger, seller, seller.address);
  await send(stranger, seller, { number: 'T-77', total: '310.00' });

  const paid = { status: 'paid', paidOn: new Date().toISOString().slice(0, 10) };
  const accepted = { status: 'accepted' };
  const rejected = { status: 'rejected', reason: 'El pedido era de 40 garrafas, no de 60.' };

  const trades = [
    [seller, buyer, 'V-0401', '12480.00', paid],
    [seller, grocer, 'V-0402', '865.15', paid],
    [bottler, seller, 'E-2210', '4356.00', accepted],
    [bottler, buyer, 'E-2211', '9120.50', accepted],
    [seller, grocer, 'V-0403', '2496.00', rejected],
    [seller, buyer, 'V-0404', '7310.40', accepted],
    [buyer, seller, 'C-0088', '412.61'],
    [bottler, buyer, 'E-2211', '9120.50'],
    [seller, grocer, 'V-0405', '1664.00'],
    [bottler, seller, 'E-2238', '2178.00'],
    [seller, buyer, 'V-0406', '15932.80'],
  ];

  for (const [from, to, number, total, verdict] of trades) {
    const { id } = await send(from, to, { number, total, daysAgo: 3 });
    const received = await arrivalOf(id, to, signal);

    if (verdict) await to.api.call('setInvoiceStatus', { params: { id: received.id }, body: verdict });
  }

  // The hotel has not accepted the seller, so one invoice for it runs out of time and the next keeps waiting.
  await send(seller, hotel, { number: 'V-0407', total: '734.20' }, { ttlSeconds: 1 });
  await send(seller, hotel, { number: 'V-0408', total: '1958.00' });
}

/** Creates more trading partners as a second tenant of a running gateway, so that no third gateway is needed. */
async function otherFirms(host) {
  const { apiKey } = await host.clientFor(host.adminToken).call('createTenant', { body: { name: 'Otras empresas' } });
  const api = host.clientFor(apiKey);
  const firms = {};

  for (const [key, body] of Object.entries(OTHERS))
    firms[key] = { api, company: await api.call('createCompany', { body }) };

  return firms;
}

function send(from, to, facts, options) {
  return from.api.send({
    from: from.company.id,
    body: sampleInvoice({ ...facts, seller: from.company, buyer: to.company }),
    contentType: 'application/xml',
    filename: `${facts.number}.xml`,
    ...options,
  });
}

async function arrivalOf(senderDocumentId, { api }, signal) {
  for await (const { type, data } of api.events({ signal })) {
    if (type === 'document.received' && data.senderDocumentId === senderDocumentId) return data;
  }

  throw signal.reason;
}

async function addBrokenWebhook({ api }, cleanups) {
  const server = createServer((_request, response) => response.writeHead(500).end('The ledger is closed.'));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  cleanups.push(() => server.close().closeAllConnections());

  const url = `http://127.0.0.1:${server.address().port}/contabilidad`;
  await api.call('createWebhook', { body: { url, events: ['invoice.status_changed'] } });
}
