// An AS2 identity in a rollover, a partner, messages both ways with their MDNs and evidence, and an MDN that is owed.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { readCertificate } from '../../../src/as2/index.js';
import { playPartner, testIdentity } from '../../as2/partner.js';
import { addAs2Peer, postTo } from '../../support/as2.js';
import { pathOf } from '../../support/pairing.js';
import type { Firm } from './firm.js';
import { delivered, until, type Studio } from './studio.js';

export async function recordAs2(studio: Studio, { api, owner, bruno, keep }: Firm) {
  const path = `${pathOf(bruno)}/as2`;
  const own = await owner.put(path, { id: 'BRUNO' });
  const us = { id: own.id, certificate: readCertificate(own.certificate) };
  const partner = playPartner('PARTNER', await testIdentity('partner'), us);
  const url = await serve(studio, partner);

  const peer = await addAs2Peer(
    bruno,
    { id: 'PARTNER', url, certificate: partner.certificate.pem, username: 'bruno', password: 'for AS2' },
    { name: 'Partner SA' },
  );
  const messageOf = (text: string, changes = {}) =>
    partner.send({ content: Buffer.from(text), contentType: 'text/plain', fileName: 'as2.txt', ...changes });

  const sent = await peer.queue('sent by AS2', { filename: 'order.txt' });
  await delivered(api, sent);

  const known = await messageOf('received by AS2');
  await postTo(own.url, known);
  const [received] = await peer.received();

  await postTo(own.url, await messageOf('its MDN is owed', { mdn: { signed: true, url: `${url}/down` } }));
  await until(async () => (await studio.site.sql('select from owed_mdns where failures > 0')).length > 0);
  await owner.post(`${path}/certificates`, { keyBits: 2048 });

  for (const [name, { id }] of Object.entries({ sent, received }))
    studio.files.set(`evidence-as2-${name}.zip`, (await api.request('GET', `/v1/documents/${id}/evidence`)).bytes);

  // The test posts both: the later version must know the one, and decrypt the other.
  const portable = ({ headers, body }) => ({ headers, body: body.toString('base64') });
  studio.stored.as2 = {
    path: new URL(own.url).pathname,
    peerId: peer.peerId,
    known: portable(known),
    fresh: portable(await messageOf('posted after the upgrade')),
  };

  keep(
    [sent, received].map(({ id }) => `/v1/documents/${id}/timeline`),
    ['pem'],
  );
  keep([path], ['url', 'pem']);
}

/** Answers messages as it should, and takes no asynchronous MDN. Returns its URL. */
async function serve(studio: Studio, partner): Promise<string> {
  const server = createServer(async (request, response) => {
    const body = await buffer(request);
    if (request.url.endsWith('/down')) return void response.writeHead(503).end();

    const { mdn } = await partner.answer(request.headers, body);
    response.writeHead(200, mdn.headers).end(mdn.body);
  });

  await once(server.listen(0, '127.0.0.1'), 'listening');
  studio.onClose(() => server.close().closeAllConnections());

  return `http://127.0.0.1:${server.address().port}/as2`;
}
