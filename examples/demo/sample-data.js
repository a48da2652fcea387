// Fills the two dashboards with invented business: invoices in every state, and one of each kind of trouble.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { trust } from './gateway.js';
import { dayOf, sampleInvoice } from './sample-invoice.js';

const OTHERS = {
  grocer: { name: 'Ultramarinos Ficticios, S.L.', taxId: 'B00000034' },
  bottler: { name: 'Envases del Supuesto, S.A.', taxId: 'A00000042' },
  hotel: { name: 'Hotel Imaginario, S.L.', taxId: 'B00000059' },
  stranger: { name: 'Transportes Hipotéticos, S.L.', taxId: 'B00000067' },
};

const CLIENTS = {
  workshop: { name: 'Talleres Figurados, S.L.', taxId: 'B00000083' },
  silent: { name: 'Librería Quimérica, S.L.', taxId: 'B00000091' },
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
  await send(stranger, seller, { number: 'T-77', net: 310 });

  const paid = { status: 'paid', paidOn: dayOf(0) };
  const accepted = { status: 'accepted' };
  const rejected = { status: 'rejected', reason: 'El pedido era de 40 garrafas, no de 60.' };

  // Each is due 30 days after its date, so some are overdue and one is due this week.
  const trades = [
    [seller, buyer, { number: 'V-0401', net: 12000, rate: 4, daysAgo: 58 }, paid],
    [seller, grocer, { number: 'V-0402', net: 831.88, rate: 4, daysAgo: 51 }, paid],
    [bottler, seller, { number: 'E-2210', net: 3600, daysAgo: 44 }, accepted],
    [bottler, buyer, { number: 'E-2211', net: 7537.6, daysAgo: 41 }, accepted],
    [seller, grocer, { number: 'V-0403', net: 2400, rate: 4, daysAgo: 40 }, rejected],
    [seller, buyer, { number: 'V-0404', net: 7029.23, rate: 4, daysAgo: 36 }, accepted],
    [buyer, seller, { number: 'C-0088', net: 375.1, rate: 10, daysAgo: 26 }],
    [bottler, buyer, { number: 'E-2211', net: 7537.6, daysAgo: 41 }],
    [seller, grocer, { number: 'V-0405', net: 1600, rate: 4, daysAgo: 12 }],
    [bottler, seller, { number: 'E-2238', net: 1800, daysAgo: 6 }],
    [seller, buyer, { number: 'V-0406', net: 15320, rate: 4, daysAgo: 3 }],
  ];

  for (const [from, to, facts, verdict] of trades) {
    const { id } = await send(from, to, facts);
    const received = await arrivalOf(id, to, signal);

    if (verdict) await to.api.call('setInvoiceStatus', { params: { id: received.id }, body: verdict });
  }

  // The hotel has not accepted the seller, so one invoice for it runs out of time and the next keeps waiting.
  await send(seller, hotel, { number: 'V-0407', net: 705.96, rate: 4 }, { ttlSeconds: 1 });
  await send(seller, hotel, { number: 'V-0408', net: 1882.69, rate: 4 });

  await addClients(seller);
}

/** Two more clients of the seller's firm: one hands in its invoices as files, and the other has sent nothing. */
async function addClients({ api }) {
  const workshop = await api.call('createCompany', { body: CLIENTS.workshop });
  await api.call('createCompany', { body: CLIENTS.silent });

  // T-32 is missing, which its VAT books point out.
  const invoices = [
    { number: 'T-31', net: 1240, daysAgo: 34, seller: workshop, buyer: OTHERS.stranger },
    { number: 'T-33', net: 486.5, daysAgo: 31, seller: workshop, buyer: OTHERS.hotel },
    { number: 'E-2224', net: 215, daysAgo: 28, seller: OTHERS.bottler, buyer: workshop },
  ];

  for (const facts of invoices) {
    const file = { filename: `${facts.number}.xml`, contentType: 'application/xml', body: sampleInvoice(facts) };
    await api.upload({ companyId: workshop.id, ...file });
  }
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
