import { repeat } from '../../../base/repeat.js';
import { within } from '../../../base/service.js';
import type { Channel, ChannelContext } from '../channel.js';
import { testPartner } from './connection-test.js';
import { Links } from './links.js';
import { MdnPoster } from './mdn-poster.js';
import { Partnerships } from './partnerships.js';
import { Sending } from './sending.js';

/** What a worker does for AS2: it posts messages, and the MDNs that are owed. `endpoint.ts` takes what partners post. */
export function startAs2(context: ChannelContext): Promise<Channel> {
  const { queue, settings } = context;
  const { store, timings } = queue;

  const partnerships = new Partnerships(store);
  const links = new Links(settings);
  const sending = new Sending(context, partnerships, links);
  const poster = new MdnPoster(context, partnerships, links);
  const sweep = repeat('The sweep of owed MDNs', timings.sweepMs, store.log, () => poster.look());

  return Promise.resolve({
    listenAddresses: [],
    runLane: (run) => sending.runLane(run),
    testPeer: async (peerId) => testPartner(queue, links, await partnerships.byPeer(peerId)),

    nudge() {
      poster.look().catch((error: unknown) => store.log.debug({ err: error }, 'Owed MDNs are left for the sweep'));
    },

    async stop(deadline) {
      await sweep.stop(deadline);
      await within(deadline, poster.finished());
    },

    close() {
      links.close();

      return Promise.resolve();
    },
  });
}
