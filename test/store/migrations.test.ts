import { randomBytes } from 'node:crypto';
import postgres from 'postgres';
import { expect, test } from 'vitest';
import { formatDeviceId } from '../../src/p2p/index.js';
import { peerStatuses } from '../../src/reports/peer-status.js';
import { findWantedLanes } from '../../src/queue/lanes/sweep.js';
import { applyMigrations } from '../../src/store/migrations.js';
import { emptyDeployment } from '../support/fixtures.js';

const PAUSED = { code: 'paused', message: 'This peer is paused here. Resume it to send.' };
const UNREACHABLE = { code: 'unreachable', message: 'Nobody answers.' };

/** The recorded release in test/upgrades has none of these states, so they are written here as 0.1.0 wrote them. */
test("release 0.1.0's paused, failing and connected peers keep their state and their traffic", async () => {
  const site = await emptyDeployment();
  const sql = postgres(site.databaseUrl, { max: 1, onnotice: () => undefined });
  await sql.begin((transaction) => applyMigrations(transaction, 1)).finally(() => sql.end());

  const peer = (id, paused) => `('${id}', 'ten', 'com', '${formatDeviceId(randomBytes(32))}', '{}', '{}', ${paused})`;
  await site.sql(`
    insert into tenants (id, name) values ('ten', 'Gestoría');
    insert into companies (id, tenant_id, name, device_id, certificate_pem, sealed_private_key)
    values ('com', 'ten', 'Ana SL', '', '', '');
    insert into peers (id, tenant_id, company_id, device_id, addresses, allowed_networks, paused)
    values ${[peer('connected', false), peer('failing', false), peer('paused', true)]};
    insert into workers (id, expires_at) values ('killed', now() + interval '1 hour');

    insert into lanes (id, tenant_id, kind, retry_at, last_error) values
      ('paused', 'ten', 'peer', '9999-01-01', '${JSON.stringify(PAUSED)}'),
      ('failing', 'ten', 'peer', '2999-01-01T00:00:00Z', '${JSON.stringify(UNREACHABLE)}');
    insert into lanes (
      id, tenant_id, kind, owner, session_started_at, transport, remote_address, last_seen_at, bytes_sent, bytes_received
    )
    values ('connected', 'ten', 'peer', 'killed', now(), 'tcp', '192.0.2.1:22000', '2026-12-01T00:00:00Z', 5000000000, 7);
    insert into outbox (lane_id, position, tenant_id, document_id, size, expires_at)
    select id, 1, 'ten', id, 1, '2999-01-01' from lanes`);

  const { store } = (await site.add('gateway')).queue;
  const statuses = await peerStatuses(store, await store.prisma.peer.findMany());

  expect(Object.fromEntries(statuses)).toMatchObject({
    paused: { lastError: PAUSED, nextAttemptAt: null, lastSeenAt: null, bytesSent: 0 },
    failing: { lastError: UNREACHABLE, nextAttemptAt: '2999-01-01T00:00:00.000Z' },
    connected: {
      connected: false,
      remoteAddress: '192.0.2.1:22000',
      lastSeenAt: '2026-12-01T00:00:00.000Z',
      bytesSent: 5_000_000_000,
      bytesReceived: 7,
    },
  });
  expect([...(await findWantedLanes(store))]).toEqual([{ laneId: 'connected', owner: null, due: true }]);
  expect(await site.sql('select id, retry_at, last_error from lanes where paused')).toEqual([
    { id: 'paused', retry_at: null, last_error: null },
  ]);
});
