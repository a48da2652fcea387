import type { Session } from '../../../p2p/session/session.js';
import type { Store } from '../../../store/store.js';
import { recordTraffic, type Traffic } from './session-rows.js';

/** Adds the sessions' byte counts to their rows. A session with nothing new costs no write. */
export class TrafficMeter {
  readonly #store: Store;
  readonly #recorded = new Map<Session, Traffic>();

  constructor(store: Store) {
    this.#store = store;
  }

  watch(laneId: string, session: Session): void {
    this.#recorded.set(session, { laneId, sent: 0, received: 0 });
  }

  /** The counts of a failed write are dropped: the write may have committed, and too few is better than double. */
  async flush(): Promise<void> {
    const news: Traffic[] = [];

    for (const [session, recorded] of this.#recorded) {
      const sent = session.bytesSent - recorded.sent;
      const received = session.bytesReceived - recorded.received;

      if (sent > 0 || received > 0) news.push({ laneId: recorded.laneId, sent, received });
      recorded.sent += sent;
      recorded.received += received;

      if (session.link.stream.destroyed) this.#recorded.delete(session);
    }

    if (news.length > 0) await recordTraffic(this.#store, news);
  }
}
