import { Gauge } from 'prom-client';
import { Type } from 'typebox';
import { untilAborted } from '../../base/deferred.js';
import { Problem } from '../../base/problem.js';
import type { App, GatewayContext } from '../context.js';
import { describeDeployment } from '../deployment-metrics.js';

const DATABASE_CHECK_MS = 2000;
const tags = ['Service'];
const Status = Type.Object({ status: Type.String() });

export function serviceRoutes(app: App, context: GatewayContext): void {
  const { store } = context.queue;
  const { registry } = context;

  new Gauge({
    name: 'valija_build_info',
    help: 'Always 1, labelled with the version.',
    labelNames: ['version'],
    registers: [registry],
  }).set({ version: context.settings.version }, 1);

  const databaseUp = new Gauge({
    name: 'valija_database_up',
    help: "Whether this scrape reached the database, and so has the deployment's figures.",
    registers: [registry],
  });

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
        response: { 200: Status },
      },
    },
    async () => {
      if (!context.isReady()) throw new Problem('unavailable', 'The process is starting or stopping.');

      await untilAborted(Promise.resolve(store.sql`select 1`), AbortSignal.timeout(DATABASE_CHECK_MS)).catch(
        (cause: unknown) => {
          throw new Problem('unavailable', 'The database does not answer.', { cause });
        },
      );

      return { status: 'ready' };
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
      let deployment = '';

      try {
        deployment = await untilAborted(describeDeployment(store), AbortSignal.timeout(DATABASE_CHECK_MS));
      } catch (error) {
        // The scrape must not fail: the process's own metrics matter most while the database is down.
        store.log.debug({ err: error }, 'The deployment could not be measured');
      }

      databaseUp.set(deployment === '' ? 0 : 1);

      return reply.type(registry.contentType).send(deployment + (await registry.metrics()));
    },
  );
}
