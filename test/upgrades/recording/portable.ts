// Takes this machine out of a recording: its name, its paths, and the addresses of the servers that the recorder ran.
import { hostname, tmpdir } from 'node:os';
import { fileURLToPath } from 'node:url';
import type { Deployment } from '../../support/deployment.js';
import { tablesOf } from './completeness.js';
import type { Studio } from './studio.js';

export const HOST = 'gateway.example';

/** The test's gateway may call only 127.0.0.1, so its address guard refuses this. */
const REFUSED = '127.0.0.2';

/** Each column with an address that a worker calls, and its type. */
const CALLED = [
  ['webhooks', 'url', 'text'],
  ['peers', 'as2', 'jsonb'],
  ['peers', 'addresses', 'text[]'],
  ['device_addresses', 'address', 'text'],
  ['owed_mdns', 'url', 'text'],
  ['mail_servers', 'connection', 'jsonb'],
  ['mailboxes', 'connection', 'jsonb'],
  ['sign_in_providers', 'settings', 'jsonb'],
];

/** Tables whose addresses only tell what happened, or where this gateway was. */
const NEVER_CALLED = ['audit_entries', 'deployment', 'events', 'pending_peers', 'sessions', 'sign_in_throttles'];

export async function makePortable(site: Deployment): Promise<void> {
  for (const [table, column, type] of CALLED)
    await site.sql(`update ${table} set ${column} = replace(${column}::text, '127.0.0.1', '${REFUSED}')::${type}`);

  await site.sql(`update backups set host = '${HOST}', path = regexp_replace(path, '.*/', '/var/backups/valija/')`);
}

export async function requirePortable({ site, files }: Studio): Promise<void> {
  const paths = [`${tmpdir()}/`, fileURLToPath(new URL('../../..', import.meta.url))];
  const isLocal = (text: string) => paths.some((path) => text.includes(path)) || text.includes(`"${hostname()}"`);
  const faults = isLocal(String(files.get('stored.json'))) ? ['stored.json names this machine'] : [];

  for (const table of await tablesOf(site)) {
    const [{ text }] = await site.sql(`select coalesce(json_agg(each)::text, '') as text from ${table} as each`);

    if (isLocal(text)) faults.push(`${table} names this machine`);
    if (text.includes('127.0.0.1') && !NEVER_CALLED.includes(table))
      faults.push(`${table} has an address that the test's gateway could call: ${/.{0,60}127\.0\.0\.1/.exec(text)}`);
  }

  // The address guard is not for zcatp2p.
  for (const { id } of await site.sql("select id from peers where not paused and not addresses <@ '{dynamic}'"))
    faults.push(`${id} has an address, and is not paused`);

  if (faults.length > 0) throw new Error(faults.join('\n'));
}
