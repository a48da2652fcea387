import { Counter, Gauge, type Registry } from 'prom-client';

export interface SessionMetrics {
  sessions: Gauge<'transport'>;
  dials: Counter<'outcome'>;
}

export function sessionMetrics(registry: Registry): SessionMetrics {
  const registers = [registry];

  const metrics: SessionMetrics = {
    sessions: new Gauge({ name: 'valija_sessions', help: 'Open sessions.', labelNames: ['transport'], registers }),
    dials: new Counter({ name: 'valija_dials_total', help: 'Dials to peers.', labelNames: ['outcome'], registers }),
  };

  // Prometheus sees no increase in a series that first appears with its first failure already counted.
  for (const transport of ['tcp', 'punched', 'relay', 'local']) metrics.sessions.set({ transport }, 0);
  for (const outcome of ['connected', 'failed']) metrics.dials.inc({ outcome }, 0);

  return metrics;
}
