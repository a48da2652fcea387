import { Counter, Gauge, type Registry } from 'prom-client';

export interface SessionMetrics {
  sessions: Gauge<'transport'>;
  dials: Counter<'outcome'>;
  ledgerQueries: Counter<'query'>;
  ledgerBytes: Counter;
}

export function sessionMetrics(registry: Registry): SessionMetrics {
  const registers = [registry];

  const metrics: SessionMetrics = {
    sessions: new Gauge({ name: 'valija_sessions', help: 'Open sessions.', labelNames: ['transport'], registers }),
    dials: new Counter({ name: 'valija_dials_total', help: 'Dials to peers.', labelNames: ['outcome'], registers }),
    ledgerQueries: new Counter({
      name: 'valija_ledger_queries_total',
      help: 'Round trips that comparing and healing ledgers took.',
      labelNames: ['query'],
      registers,
    }),
    ledgerBytes: new Counter({
      name: 'valija_ledger_bytes_total',
      help: 'The bytes of those queries and their answers, before compression.',
      registers,
    }),
  };

  // Prometheus sees no increase in a series that first appears with its first failure already counted.
  for (const transport of ['tcp', 'punched', 'relay', 'local']) metrics.sessions.set({ transport }, 0);
  for (const outcome of ['connected', 'failed']) metrics.dials.inc({ outcome }, 0);
  metrics.ledgerQueries.inc({ query: 'meet' }, 0);

  return metrics;
}
