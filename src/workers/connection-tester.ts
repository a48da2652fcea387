import {
  answerConnectionTest,
  PEER_PAUSED,
  PEER_REMOVED,
  takeConnectionTests,
  type PeerStep,
} from '../peers/connection-tests.js';
import type { Store } from '../store/store.js';
import type { Channel } from './channels/channel.js';
import type { LaneHost } from './lane-host.js';

const TESTS_AT_ONCE = 16;

/** Takes the connection tests that the API asks for, and has each peer's channel carry them out. */
export class ConnectionTester {
  readonly #store: Store;
  readonly #host: LaneHost;
  readonly #channelOf: (name: string) => Channel;
  #running = 0;
  #taking = false;

  constructor(store: Store, host: LaneHost, channelOf: (name: string) => Channel) {
    this.#store = store;
    this.#host = host;
    this.#channelOf = channelOf;
  }

  /** The API asks again until some worker has taken the test, so a request that is ignored here is not lost. */
  takeWaiting(): void {
    const { workerId, stopping } = this.#host;
    if (this.#taking || stopping.aborted) return;

    const complain = (error: unknown): void => this.#store.log.warn({ err: error }, 'A connection test broke off');
    const run = (peerId: string): void => {
      this.#running++;

      this.#test(peerId)
        .then((steps) => answerConnectionTest(this.#store, workerId, peerId, steps))
        .catch(complain)
        .finally(() => this.#running--);
    };

    this.#taking = true;
    takeConnectionTests(this.#store, workerId, TESTS_AT_ONCE - this.#running)
      .then((peerIds) => peerIds.forEach(run), complain)
      .finally(() => (this.#taking = false));
  }

  async #test(peerId: string): Promise<PeerStep[]> {
    const peer = await this.#store.prisma.peer.findFirst({ where: { id: peerId } });

    if (!peer) return [PEER_REMOVED];
    if (peer.paused) return [PEER_PAUSED];

    return this.#channelOf(peer.channel).testPeer(peerId);
  }
}
