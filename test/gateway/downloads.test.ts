import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { connect } from 'node:net';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { writeZip } from '../../src/archive/zip.js';
import { queueBacklog } from '../support/backlog.js';
import { becomes, gateway, pair } from '../support/fixtures.js';
import { locked } from '../support/locks.js';
import { unzip } from '../support/zip.js';

function request(site, { api }, line) {
  const socket = connect(site.main.httpPort, '127.0.0.1');
  socket.write(`GET ${line}\r\nHost: localhost\r\nAuthorization: Bearer ${api.token}\r\n\r\n`);

  return socket;
}

test('a ZIP whose content fails before anyone reads it keeps the error for its reader', async () => {
  const content = new Readable({ read: () => content.destroy(new Error('The body is gone')) });
  const zip = writeZip([{ name: 'a', modifiedAt: new Date(), content }]);

  await expect.poll(() => zip.destroyed).toBe(true);

  await expect(buffer(zip)).rejects.toThrow('The body is gone');
});

test('over HTTP/1.0, where closing ends a file, one that breaks off resets the connection', async () => {
  const site = await gateway();
  const { sender, receiver } = await pair(site, site);
  const sent = await becomes(sender, await sender.send(receiver, 'x'), 'delivered');
  const bodies = await locked(site, 'body_chunks');

  // The list comes first in this archive, so the answer has begun when the body is read.
  const socket = request(site, sender, '/v1/exports/originals HTTP/1.0');
  expect(String(await once(socket, 'data'))).toContain('200 OK');
  const ending = once(socket, 'close');

  await bodies.reached();
  await Promise.all([expect(ending).rejects.toThrow('ECONNRESET'), bodies.failWaiters()]);

  await bodies.release();
  expect(String(await sender.api.content(sent.id))).toBe('x');
});

test('a ZIP takes its entries only as it is read', async () => {
  const content = [randomBytes(4096)];
  let taken = 0;
  let read = 0;

  function* endless() {
    for (;;) yield { name: String(taken++), modifiedAt: new Date(), content };
  }

  for await (const chunk of writeZip(endless())) {
    read += chunk.length;
    if (read > 600 * 4096) break;
  }

  expect(taken).toBe(1000);
});

test('a ZIP of several pages lists exactly its files, though they stop matching its filter meanwhile', async () => {
  const site = await gateway();
  const [sender, receiver] = [await site.company(), await site.company()];
  await sender.trust(receiver, { paused: true });
  await queueBacklog(site, await sender.send(receiver, 'x'), 1100);
  await site.sql(`update documents set filename = 'same.xml'`);

  // The documents have been chosen by the time that the download is recorded.
  const auditLog = await locked(site, 'audit_entries');
  const answer = sender.api.attempt('GET', '/v1/exports/originals?status=queued');
  await auditLog.reached();
  await site.sql(`update documents set status = 'cancelled'`);
  await auditLog.release();

  const { 'documents.csv': list, ...files } = await unzip((await answer).bytes);

  expect(Object.values(files).map(String)).toEqual(Array(1101).fill('x'));
  expect(String(list).match(/sent\/.*same\.xml/g)).toEqual(Object.keys(files));
});
