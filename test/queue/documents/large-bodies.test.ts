import { createCipheriv, createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { describe, expect, test } from 'vitest';
import { becomes, gateway, pair, plainPeer } from '../../support/fixtures.js';
import { requires } from '../../support/requires.js';

const MB = 1_000_000;
/** Memory is measured, so V8 keeps its usual settings. */
const AS_SHIPPED = { spawned: true, nodeFlags: [] };
const PATIENCE = { timeout: 240_000, interval: 500 };

/** Streams a body, and checks that the gateway hashed the same bytes. Postgres has little to store of a compressible one. */
async function upload({ api, id }, to, size, { contentType = 'application/pdf', isCompressible = false } = {}) {
  const noise = createCipheriv('aes-128-ctr', randomBytes(16), Buffer.alloc(16));
  const hash = createHash('sha256');

  function* chunks() {
    for (let left = size; left > 0; left -= MB) {
      const plain = Buffer.alloc(Math.min(MB, left), `${left} `);
      const chunk = isCompressible ? plain : noise.update(plain);
      hash.update(chunk);
      yield chunk;
    }
  }

  const headers = { authorization: `Bearer ${api.token}`, 'content-length': size, 'content-type': contentType };
  const post = request(`${api.url}/v1/documents?from=${id}&to=${to.deviceId}`, { method: 'POST', headers });
  const [[response]] = await Promise.all([once(post, 'response'), pipeline(chunks, post)]);
  const document = await json(response);

  expect(document).toMatchObject({ size, sha256: hash.digest('hex') });

  return document;
}

async function hashOfContent({ api }, { id }) {
  const response = await fetch(`${api.url}/v1/documents/${id}/content`, {
    headers: { authorization: `Bearer ${api.token}` },
  });
  const hash = createHash('sha256');
  for await (const chunk of response.body) hash.update(chunk);

  return hash.digest('hex');
}

function watchMemory(...sites) {
  const before = sites.map(({ main }) => main.memory().now);

  return () => Math.max(...sites.map(({ main }, index) => main.memory().peak - before[index]));
}

describe.runIf(requires('large documents', process.platform === 'linux', 'memory is read from /proc'))(
  'large documents',
  PATIENCE,
  () => {
    test('ten at once, 250 MB together, pass with under 200 MB of growth in either process', async () => {
      const [here, there] = await Promise.all([gateway({}, AS_SHIPPED), gateway({}, AS_SHIPPED)]);
      const lanes = await Promise.all(Array.from({ length: 10 }, () => pair(here, there)));
      const growth = watchMemory(here, there);

      await Promise.all(
        lanes.map(async ({ sender, receiver }, index) => {
          const document = await upload(sender, receiver, 25 * MB, { isCompressible: index >= 4 });
          await expect.poll(() => sender.api.document(document.id), PATIENCE).toMatchObject({ status: 'delivered' });

          const [inbound] = await receiver.api.all(`/v1/documents?q=${document.id}`);
          expect(await hashOfContent(receiver, inbound)).toBe(document.sha256);
        }),
      );

      expect(growth()).toBeLessThan(200 * MB);
    });

    test('the largest that a frame carries streams to and from a plain peer, and one byte more fails', async () => {
      const site = await gateway({ VALIJA_MAX_DOCUMENT_BYTES: '500000000' }, AS_SHIPPED);
      const [company, peer] = [await site.company(), plainPeer()];
      await company.trust(peer);
      const connection = await peer.dial(site.main.peerPort);
      const growth = watchMemory(site);
      const largest = 500 * MB - 9 - 'a/b'.length;

      const document = await upload(company, peer, largest, { contentType: 'a/b', isCompressible: true });
      await expect.poll(() => company.api.document(document.id), PATIENCE).toMatchObject({ status: 'delivered' });
      await connection.send(peer.received[0].data, { contentType: 'a/b' });

      expect(await company.received()).toMatchObject([{ size: largest, sha256: document.sha256 }]);
      expect(growth()).toBeLessThan(200 * MB);

      // The same body under a longer type: a second upload would only cost time.
      await site.sql(`
      update documents set status = 'failed', delivered_at = null, content_type = 'a/bc' where id = '${document.id}'`);
      await company.api.post(`/v1/documents/${document.id}/retry`);
      await becomes(company, document, { status: 'failed', lastError: { code: 'too_large' } });
    });
  },
);
