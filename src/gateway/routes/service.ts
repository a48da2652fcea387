import { Counter, Gauge } from 'prom-client';
import { Type } from 'typebox';
import { untilAborted } from '../../p2p/session/deferred.js';
import { measureBacklog } from '../../queue/backlog.js';
import { Problem } from '../../store/problem.js';
import type { App, Context } from '../context.js';

const DATABASE_CHECK_MS = 2000;
const tags = ['Service'];
const Status = Type.Object({ status: Type.String() });

export function serviceRoutes(app: App, context: Context): void {
  const { store } = context.queue;
  const { registry } = context;

  const backlog = new Gauge({
    name: 'valija_backlog',
    help: 'What waits in the whole deployment: queued documents, unread documents and webhook calls.',
    labelNames: ['kind'],
    registers: [registry],
  });
  const workers = new Gauge({ name: 'valija_workers', help: 'Workers with a live lease.', registers: [registry] });
  const failures = new Counter({
    name: 'valija_backlog_read_failures_total',
    help: 'Scrapes that could not reach the database, and so lack the backlog.',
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
      try {
        const measured = await untilAborted(measureBacklog(store), AbortSignal.timeout(DATABASE_CHECK_MS));

        backlog.set({ kind: 'documents' }, measured.documents);
        backlog.set({ kind: 'unread' }, measured.unread);
        backlog.set({ kind: 'webhook_calls' }, measured.webhookCalls);
        workers.set(measured.workers);
      } catch (error) {
        // The process's own metrics matter most while the database is down.
        store.log.debug({ err: error }, 'The backlog could not be measured');
        backlog.reset();
        failures.inc();
      }

      return reply.type(registry.contentType).send(await registry.metrics());
    },
  );
}
