import { describe, expect, onTestFinished, test } from 'vitest';
import { DAY, HOUR } from '../support/clocked-gateway.js';
import { becomes, gateway, pair, proxyTo, sharedGateway, webhook } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
import { LIBFAKETIME, MachineClock } from '../support/machine-clock.js';
import { startPostgres } from '../support/postgres-server.js';
import { requires } from '../support/requires.js';

const there = await sharedGateway();

/** A gateway and its Postgres, on a machine whose clock the test sets. */
async function machine() {
  const clock = await MachineClock.create();
  const postgres = await startPostgres({ clock });
  onTestFinished(async () => (await postgres.stop(), clock.remove()));

  const site = await gateway(
    { VALIJA_WEBHOOK_RETRY_SECONDS: '300', VALIJA_DRAIN_SECONDS: '1' },
    { databaseUrl: postgres.url, spawned: true, prefix: [clock.launcher], timings: { expiryMs: 300, cleanupMs: 300 } },
  );

  return { clock, site };
}

const logs = (site, text) => expect.poll(() => site.main.output).toContain(text);

async function keptForADay(site) {
  const { sender, receiver } = await pair(site, there);
  await sender.api.patch('/v1/tenant', { retentionDays: 1 });

  return { sender, document: await becomes(sender, await sender.send(receiver, 'kept'), 'delivered') };
}

async function waitingFor(site, ttlSeconds) {
  const [sender, nobody] = [await site.company(), await there.company()];
  await sender.trust(nobody);

  return { sender, document: await sender.send(nobody, 'waiting', { ttlSeconds }) };
}

/** Waits until expiry and retention have both had a whole round, by giving each something that is really due. */
async function maintenanceRuns(site) {
  const [short, old] = [await waitingFor(site, 1), await keptForADay(site)];
  await site.sql(`
    update documents set created_at = '2000-01-01', delivered_at = '2000-01-01' where id = '${old.document.id}'`);

  await becomes(short.sender, short.document, 'failed');
  await becomes(old.sender, old.document, { contentErasedAt: expect.any(String) });
  await expect.poll(() => site.sql('select from tally_changes')).toEqual([]);
}

describe.runIf(requires('the clock', LIBFAKETIME !== undefined, 'faketime is not installed'))('the clock', () => {
  test('a period has all its documents, though others were stamped days ahead and days behind', async () => {
    const { clock, site } = await machine();
    const [ours, theirs] = [await pair(site, there), await pair(site, there)];
    const send = ({ sender, receiver }, number) => sender.send(receiver, facturae({ number }));
    const { api } = ours.sender;

    const ordinary = [await send(ours, 'N0')];
    clock.set(3 * DAY);
    const [, early] = [await send(theirs, 'T1'), await send(ours, 'early')];
    clock.set(-3 * DAY);
    const [, late] = [await send(theirs, 'T2'), await send(ours, 'late')];
    clock.set(0);
    for (let number = 1; number <= 20; number++) ordinary.push(await send(ours, `N${number}`));

    const periodOf = (documents) => `createdFrom=${documents[0].createdAt}&createdTo=${documents.at(-1).createdAt}`;
    const idsIn = async (period) => (await api.all(`/v1/documents?${period}`)).map(({ id }) => id).reverse();

    const expectWhole = async () => {
      for (const documents of [ordinary, [early], [late]]) {
        expect(await idsIn(periodOf(documents))).toEqual(documents.map(({ id }) => id));
      }

      expect(await idsIn(`createdFrom=${ordinary[0].createdAt}`)).toHaveLength(22);
      expect(await idsIn(`createdTo=${ordinary[0].createdAt}`)).toEqual([ordinary[0].id, late.id]);

      const { bytes } = await api.request('GET', `/v1/exports/documents?${periodOf(ordinary)}`);
      expect(String(bytes).trim().split('\n')).toHaveLength(1 + 21);
    };

    await expectWhole();
    await expect.poll(() => site.sql('select from tally_changes')).toEqual([]);
    await expectWhole();
  });

  test.for(['running', 'stopped'])('two hours fast and corrected while %s, all goes on', async (state) => {
    const { clock, site } = await machine();
    clock.set(2 * HOUR);
    await logs(site, 'The clock was set forward');

    const proxy = await proxyTo(there.main.peerPort);
    proxy.refusing = true;
    const { sender, receiver } = await pair(site, there, proxy.address);
    const hook = await webhook(sender.api, { events: ['webhook.test'] });
    await sender.api.post(`/v1/webhooks/${hook.id}/test`);
    await expect.poll(() => hook.unverified).toEqual([expect.stringContaining('too new')]);
    await expect.poll(() => sender.api.all(`/v1/webhooks/${hook.id}/attempts`)).toHaveLength(1);

    const waiting = await sender.send(receiver, 'x', { ttlSeconds: 3600 });
    await becomes(sender, waiting, { lastError: { code: expect.any(String) } });

    if (state === 'stopped') await site.main.kill();
    clock.set(0);
    await site.main.start();
    await logs(site, 'The clock was set back');

    const { expiresAt } = await sender.api.document(waiting.id);
    expect(Date.parse(expiresAt)).toBeLessThanOrEqual(Date.now() + HOUR);

    proxy.refusing = false;
    await becomes(sender, waiting, 'delivered');
    await maintenanceRuns(site);
    expect(await site.operator.get('/v1/deployment')).toMatchObject({ clockHold: null });
  });

  test('a step forward is warned of, and for a day the skipped time expires and erases nothing', async () => {
    const { clock, site } = await machine();
    const [waiting, kept] = [await waitingFor(site, 3600), await keptForADay(site)];

    clock.set(30 * DAY);
    await logs(site, 'The clock was set forward');
    await maintenanceRuns(site);

    expect(await waiting.sender.api.document(waiting.document.id)).toMatchObject({ status: 'queued' });
    expect(await kept.sender.api.document(kept.document.id)).toMatchObject({ contentErasedAt: null });
    expect((await site.main.metric('valija_clock_skipped_seconds')) * 1000).toBeGreaterThan(29.9 * DAY);

    const { clockHold } = await site.operator.get('/v1/deployment');
    expect(Math.round((Date.parse(clockHold.until) - Date.now()) / DAY)).toBe(31);

    // As if a day of running had passed.
    await site.sql(`update clock_steps set held_until = held_until - interval '1 day'`);
    await becomes(waiting.sender, waiting.document, { status: 'failed', lastError: { code: 'expired' } });
    await becomes(kept.sender, kept.document, { contentErasedAt: expect.any(String) });
    expect(await site.operator.get('/v1/deployment')).toMatchObject({ clockHold: null });
  });

  test('a gateway that starts under a wrong clock sends what waited, and erases nothing', async () => {
    const { clock, site } = await machine();
    const proxy = await proxyTo(there.main.peerPort);
    proxy.refusing = true;
    const [{ sender, receiver }, kept] = [await pair(site, there, proxy.address), await keptForADay(site)];
    const waiting = await sender.send(receiver, 'x');

    await site.main.stop();
    clock.set(365 * DAY);
    proxy.refusing = false;
    await site.main.start();

    await becomes(sender, waiting, 'delivered');
    await maintenanceRuns(site);
    expect(await kept.sender.api.document(kept.document.id)).toMatchObject({ contentErasedAt: null });
    expect((await sender.api.all('/v1/events')).map(({ type }) => type)).toEqual(['document.delivered']);
  });
});
