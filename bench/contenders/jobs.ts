import { Redis } from 'ioredis';
import { inspectDatabase } from '../../src/store/connection/database.js';
import { migrate } from '../../src/store/migrations.js';
import { freePort } from '../../test/support/free-port.js';
import { startPostgres } from '../../test/support/postgres-server.js';
import { startRedis } from '../../test/support/redis-server.js';
import type { Bench } from '../bench.js';
import { startEnd } from '../ends/end.js';
import { openDatabase, type Database } from '../system/database.js';
import { together } from '../system/wait.js';
import { plainEntrance, type Contender } from './contender.js';

export const JOBS = 'per-document jobs';

/** Two gateways with a Prisma write and a BullMQ job per document and step. Each has a Postgres; Redis is shared. */
export async function startJobs(bench: Bench): Promise<Contender> {
  const [here, there, redis] = await together(startDatabase(bench), startDatabase(bench), startJobStore(bench));
  const [senderPort, receiverPort] = [await freePort(), await freePort()];

  const [senderPid, receiverPid] = await together(
    startEnd(bench, 'jobs-sender', {
      port: senderPort,
      databaseUrl: here.url,
      redisPort: redis.port,
      peerOrigin: `http://127.0.0.1:${receiverPort}`,
    }),
    startEnd(bench, 'jobs-receiver', {
      port: receiverPort,
      databaseUrl: there.url,
      redisPort: redis.port,
      webhookUrl: bench.receiver.url,
    }),
  );

  return {
    name: JOBS,
    entrance: plainEntrance(senderPort),
    groups: [
      { name: 'sender', pid: senderPid, withChildren: false },
      { name: 'sender Postgres', pid: here.postmasterPid, withChildren: true },
      { name: 'receiver', pid: receiverPid, withChildren: false },
      { name: 'receiver Postgres', pid: there.postmasterPid, withChildren: true },
      { name: 'Redis', pid: redis.pid, withChildren: true },
    ],
    isDrained: async () => (await hasForwardedAll(here)) && (await hasForwardedAll(there)),
  };
}

async function startDatabase(bench: Bench): Promise<Database & { url: string }> {
  // The same Postgres build that Valija embeds, so that the comparison is fair.
  const server = await startPostgres({ bundled: true });
  bench.teardown.add(() => server.stop());

  await migrate(await inspectDatabase(server.url));

  return { url: server.url, ...(await openDatabase(bench, server.url)) };
}

async function startJobStore({ teardown, versions }: Bench): Promise<{ port: number; pid: number }> {
  const server = await startRedis();
  teardown.add(() => server.stop());

  const client = new Redis(server.url, { retryStrategy: () => null });
  const information = await client.info('server').finally(() => client.disconnect());
  const field = (name: string): string => new RegExp(`^${name}:(\\S+)`, 'm').exec(information)?.[1] ?? '';
  versions.redis = field('redis_version');

  return { port: server.port, pid: Number(field('process_id')) };
}

async function hasForwardedAll({ sql }: Database): Promise<boolean> {
  const [{ done }] = await sql<[{ done: boolean }]>`
    select (select count(*) from body_chunks) = (select count(*) from attempts) as done`;

  return done;
}
