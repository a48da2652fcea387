import { once } from 'node:events';
import { createServer } from 'node:tls';
import { describe, expect, onTestFinished, test } from 'vitest';
import { readRedisUrl } from '../../../src/queue/jobs/redis-url.js';
import { becomes, gateway } from '../../support/fixtures.js';
import { freePort } from '../../support/free-port.js';
import { startRedis } from '../../support/redis-server.js';
import { hasCommand, requires } from '../../support/requires.js';
import { doctorOf, expectJobsToFail, expectJobsToWork, QUICK_CHECKS } from './jobs-work.js';

async function redisWith(options) {
  const redis = await startRedis(options);
  onTestFinished(() => redis.stop());

  return redis;
}

const gatewayOn = (url) => gateway({ REDIS_URL: url }, QUICK_CHECKS);

test.for(['localhost:6379', 'http://host', 'redis+sentinel://host:26379', 'redis+sentinel://a:b:c/master'])(
  '%s is refused',
  (url) => expect(() => readRedisUrl(url)).toThrow('redis+sentinel://'),
);

test("rediss:// sends the host's name as SNI", async () => {
  const names = [];
  const server = createServer({ SNICallback: (name, done) => (names.push(name), done(new Error('No certificate'))) });
  await once(server.listen(0, 'localhost'), 'listening');
  onTestFinished(() => void server.close());

  await gatewayOn(`rediss://localhost:${server.address().port}`);

  await expect.poll(() => names[0]).toBe('localhost');
});

describe.runIf(requires('jobs on Redis', hasCommand('redis-server'), 'redis-server is not installed'))('Redis', () => {
  test.for(['kill', 'freeze'])('after a %s it shows, and expiry and retention go on', async (fault) => {
    const redis = await redisWith();
    const site = await gatewayOn(redis.url);
    await expectJobsToWork(site);

    await redis[fault]();
    const { sender, document } = await expectJobsToFail(site, /./, 'Redis is running');
    expect(await doctorOf(site)).toEqual({ code: 1, stdout: expect.stringMatching(/FAILED +Run jobs in Redis/) });

    const nobody = await site.company();
    await sender.trust(nobody, { paused: true });
    await becomes(sender, await sender.send(nobody, 'x', { ttlSeconds: 1 }), 'failed');

    await sender.api.patch('/v1/tenant', { retentionDays: 1 });
    await site.sql(
      `update documents set created_at = '2000-01-01', delivered_at = '2000-01-01' where id = '${document.id}'`,
    );
    await becomes(sender, document, { contentErasedAt: expect.any(String) });

    redis.thaw();
    await redis.start();
    await expectJobsToWork(site);
  });

  test('a missing right is named and not asked for in a loop, and the documented rights are enough', async () => {
    const redis = await redisWith({ config: 'user valija on >secret ~{valija:* +@all -@dangerous -@scripting' });
    const site = await gatewayOn(redis.url.replace('//', '//valija:secret@'));

    await expectJobsToFail(site, /NOPERM/, '-@dangerous');
    const [, commands] = /total_error_replies:(\d+)/.exec(await redis.call('info', 'stats'));
    expect(Number(commands)).toBeLessThan(200);

    await redis.call('acl', 'setuser', 'valija', '+@all', '-@dangerous');
    await expectJobsToWork(site);
  });

  test('a wrong password is named, and not shown', async () => {
    const redis = await redisWith({ config: 'requirepass right' });
    const site = await gatewayOn(redis.url.replace('//', '//:mistaken@'));

    await expectJobsToFail(site, /WRONGPASS/, 'password');
    expect(site.main.output).not.toContain('mistaken');
  });

  test('a cluster works through a node that has none of the keys', async () => {
    const buses = [await freePort(), await freePort()];
    const [entry, owner] = await Promise.all(
      buses.map((bus) => redisWith({ config: `cluster-enabled yes\ncluster-port ${bus}` })),
    );
    await owner.call('cluster', 'addslotsrange', 0, 16_383);
    await entry.call('cluster', 'meet', '127.0.0.1', owner.port, buses[1]);

    await expectJobsToWork(await gatewayOn(entry.url));

    expect([await entry.call('dbsize'), (await owner.call('dbsize')) > 0]).toEqual([0, true]);
  });

  test('with Sentinel, jobs follow a failover', async () => {
    const master = await redisWith({ config: 'repl-diskless-sync-delay 0' });
    const replica = await redisWith({ config: `replicaof 127.0.0.1 ${master.port}` });
    await expect.poll(() => master.call('info', 'replication')).toContain('state=online');
    const sentinel = await redisWith({
      isSentinel: true,
      config: `sentinel monitor jobs 127.0.0.1 ${master.port} 1\nsentinel down-after-milliseconds jobs 1000`,
    });

    // The first sentinel in the list is down.
    const site = await gatewayOn(`redis+sentinel://127.0.0.1:${await freePort()},127.0.0.1:${sentinel.port}/jobs`);
    await expectJobsToWork(site);
    await expect.poll(() => sentinel.call('sentinel', 'replicas', 'jobs')).toHaveLength(1);

    await master.kill();
    await expect.poll(() => replica.call('info', 'replication')).toContain('role:master');
    await expectJobsToWork(site);
  });
});
