import { Counter, type Registry } from 'prom-client';

export interface WorkerMetrics {
  laneStarts: Counter<'via'>;
  delivered: Counter;
  received: Counter;
  webhookCalls: Counter<'outcome'>;
}

export function workerMetrics(registry: Registry): WorkerMetrics {
  const registers = [registry];

  const metrics: WorkerMetrics = {
    laneStarts: new Counter({
      name: 'valija_lane_starts_total',
      help: 'Lanes taken: through a job, or by the sweep when no job came.',
      labelNames: ['via'],
      registers,
    }),
    delivered: new Counter({ name: 'valija_documents_delivered_total', help: 'Acknowledgements recorded.', registers }),
    received: new Counter({ name: 'valija_documents_received_total', help: 'Inbound documents stored.', registers }),
    webhookCalls: new Counter({
      name: 'valija_webhook_calls_total',
      help: 'Calls made to webhooks.',
      labelNames: ['outcome'],
      registers,
    }),
  };

  // Prometheus sees no increase in a series that first appears with its first failure already counted.
  for (const via of ['job', 'sweep']) metrics.laneStarts.inc({ via }, 0);
  for (const outcome of ['succeeded', 'retrying', 'failed']) metrics.webhookCalls.inc({ outcome }, 0);

  return metrics;
}
