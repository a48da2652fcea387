import { HostedCompanies } from '../../../accounts/hosted-companies.js';
import { repeat } from '../../../base/repeat.js';
import { within } from '../../../base/service.js';
import type { Channel, ChannelContext } from '../channel.js';
import { Answering } from './answering.js';
import { SessionTester } from './connection-test.js';
import type { Zcatp2pContext } from './context.js';
import { Dialling } from './dialling.js';
import { Comparisons } from './ledger/comparisons.js';
import { Listening } from './listening.js';
import { sessionMetrics } from './metrics.js';
import { startNetwork } from './network.js';
import { Acquaintances } from './pairing/acquaintances.js';
import { PeerSessions } from './peer-sessions.js';
import { Presences } from './presences.js';
import { TrafficMeter } from './traffic.js';

/** How long a worker that is stopping waits to record its sessions' last byte counts. */
const LAST_COUNT_MS = 1000;

/** Peer-to-peer sessions with Valija gateways and plain peers. One session carries both directions, and stays open. */
export async function startZcatp2p(shared: ChannelContext): Promise<Channel> {
  const { queue, settings, registry } = shared;
  const { store, timings } = queue;

  const context: Zcatp2pContext = {
    ...shared,
    companies: new HostedCompanies(store),
    network: await startNetwork(queue, settings),
    metrics: sessionMetrics(registry),
    traffic: new TrafficMeter(store),
    comparisons: new Comparisons(store),
    acquaintances: new Acquaintances(queue),
  };
  const { network, traffic, comparisons, acquaintances } = context;

  const sessions = new PeerSessions(context);
  const answering = new Answering(context, sessions);
  const dialling = new Dialling(context, sessions, answering);
  const listening = new Listening(context, answering);
  const tester = new SessionTester(context, sessions, dialling);

  try {
    await listening.start();
  } catch (error) {
    listening.close();
    acquaintances.stop();
    await network.close();
    throw error;
  }

  const presences = new Presences(context, answering);

  const chores = [
    repeat('The upkeep of ports and presences', timings.sweepMs, store.log, async () => {
      await listening.refresh();
      await presences.refresh();
    }),
    repeat('The count of traffic', timings.sweepMs, store.log, () => traffic.flush()),
    repeat('The start of comparisons', timings.sweepMs, store.log, () => comparisons.startDue()),
  ];

  return {
    listenAddresses: listening.addresses,
    runLane: (run) => dialling.dial(run),
    testPeer: (peerId) => tester.test(peerId),
    noteHeartbeat: () => presences.noteHeartbeat(),

    nudge(topic) {
      const complain = (error: unknown): void => store.log.debug({ err: error, topic }, 'A nudge was lost');

      if (topic === 'cards') acquaintances.updateSoon();
      else if (topic === 'lookups') acquaintances.answerLookups().catch(complain);
      else comparisons.startDue().catch(complain);
    },

    async stop(deadline) {
      listening.close();
      presences.stop();
      acquaintances.stop();
      await Promise.all(chores.map((chore) => chore.stop(deadline)));
    },

    async close() {
      sessions.destroyAll();

      const counted = traffic.flush().catch((error: unknown) => {
        store.log.debug({ err: error }, 'The last count of traffic was lost');
      });

      // The network closes only now, because leaving a relay cuts off the sessions that run through it.
      await Promise.all([network.close(), within(AbortSignal.timeout(LAST_COUNT_MS), counted)]);
    },
  };
}
