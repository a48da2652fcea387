import { setMaxListeners } from 'node:events';
import type { Registry } from 'prom-client';
import { HostedCompanies } from '../accounts/hosted-companies.js';
import { newId } from '../base/ids.js';
import { repeat } from '../base/repeat.js';
import { within, type Service } from '../base/service.js';
import type { QueueContext } from '../queue/context.js';
import { laneAcquirer } from '../queue/lanes/leases.js';
import { renewWorker, retireWorker } from '../queue/lanes/sweep.js';
import { openInbox } from './channels/reception.js';
import { Answering } from './channels/zcatp2p/answering.js';
import { ConnectionTester } from './channels/zcatp2p/connection-test.js';
import { Dialling } from './channels/zcatp2p/dialling.js';
import { Listening } from './channels/zcatp2p/listening.js';
import { startNetwork } from './channels/zcatp2p/network.js';
import { PeerSessions } from './channels/zcatp2p/peer-sessions.js';
import { Presences } from './channels/zcatp2p/presences.js';
import { TrafficMeter } from './channels/zcatp2p/traffic.js';
import { InboxReader } from './inbox-reader.js';
import { LaneHost } from './lane-host.js';
import { PERIODIC_TASKS, periodicRunner } from './maintenance.js';
import { workerMetrics } from './metrics.js';
import type { WorkerSettings } from './settings.js';
import { Sweeper } from './sweeper.js';
import { Webhooks } from './webhooks/webhooks.js';

/** After the deadline has dropped what was hanging, lanes get this long to record what they know. */
const LAST_WORDS_MS = 1000;

export interface Workers extends Service {
  listenAddresses: string[];
}

/** Starts everything that a worker does: answering, dialling, delivering, calling webhooks, sweeping, maintaining. */
export async function startWorkers(
  queue: QueueContext,
  settings: WorkerSettings,
  registry: Registry,
): Promise<Workers> {
  const { store, jobs, signals, timings } = queue;
  const { log } = store;
  const workerId = newId('wrk');

  const metrics = workerMetrics(registry);
  const companies = new HostedCompanies(store);
  const host = new LaneHost(queue, workerId);
  const inboxReader = new InboxReader(queue, host.stopping);
  const inbox = openInbox(queue, inboxReader, settings.maxDocumentBytes, metrics);
  const network = await startNetwork(queue, settings);
  const traffic = new TrafficMeter(store);
  const parts = { queue, host, inbox, metrics, settings, network, traffic };
  const sessions = new PeerSessions(parts);
  const answering = new Answering(queue, companies, sessions, settings);
  const dialling = new Dialling(parts, companies, sessions, answering);
  const listening = new Listening(parts, answering);
  const presences = new Presences(parts, companies, answering);
  const tester = new ConnectionTester(parts, companies, sessions, dialling);
  const webhooks = new Webhooks(queue, settings, metrics);
  const acquire = laneAcquirer(store, workerId);

  // Every dial in progress listens to it.
  setMaxListeners(0, host.stopping);

  const startLane = async (laneId: string, via: 'job' | 'sweep'): Promise<void> => {
    if (host.stopping.aborted || host.wake(laneId)) return;

    const acquired = await acquire(laneId);
    if (!acquired) return;

    if ('lease' in acquired) {
      metrics.laneStarts.inc({ via });
      host.run(acquired.lease, (run) => (run.lease.kind === 'peer' ? dialling.dial(run) : webhooks.drive(run)));
    } else if ('dueInMs' in acquired) {
      jobs.scheduleLane(laneId, acquired.dueInMs);
    } else if (acquired.owner === workerId) {
      host.wake(laneId);
    } else {
      signals.wake([{ laneId, owner: acquired.owner, due: true }]);
    }
  };

  const sweeper = new Sweeper(queue, host, (laneId) => {
    startLane(laneId, 'sweep').catch((error: unknown) => log.warn({ err: error, laneId }, 'A lane could not be taken'));
  });

  await renewWorker(queue, workerId);
  await signals.listen(host, () => tester.takeWaiting());

  try {
    await listening.start();
  } catch (error) {
    listening.close();
    await network.close();
    throw error;
  }

  jobs.work({
    onLane: (laneId) => startLane(laneId, 'job'),
    onPeriodic: periodicRunner(queue, host.stopping),
  });

  // Apart from the sweep, so that a slow sweep cannot cost a healthy worker its leases.
  const heartbeat = repeat('The heartbeat', timings.heartbeatMs, log, async () => {
    await renewWorker(queue, workerId);
    presences.noteHeartbeat();
  });
  const chores = [
    repeat('The sweep of lanes', timings.sweepMs, log, () => sweeper.sweep()),
    repeat('The sweep of unread documents', timings.sweepMs, log, () => inboxReader.sweep(workerId)),
    repeat('The upkeep of ports and presences', timings.sweepMs, log, async () => {
      await listening.refresh();
      await presences.refresh();
    }),
    repeat('The count of traffic', timings.sweepMs, log, () => traffic.flush()),
    repeat('The check of schedulers', timings.schedulerCheckMs, log, () => {
      for (const [name, task] of Object.entries(PERIODIC_TASKS))
        if (task) jobs.ensurePeriodic(name, timings[task.every]);

      return Promise.resolve();
    }),
  ];

  return {
    listenAddresses: listening.addresses,

    async stop(deadline) {
      listening.close();
      presences.stop();

      const lanesDone = host.stop();
      await within(
        deadline,
        Promise.all([lanesDone, jobs.stopWorking(), ...chores.map((chore) => chore.stop(deadline))]),
      );

      sessions.destroyAll();
      await webhooks.close();

      const lastWords = AbortSignal.timeout(LAST_WORDS_MS);

      // Only now, because leaving a relay cuts off the sessions that run through it.
      const unmapped = network.close();
      await within(lastWords, lanesDone);
      await heartbeat.stop(lastWords);

      const retired = traffic
        .flush()
        .then(() => retireWorker(store, workerId))
        .catch((error: unknown) => {
          log.warn({ err: error }, "This worker's leases are left to expire");
        });
      await Promise.all([within(lastWords, retired), unmapped]);
    },
  };
}
