import { once } from 'node:events';
import { connect } from 'node:net';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { writeZip } from '../../src/archive/zip.js';
import { becomes, gateway, pair } from '../support/fixtures.js';

const WAITING = `from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`;

/** Locks a table. `reached` resolves once the gateway waits for it. */
async function locked(site, table) {
  const client = new pg.Client(site.databaseUrl);
  await client.connect();
  await client.query(`begin; lock table ${table}`);
  onTestFinished(() => client.end());

  const waiting = `${WAITING} and pid in (select pid from pg_locks where relation = '${table}'::regclass)`;

  return {
    reached: () => expect.poll(() => site.sql(`select ${waiting}`)).not.toEqual([]),
    failWaiters: () => site.sql(`select pg_terminate_backend(pid, 60000) ${waiting}`),
    release: () => client.query('rollback'),
  };
}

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
