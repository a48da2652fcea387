import type { FastifyRequest } from 'fastify';
import { FairQueue } from '../../base/fair-queue.js';
import { runCancellably, type Report } from '../../reports/report-connection.js';
import type { Store } from '../../store/store.js';
import type { App } from '../context.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** How a route reads through `store.reportSql`: in its tenant's turn, and only while the caller is there. */
    readonly report: Report;
  }
}

const OPERATOR = '';

/** Shares the report pool: one connection stays free for maintenance, and no tenant gets all the others. */
export function shareReportPool(app: App, store: Store): void {
  const forRequests = Math.max(1, store.reportSql.options.max - 1);
  const turns = new FairQueue(forRequests, Math.max(1, forRequests - 1));

  app.decorateRequest('report', {
    getter(this: FastifyRequest): Report {
      const { open, caller } = this;

      return async (task) => {
        const endTurn = await open.waitForTurn((signal) => turns.take(caller?.tenantId ?? OPERATOR, signal));

        return runCancellably(store, open.signal, task).finally(endTurn);
      };
    },
  });
}
