// An AS2 partner on loopback, and what joins it, or two companies, to a gateway.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { readCertificate } from '../../src/as2/index.js';
import { playPartner, testIdentity } from '../as2/partner.js';
import type { Company, Deployment } from './deployment.js';

export interface Posted {
  headers: IncomingHttpHeaders;
  body: Buffer;
}

/** An HTTP server that ends with the test. It keeps what is posted to it, and answers with `respond`. */
export async function httpServer(respond: (posted: Posted, response: ServerResponse) => unknown) {
  const server = createServer((request, response) => {
    void buffer(request).then(
      (body) => {
        own.posts.push({ headers: request.headers, body });

        return own.respond({ headers: request.headers, body }, response);
      },
      () => undefined,
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());

  const own = {
    server,
    respond,
    posts: [] as Posted[],
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/as2`,
  };

  return own;
}

export async function postTo(url: string, { headers, body }: { headers: object; body: Buffer }) {
  const { host: _host, connection: _connection, ...own } = headers as Record<string, string>;
  const response = await fetch(url, { method: 'POST', headers: own, body });

  return {
    status: response.status,
    headers: Object.fromEntries(response.headers),
    body: Buffer.from(await response.arrayBuffer()),
  };
}

/** A new company with an AS2 identity. */
export async function as2Company(site: Deployment, id = 'US') {
  const company = await site.company();
  const path = `/v1/companies/${company.id}/as2`;
  const { json: as2 } = await company.api.attempt('PUT', path, { id });

  return Object.assign(company, { as2, path });
}

export type As2Company = Awaited<ReturnType<typeof as2Company>>;

export async function addAs2Peer({ api, id: companyId }: Company, as2: object, fields: object = {}) {
  const peers = `/v1/companies/${companyId}/peers`;
  const { id } = await api.post(peers, { channel: 'as2', as2, ...fields });

  return {
    peerId: id as string,
    path: `${peers}/${id}`,
    queue: (body: RequestInit['body'], options = {}) => api.send(body, { from: companyId, to: id, ...options }),
    change: (changes: object) => api.patch(`${peers}/${id}`, { as2: changes }),
    received: async () => (await api.all(`/v1/documents?direction=inbound&peerId=${id}`)).reverse(),
  };
}

/** A partner with an id of its own, as a peer of the company. Until its `respond` is replaced, it answers as it should. */
export async function as2Partner(company: As2Company, options: object = {}, id = `P-${randomUUID()}`) {
  const us = { id: company.as2.id, certificate: readCertificate(company.as2.certificate) };
  const side = playPartner(id, await testIdentity('partner'), us);

  const behave = async ({ headers, body }: Posted, response: ServerResponse) => {
    if (!headers['disposition-notification-to']) return response.end();

    const { mdn } = await side.answer(headers, body);

    return response.writeHead(200, mdn.headers).end(mdn.body);
  };

  const server = await httpServer(behave);
  const peer = await addAs2Peer(company, { id, url: server.url, certificate: side.certificate.pem, ...options });

  return Object.assign(server, side, peer, { id, us, behave });
}

/** Makes two companies each other's peer, with the same options. */
export async function as2Pair(first: As2Company, second: As2Company, options: object = {}) {
  const peerOf = ({ as2: { id, url, certificate } }: As2Company) => ({ id, url, certificate, ...options });

  return [await addAs2Peer(first, peerOf(second)), await addAs2Peer(second, peerOf(first))] as const;
}

export async function exchangeOf({ api }: Company, { id }: { id: string }) {
  return (await api.get(`/v1/documents/${id}/timeline`)).as2;
}
