import { expect, test } from 'vitest';
import { expectProblem, sharedGateway, webhook } from '../support/fixtures.js';
import { holding } from '../support/locks.js';

const site = await sharedGateway();

async function companyWithPeer() {
  const company = await site.company();
  const path = await company.trust(await site.company(), { paused: true });

  return { company, path, peerId: path.split('/').at(-1) };
}

test('a peer that is added while its company is being deleted goes with the others', async () => {
  const { company, peerId } = await companyWithPeer();
  const firstPeer = await holding(site, `select from peers where id = '${peerId}' for update`);
  const deleting = company.api.delete(`/v1/companies/${company.id}`);
  await firstPeer.blocks();

  await company.trust(await site.company());
  await firstPeer.commit();
  await deleting;

  expect(await site.sql(`select from peers where company_id = '${company.id}'`)).toEqual([]);
});

test('no peer is added to a company whose retirement is about to commit', async () => {
  const [company, { deviceId }] = [await site.company(), await site.company()];
  const retiring = await holding(site, `update companies set retired_at = now() where id = '${company.id}'`);
  const adding = company.api.attempt('POST', `/v1/companies/${company.id}/peers`, { deviceId });

  await retiring.blocks();
  await retiring.commit();

  expectProblem(await adding, 404, 'not_found', 'company');
});

test('deleting a peer does not hold its lane while it waits for a change of that peer', async () => {
  const { company, path, peerId } = await companyWithPeer();
  const outbox = await holding(site, `select pg_advisory_xact_lock(${0x564c01}, hashtext('${company.id}'))`);
  const deleting = company.api.delete(path);
  await outbox.blocks();

  const change = await holding(site, `update peers set name = 'Renamed' where id = '${peerId}'`);
  await outbox.commit();
  await change.blocks();

  expect((await change.query(`select from lanes where id = '${peerId}' for update nowait`)).rowCount).toBe(1);
  await change.commit();
  await deleting;
});

test.each([
  ['deleted', (api, path) => api.delete(path)],
  ['disabled', (api, path) => api.patch(path, { enabled: false })],
])('an endpoint that is %s while a retry is being recorded keeps no call', async (_, end) => {
  const api = await site.tenant();
  const hook = await webhook(api);
  hook.respond = (response) => response.writeHead(500).end();

  // Holds the recording after it has changed the call's row.
  await site.sql(`
    create or replace function stall() returns trigger language plpgsql
    as 'begin perform pg_advisory_xact_lock(1); return new; end';
    create or replace trigger stall before insert on webhook_attempts for each row execute function stall()`);
  const stall = await holding(site, 'select pg_advisory_xact_lock(1)');
  await api.post(`/v1/webhooks/${hook.id}/test`);
  await stall.blocks();

  const ending = end(api, `/v1/webhooks/${hook.id}`);
  const waiting = `select from pg_stat_activity where datname = current_database() and wait_event = 'transactionid'`;
  await expect.poll(() => site.sql(waiting)).toHaveLength(1);
  await stall.commit();
  await ending;

  expect(await site.sql(`select from webhook_calls where lane_id = '${hook.id}'`)).toEqual([]);
});
