import { randomBytes } from 'node:crypto';
import { startPostgres } from '../../test/support/postgres-server.js';
import { startRedis } from '../../test/support/redis-server.js';
import type { ValijaProcess } from '../../test/support/valija-process.js';
import type { Environment } from '../../test/support/valija.js';
import type { Bench } from '../bench.js';
import type { ProcessGroup } from '../system/usage.js';
import type { Contender } from './contender.js';
import { prepareProcess, startGateway, type Gateway, type Side } from './gateway.js';
import { addLanes, isDrained, routeOf, type Lane } from './valija.js';

/** Enough for every worker to have several. */
const LANES = 12;

export interface Shape {
  name: string;
  /** On the sending side. The receiving side's API has nothing to do, so it has one. */
  gateways: number;
  /** On each side. With none, each side's one process has both roles. */
  workers: number;
}

/** Two deployments of several processes, each on one Postgres and one Redis. The groups' names say their kind. */
export interface SpreadPair extends Contender {
  sender: Gateway;
  receiver: Gateway;
}

interface Deployment {
  first: Gateway;
  gateways: ValijaProcess[];
  /** The processes that run lanes. */
  workers: ValijaProcess[];
  groups: ProcessGroup[];
}

/** The settings for a gateway whose Postgres is a server of its own, which is the embedded one's equal. */
export async function startOwnPostgres({ teardown }: Bench): Promise<Environment> {
  const server = await startPostgres({ bundled: true });
  teardown.add(() => server.stop());

  return { DATABASE_URL: await server.createDatabase(), VALIJA_MASTER_KEY: randomBytes(32).toString('base64') };
}

export async function startSpreadPair(bench: Bench, shape: Shape): Promise<SpreadPair> {
  const sending = await startDeployment(bench, 'sender', shape);
  const receiving = await startDeployment(bench, 'receiver', { ...shape, gateways: 1 });
  const [sender, receiver] = [sending.first, receiving.first];
  const lanes: Lane[] = [];

  await receiver.post('/v1/webhooks', { url: bench.receiver.url });

  for (const { address } of receiving.workers)
    lanes.push(...(await addLanes(sender, receiver, address, Math.ceil(LANES / receiving.workers.length))));

  const peerIds = lanes.map((lane) => lane.sending.peerId);
  const [origin = '', ...otherOrigins] = sending.gateways.map(({ url }) => url);

  return {
    name: shape.name,
    sender,
    receiver,
    entrance: { origin, otherOrigins, token: sender.apiKey, routes: lanes.map(routeOf) },
    groups: [...sending.groups, ...receiving.groups],
    isDrained: () => isDrained(sender, receiver, peerIds),
  };
}

async function startDeployment(bench: Bench, side: Side, shape: Shape): Promise<Deployment> {
  const redis = await startRedis();
  bench.teardown.add(() => redis.stop());

  const shared = {
    ...(await startOwnPostgres(bench)),
    REDIS_URL: redis.url,
    VALIJA_ADMIN_TOKEN: randomBytes(24).toString('hex'),
    VALIJA_WEBHOOK_ALLOW: '127.0.0.1/32',
  };

  const add = async (role: string, number: number): Promise<ValijaProcess> => {
    const env = { ...shared, VALIJA_ROLE: role, VALIJA_DATA_DIR: await bench.teardown.temporaryDirectory() };
    const valija = await prepareProcess(bench, `${shape.name} ${side} ${role} ${number}`, { env });
    await valija.start();

    return valija;
  };

  const env = { ...shared, VALIJA_ROLE: shape.workers === 0 ? 'all' : 'gateway' };
  const first = await startGateway(bench, shape.name, side, { env });
  const gateways = [first.valija];
  const workers: ValijaProcess[] = [];

  while (gateways.length < shape.gateways) gateways.push(await add('gateway', gateways.length + 1));
  while (workers.length < shape.workers) workers.push(await add('worker', workers.length + 1));

  const groupOf = (kind: string, pid: unknown): ProcessGroup => ({
    name: `${side} ${kind}`,
    pid: Number(pid),
    withChildren: false,
  });

  return {
    first,
    gateways,
    workers: workers.length > 0 ? workers : gateways,
    groups: [
      ...gateways.map(({ pid }) => groupOf('gateways', pid)),
      ...workers.map(({ pid }) => groupOf('workers', pid)),
      first.postgres,
      groupOf('Redis', /process_id:(\d+)/.exec(String(await redis.call('info', 'server')))?.[1]),
    ],
  };
}
