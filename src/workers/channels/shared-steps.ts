import { setMaxListeners } from 'node:events';
import type { Registry } from 'prom-client';
import type { Service } from '../../base/service.js';
import type { QueueContext } from '../../queue/context.js';
import { InboxReader } from '../inbox-reader.js';
import { workerMetrics, type WorkerMetrics } from '../metrics.js';
import type { WorkerSettings } from '../settings.js';
import type { EndpointContext } from './channel.js';
import { Inbox } from './inbox.js';
import { Outbox } from './outbox.js';

/** What a process has once, whatever its role, so that its channels' endpoints and its workers share commits. */
export interface SharedSteps extends EndpointContext, Service {
  inboxReader: InboxReader;
  metrics: WorkerMetrics;
}

export function startSharedSteps(queue: QueueContext, settings: WorkerSettings, registry: Registry): SharedSteps {
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);

  const metrics = workerMetrics(registry);
  const inboxReader = new InboxReader(queue, stopping.signal);

  return {
    ...{ queue, settings, registry, metrics, inboxReader },
    inbox: new Inbox(queue, inboxReader, settings.maxDocumentBytes, metrics),
    outbox: new Outbox(queue, metrics, stopping.signal),

    stop() {
      stopping.abort();

      return Promise.resolve();
    },
  };
}
