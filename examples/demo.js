// Two gateways on loopback, paired, exchanging the invoices of ./invoices, and one invoice mailed to a customer
// who has no gateway. It uses only the public HTTP API.
import { EventEmitter, on, once } from 'node:events';
import { readdir, readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout as delay } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { verifyWebhook } from 'valija/client';
import { startGateway } from './demo/gateway.js';
import { startMailSink, startProxy } from './demo/mail.js';
import { addSampleData } from './demo/sample-data.js';
import { sampleInvoice } from './demo/sample-invoice.js';

const INVOICES = fileURLToPath(new URL('invoices', import.meta.url));

const stopping = new AbortController();
const { signal } = stopping;
const cleanups = [];

for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, () => stopping.abort());

/** Adds a webhook to a gateway, and emits its calls once their signature has been verified. */
async function listenTo({ api }) {
  const events = new EventEmitter();
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  cleanups.push(() => server.close().closeAllConnections());

  const url = `http://127.0.0.1:${server.address().port}/erp`;
  const { secret } = await api.call('createWebhook', { body: { url } });

  server.on('request', async (request, response) => {
    try {
      events.emit('event', verifyWebhook({ secret, headers: request.headers, body: await buffer(request) }));
      response.writeHead(204).end();
    } catch (error) {
      response.writeHead(400).end(error.message);
    }
  });

  return events;
}

/** Each side has checked the other's tax id, so neither is a mere claim. */
async function pair(inviter, joiner) {
  const { code } = await inviter.api.call('createInvitation', {
    params: { id: inviter.company.id },
    body: { expectedTaxId: joiner.company.taxId, addresses: [inviter.address] },
  });
  console.log(`${inviter.company.name} at ${inviter.url}\n  invites with ${code.slice(0, 48)}…\n`);

  const params = { id: joiner.company.id };
  let peer = await joiner.api.call('acceptInvitation', { params, body: { code, confirmTaxId: true } });

  while (peer.awaitsInviter) {
    await delay(100, undefined, { signal });
    peer = await joiner.api.call('getPeer', { params: { ...params, peerId: peer.id } });
  }

  console.log(`${joiner.company.name} at ${joiner.url}\n  accepts that code, and is paired with ${peer.name}\n`);
}

async function callAbout(filename, events) {
  for await (const [{ data }] of on(events, 'event', { signal })) if (data.filename === filename) return data;
}

/** Returns the guest link that the mail carries. */
async function mailInvoice({ api, company }, mails) {
  const customer = { name: 'Panadería Inventada, S.L.', taxId: 'B00000075' };
  const peer = { channel: 'email', email: 'cuentas@panaderia.example', ...customer };
  await api.call('createPeer', { params: { id: company.id }, body: peer });

  const filename = 'V-0409.xml';
  const body = sampleInvoice({ number: 'V-0409', net: 507.69, rate: 4, seller: company, buyer: customer });
  const [[mail]] = await Promise.all([
    once(mails, 'mail', { signal }),
    api.send({ from: company.id, filename, contentType: 'application/xml', body }),
  ]);

  console.log(`${filename}, for a customer who has installed nothing`);
  console.log(`  Mailed to  ${mail.to[0].address}, through a stand-in for a mail server`);
  console.log(`  Subject    ${mail.subject}`);
  console.log(`  Attached   ${mail.attachments.map((attachment) => attachment.filename).join(', ')}\n`);
  console.log(mail.text.replace(/^(?=.)/gm, '    '));

  return /^http\S+/m.exec(mail.text)[0];
}

async function demo() {
  console.log('Starting two gateways, each with a Postgres of its own…\n');

  const [sink, proxy] = [await startMailSink(cleanups), await startProxy(cleanups)];
  const mailing = ['--smtp-url', sink.url, '--mail-from', 'facturas@gestoria.example', '--partner-url', proxy.url];

  const start = (firm, name, taxId, settings) =>
    startGateway({ firm, company: { name, taxId }, settings, cleanups, signal });
  const [seller, buyer] = await Promise.all([
    start('Gestoría del Ejemplo', 'Almazara de Ejemplo, S.L.', 'B00000018', mailing),
    start('Asesores de Muestra', 'Conservas de Muestra, S.A.', 'A00000026'),
  ]);
  proxy.target = seller.url;

  await pair(buyer, seller);

  const [atSeller, atBuyer] = [await listenTo(seller), await listenTo(buyer)];
  await addSampleData({ seller, buyer, cleanups, signal });

  for (const filename of await readdir(INVOICES)) {
    const bytes = await readFile(join(INVOICES, filename));

    const [received, delivered, sent] = await Promise.all([
      callAbout(filename, atBuyer),
      callAbout(filename, atSeller),
      seller.api.send({
        from: seller.company.id,
        to: buyer.company.taxId,
        filename,
        contentType: 'application/xml',
        body: bytes,
      }),
    ]);
    const receipt = await seller.api.call('getDocumentReceipt', { params: { id: delivered.id } });
    if (!bytes.equals(Buffer.from(received.contentBase64, 'base64'))) throw new Error(`${filename} arrived changed.`);

    console.log(filename);
    console.log(`  1. POST at the seller     202, ${sent.status} as ${sent.id}`);
    console.log(`  2. stored by the buyer    at ${receipt.storedAt}, says its signed receipt`);
    console.log(`  3. webhook at the buyer   signature verified, ${received.size} bytes, identical`);
    console.log(`  4. webhook at the seller  signature verified, ${delivered.status}\n`);
  }

  const guestLink = await mailInvoice(seller, sink.mails);
  sink.mails.on('mail', ({ to, subject }) => console.log(`Mail for ${to[0].address}: ${subject}`));

  atBuyer.on('event', ({ type, data }) => console.log(`Webhook at the buyer: ${type}, ${data.filename ?? data.id}`));

  console.log(`Open the two dashboards, which have these and more invoices. Each link asks you to choose a password.

  The seller's  ${seller.ownerLink}
  The buyer's   ${buyer.ownerLink}

The mailed customer needs no password: ${guestLink}

Send one yourself, from another terminal:

  curl "${seller.url}/v1/documents?from=${seller.company.taxId}&to=${buyer.company.taxId}" --data-binary 'Hola' \\
    -H "Authorization: Bearer ${seller.apiKey}"

The buyer's API key is ${buyer.apiKey}
The operator's view is at ${buyer.url}/operator, with the token ${buyer.adminToken}
The API is described at ${seller.url}/docs
Ctrl-C stops both gateways and deletes their data.
`);

  if (!signal.aborted) await once(signal, 'abort');
}

try {
  await demo();
} catch (error) {
  if (!signal.aborted) {
    console.error(error.message);
    process.exitCode = 1;
  }
} finally {
  await Promise.all(cleanups.map((cleanup) => cleanup()));
}
