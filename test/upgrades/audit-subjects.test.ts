import postgres from 'postgres';
import { expect, onTestFinished, test } from 'vitest';
import { newId } from '../../src/base/ids.js';
import { applyMigrations } from '../../src/store/migrations.js';
import { createEmptyDatabase } from '../support/database.js';

test('entries that 0.1.0 stored get the name that their subject had then, and never a later one', async () => {
  const sql = postgres(await createEmptyDatabase(), { max: 1, onnotice: () => undefined });
  onTestFinished(() => sql.end());

  const [tenant, purged, key, firstKey, user, imported, peer] = ['ten', 'ten', 'key', 'key', 'usr', 'com', 'peer'].map(
    newId,
  );
  const byOperator = { actor_type: 'operator' };

  // Each entry, oldest first, with the subject and the tenant's name that it is to get.
  const history = [
    [{ path: '/v1/api-keys', created_id: key, changes: { name: 'ERP' } }, ['api_key', key, 'ERP', null]],
    [{ path: `/v1/api-keys/${key}`, changes: { name: 'Old ERP' } }, ['api_key', key, 'ERP', null]],
    [{ path: `/v1/api-keys/${key}` }, ['api_key', key, 'Old ERP', null]],
    [{ path: '/v1/documents/retry', actor_id: firstKey, actor_name: 'First key' }, [null, null, null, null]],
    [{ path: `/v1/api-keys/${firstKey}` }, ['api_key', firstKey, 'First key', null]],
    [
      { path: '/v1/users', created_id: user, changes: { email: 'Eva@b.c', name: 'Eva' } },
      ['user', user, 'eva@b.c', null],
    ],
    [{ path: `/v1/users/${user}`, changes: { name: 'Eva Gil' } }, ['user', user, 'eva@b.c', null]],
    [{ path: `/v1/users/${user}` }, ['user', user, 'eva@b.c', null]],
    [
      { path: `/v1/companies/${imported}/peers`, created_id: peer, changes: { deviceId: 'ABC' } },
      ['peer', peer, 'ABC', null],
    ],
    [{ path: `/v1/companies/${imported}/peers/${peer}/test` }, ['peer', peer, 'ABC', null]],
    [{ path: `/v1/companies/${imported}/port`, ...byOperator }, ['company', imported, null, 'Today']],
    [{ path: `/v1/tenants/${tenant}`, changes: { suspended: true }, ...byOperator }, ['tenant', tenant, null, 'Today']],
    [{ path: '/v1/tenant', changes: { name: 'Today' } }, ['tenant', tenant, null, null]],
    [{ path: `/v1/tenants/${tenant}/owner-link`, ...byOperator }, ['tenant', tenant, 'Today', 'Today']],
    [{ path: `/v1/tenants/${purged}`, tenant_id: null, ...byOperator }, ['tenant', purged, null, null]],
  ];

  await sql.begin((transaction) => applyMigrations(transaction, 1));
  await sql`insert into tenants (id, name) values (${tenant}, 'Today')`;

  for (const [index, [entry]] of history.entries()) {
    const row = { id: `aud_${100 + index}`, tenant_id: tenant, actor_type: 'api_key', action: '', ip: '', ...entry };

    await sql`insert into audit_entries ${sql(row)}`;
  }

  await sql.begin((transaction) => applyMigrations(transaction));

  const stored = await sql`select subject_type, subject_id, subject_name, tenant_name from audit_entries order by id`;
  expect(stored.map(Object.values)).toEqual(history.map(([, wanted]) => wanted));
  await expect(sql`update audit_entries set subject_name = ''`).rejects.toThrow('append-only');
});
