import { Gauge } from 'prom-client';
import { Type } from 'typebox';
import { untilAborted } from '../../base/deferred.js';
import { Problem } from '../../base/problem.js';
import type { App, GatewayContext } from '../context.js';
import { describeDeployment } from '../deployment-metrics.js';
import { Named, OneOf } from '../schemas.js';

const DATABASE_CHECK_MS = 2000;
const tags = ['Service'];
const Status = Named('Health', { status: Type.String() });
const Readiness = Named('Readiness', {
  ...Status.properties,
  jobs: OneOf(
    ['working', 'failing'],
    'Documents are accepted and delivered either way. `valija doctor` has the cause.',
  ),
});

export function serviceRoutes(app: App, context: GatewayContext): void {
  const { store, jobs } = context.queue;
  const { registry } = context;

  new Gauge({
    name: 'valija_build_info',
    help: 'Always 1, labelled with the version.',
    labelNames: ['version'],
    registers: [registry],
  }).set({ version: context.settings.version }, 1);

  const databaseUp = new Gauge({
    name: 'valija_database_up',
    help: 'Whether this scrape reached the database.',
    registers: [registry],
  });

  new Gauge({
    name: 'valija_jobs_up',
    help: "Whether this process's BullMQ jobs work. Without them, lanes start a few seconds late.",
    registers: [registry],
    collect() {
      this.set(jobs.trouble ? 0 : 1);
    },
  });

  // Callers share one query, because anybody may ask, and that connection also renews the leases.
  let pinging: Promise<unknown> | undefined;
  const ping = (): Promise<unknown> => (pinging ??= store.controlSql`select 1`.finally(() => (pinging = undefined)));

  const inTime = <Result>(request: PromiseLike<Result>): Promise<Result> =>
    untilAborted(Promise.resolve(request), AbortSignal.timeout(DATABASE_CHECK_MS));

  app.get(
    '/healthz',
    {
      schema: { operationId: 'getHealth', tags, summary: 'Whether the process is alive', response: { 200: Status } },
    },
    () => ({ status: 'ok' }),
  );

  app.get(
    '/readyz',
    {
      schema: {
        operationId: 'getReadiness',
        tags,
        summary: 'Whether documents can be accepted',
        response: { 200: Readiness },
      },
    },
    async () => {
      if (!context.isReady()) throw new Problem('unavailable', 'The process is starting or stopping.');

      await inTime(ping()).catch((cause: unknown) => {
        throw new Problem('unavailable', 'The database does not answer.', { cause });
      });

      return { status: 'ready', jobs: jobs.trouble ? ('failing' as const) : ('working' as const) };
    },
  );

  app.get(
    '/metrics',
    {
      schema: {
        operationId: 'getMetrics',
        tags,
        summary: 'Metrics as Prometheus text',
        produces: ['text/plain'],
        response: { 200: Type.String() },
      },
    },
    async (_request, reply) => {
      // The scrape must not fail: the process's own metrics matter most while the database is down or slow.
      const [answer, figures] = await Promise.allSettled([inTime(ping()), inTime(describeDeployment(store))]);
      const deployment = figures.status === 'fulfilled' ? figures.value : '';

      if (figures.status === 'rejected')
        store.log.debug({ err: figures.reason }, 'The deployment could not be measured');
      databaseUp.set(answer.status === 'fulfilled' ? 1 : 0);

      return reply.type(registry.contentType).send(deployment + (await registry.metrics()));
    },
  );
}
