import { Queue, Worker } from 'bullmq';
import { Redis, type RedisOptions } from 'ioredis';
import { messageOf } from '../../base/errors.js';
import { onAbort } from '../../base/service.js';
import { WORKER_OPTIONS, type Backend, type JobData } from './backend.js';
import { readRedisUrl } from './redis-url.js';

const QUEUE_NAME = 'lane-jobs';
const RECONNECT_MS = 500;

const REMEDIES: [cause: RegExp, remedy: string][] = [
  [/NOPERM|can't (run|access)|ACL failure/, 'Give the user of REDIS_URL these rights: ~{valija:* +@all -@dangerous.'],
  [/NOAUTH|WRONGPASS/, 'Check the user and the password in REDIS_URL.'],
  [/READONLY/, 'REDIS_URL names a replica. Name the primary, or its sentinels.'],
  [/OOM/, "Raise Redis's maxmemory."],
];

/** Keeps jobs in Redis: a single server, the master that sentinels name, or a cluster. */
export function jobsOnRedis(redisUrl: string, deploymentId: string): Backend {
  const { url, options } = readRedisUrl(redisUrl);

  // The braces put all the keys into one slot of a cluster, so one node has them all.
  const prefix = `{valija:${deploymentId}}`;

  return {
    name: 'redis',

    async open(over, onError) {
      const connect = async (node: Pick<RedisOptions, 'host' | 'port'> = {}): Promise<Redis> => {
        const always = { lazyConnect: true, enableReadyCheck: false, maxRetriesPerRequest: null };
        const redis = new Redis(url, { ...options, ...always, retryStrategy: () => RECONNECT_MS });
        Object.assign(redis.options, node);

        onAbort(over, () => redis.disconnect());
        await redis.on('error', onError).connect();

        return redis;
      };

      const named = await connect();
      const owner = await nodeWithKey(named, `${prefix}:${QUEUE_NAME}`);
      const connection = owner ? await connect(owner) : named;
      if (owner) named.disconnect();

      // BullMQ reads the version with INFO, which an ACL with `-@dangerous` denies. It can do without.
      const skipVersionCheck = await connection.info('server').then(
        () => false,
        () => true,
      );
      const shared = { connection, prefix, skipVersionCheck };

      return {
        queue: new Queue<JobData>(QUEUE_NAME, shared),
        work: (processor) => new Worker<JobData>(QUEUE_NAME, processor, { ...shared, ...WORKER_OPTIONS }),
      };
    },

    remedyFor: (error) =>
      REMEDIES.find(([cause]) => cause.test(messageOf(error)))?.[1] ?? 'Check that Redis is running at REDIS_URL.',
  };
}

/** The node that a cluster refers us to, if any. Should the slot move later, jobs fail and the cluster is asked again. */
async function nodeWithKey(redis: Redis, key: string): Promise<Pick<RedisOptions, 'host' | 'port'> | undefined> {
  try {
    await redis.exists(key);

    return undefined;
  } catch (error) {
    const [, host, port] = /^MOVED \d+ (.*):(\d+)$/.exec(messageOf(error)) ?? [];
    if (host === undefined) throw error;

    return { host: host || redis.options.host, port: Number(port) };
  }
}
