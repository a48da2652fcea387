import type { Sent } from './checker.js';
import { documentOf, sha256Of } from './documents.js';
import { Random } from './random.js';
import type { Side, SideName } from './side.js';
import type { Lane } from './stage.js';
import { pause, persist, type Patience } from './waiting.js';

/** Each side has its own, so that a dead gateway does not stop the traffic towards it. */
const CLIENTS_PER_SIDE = 12;

/** Between the documents of a quiet side, so that each finds the gateways idle. */
const QUIET_GAP_MS = 30;

/** Of the documents. An AS2 lane carries one at a time, each at several times the cost. */
const AS2_SHARE = 0.2;

interface Clients {
  side: SideName;
  waiting: { number: number; lane: Lane }[];
  busy: number;
}

/** The business systems: they POST the documents that have been released, each until it is answered 202. */
export class Load {
  readonly sent: Sent[] = [];
  released = 0;
  /** POSTs made again, after a failure or with no answer. */
  repeatedPosts = 0;

  private quietSide: SideName | undefined;

  private readonly clients = new Map<Side, Clients>();
  private clock = 0;

  constructor(
    private readonly seed: number,
    private readonly lanes: Lane[],
    private readonly patience: Patience,
    private readonly onError: (error: unknown) => void,
  ) {}

  get isIdle(): boolean {
    return this.sent.length === this.released;
  }

  releaseUpTo(total: number): void {
    while (this.released < total) {
      const number = this.released++;

      // The first documents take a lane each, which opens every session.
      const lane = this.lanes[number] ?? this.drawLane(number);

      const clients = this.clients.get(lane.side) ?? { side: lane.side.name, waiting: [], busy: 0 };
      this.clients.set(lane.side, clients);

      clients.waiting.push({ number, lane });
      this.addClients(clients);
    }
  }

  /** A quiet side posts one document at a time, which is when the short cuts apply. */
  setQuietSide(side: SideName | undefined): void {
    this.quietSide = side;

    for (const clients of this.clients.values()) this.addClients(clients);
  }

  private drawLane(number: number): Lane {
    const random = new Random(`${this.seed} lane ${number}`);
    const isAs2 = random.fraction() < AS2_SHARE && this.lanes.some(({ mdn }) => mdn);

    return random.pick(this.lanes.filter(({ mdn }) => (mdn !== undefined) === isAs2));
  }

  private addClients(clients: Clients): void {
    const most = clients.side === this.quietSide ? 1 : CLIENTS_PER_SIDE;

    while (clients.busy < most && clients.waiting.length > 0) this.work(clients).catch(this.onError);
  }

  private async work(clients: Clients): Promise<void> {
    clients.busy++;

    for (let next = clients.waiting.shift(); next; next = clients.waiting.shift()) {
      await this.post(next.number, next.lane);
      if (clients.side !== this.quietSide) continue;
      if (clients.busy > 1) break;

      await pause(QUIET_GAP_MS, this.patience.signal);
    }

    clients.busy--;
  }

  private async post(number: number, { name, from, to, peerId, mdn }: Lane): Promise<void> {
    const { label, bytes, contentType, filename } = documentOf(this.seed, number);
    const headers = { 'content-type': contentType, 'idempotency-key': `chaos-${number}` };
    const facts = { lane: name, mdn, label, sha256: sha256Of(bytes), contentType, filename };

    // A gateway remembers the route only when both ends are named by their ids. An AS2 peer has no Device ID.
    const recipient = number % 2 === 0 || mdn ? peerId : to.deviceId;

    const firstPostedAt = ++this.clock;
    let attempts = 0;

    const attempt = () => {
      if (attempts++ > 0) this.repeatedPosts++;

      return from.api.attemptSend(bytes, { from: from.id, to: recipient, filename, headers });
    };
    await persist(202, attempt, this.patience);

    this.sent.push({ ...facts, firstPostedAt, acceptedAt: ++this.clock });
  }
}
