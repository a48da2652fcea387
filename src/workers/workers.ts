import { setMaxListeners } from 'node:events';
import { Rechecks } from '../accounts/providers/rechecks.js';
import { newId } from '../base/ids.js';
import { repeat } from '../base/repeat.js';
import { within, type Service } from '../base/service.js';
import { WorklistMails } from '../lifecycle/worklist-mails/sending.js';
import { Mailer } from '../peers/mail/mailer.js';
import { renewWorker, retireWorker } from '../queue/lanes/sweep.js';
import { CHANNELS } from './channels/registry.js';
import { RunningChannels } from './channels/running-channels.js';
import type { SharedSteps } from './channels/shared-steps.js';
import { ConnectionTester } from './connection-tester.js';
import { LaneHost } from './lane-host.js';
import { laneStarter } from './lane-starter.js';
import { startMaintenance, startTenantRounds } from './maintenance.js';
import { Sweeper } from './sweeper.js';
import { Webhooks } from './webhooks/webhooks.js';

/** After the deadline has dropped what was hanging, lanes get this long to record the answers that they have. */
const LAST_RECORDS_MS = 1000;

export interface Workers extends Service {
  id: string;
  listenAddresses: string[];
}

/** Starts everything that a worker does: the channels, webhook calls, sweeps and maintenance. */
export async function startWorkers(
  { queue, settings, registry, metrics, inboxReader, inbox, outbox }: SharedSteps,
  registered = CHANNELS,
): Promise<Workers> {
  const { store, jobs, signals, timings } = queue;
  const { log } = store;

  const workerId = newId('wrk');
  const host = new LaneHost(queue, workerId);
  const webhooks = new Webhooks(queue, settings, metrics);
  const mailer = new Mailer(store, settings, timings.firstRetryMs);

  // Every connection that is being opened listens to this signal, so Node's warning about many listeners is turned off.
  setMaxListeners(0, host.stopping);

  // Before the channels start, because a peer that calls takes a lane at once.
  await renewWorker(queue, workerId);
  await signals.listen(host);

  const channels = await RunningChannels.start(registered, { queue, host, outbox, inbox, settings, registry, mailer });

  const tester = new ConnectionTester(store, host, (name) => channels.named(name));
  signals.onTestRequest = () => tester.takeWaiting();
  signals.onNudge = (name, topic) => channels.nudge(name, topic);

  const startLane = laneStarter(queue, host, metrics, (run) =>
    run.lease.kind === 'webhook' ? webhooks.runLane(run) : channels.runLane(run),
  );
  const sweeper = new Sweeper(queue, host, (laneId) => {
    startLane(laneId, 'sweep').catch((error: unknown) => log.warn({ err: error, laneId }, 'A lane could not be taken'));
  });

  jobs.work((laneId) => startLane(laneId, 'job'));

  // Apart from the sweep, so that a slow sweep cannot cost a healthy worker its leases.
  const heartbeat = repeat('The heartbeat', timings.heartbeatMs, log, async () => {
    await renewWorker(queue, workerId);
    channels.noteHeartbeat();
  });

  const chores = [
    repeat('The sweep of lanes', timings.sweepMs, log, () => sweeper.sweep()),
    repeat('The sweep of unread documents', timings.sweepMs, log, () => inboxReader.sweep(workerId)),
    ...startMaintenance(queue, workerId, host.stopping),
    startTenantRounds(queue, workerId, {
      name: 'The mailing of worklists',
      everyMs: timings.worklistMailsMs,
      work: new WorklistMails(queue, mailer, settings.publicUrl, host.stopping),
    }),
    startTenantRounds(queue, workerId, {
      name: 'The rechecking of users',
      everyMs: timings.expiryMs,
      work: new Rechecks({ store, outbound: settings.outbound }, timings.recheckMs, host.stopping),
    }),
  ];

  return {
    id: workerId,
    listenAddresses: channels.listenAddresses,

    async stop(deadline) {
      // First take nothing new, and let the lanes finish until the deadline.
      const intake = [channels, ...chores].map((service) => service.stop(deadline));
      const lanesDone = host.stop();
      await within(deadline, Promise.all([...intake, lanesDone, jobs.stopWorking()]));

      // Then drop what still hangs, and give the leases up, so that no other worker has to wait for them to expire.
      const closed = channels.close();
      mailer.close();
      await webhooks.close();

      const lastRecords = AbortSignal.timeout(LAST_RECORDS_MS);
      await within(lastRecords, lanesDone);
      await heartbeat.stop(lastRecords);

      const retired = retireWorker(store, workerId).catch((error: unknown) => {
        log.warn({ err: error }, "This worker's leases are left to expire");
      });
      await Promise.all([within(lastRecords, retired), closed]);
    },
  };
}
