import { documentOf, sha256Of, type Document } from './documents.js';
import type { End, Post, Sent } from './observations.js';
import { Random } from './random.js';
import type { Side, SideName } from './side.js';
import type { Lane } from './stage.js';
import { allFinished, pause, persist, type Patience } from './waiting.js';

/** Each side has its own, so that a dead gateway does not stop the traffic towards it. */
const CLIENTS_PER_SIDE = 12;

/** Between the documents of a quiet side, so that each finds the gateways idle. */
const QUIET_GAP_MS = 30;

/** Of the documents. An AS2 lane carries one at a time, each at several times the cost. */
const AS2_SHARE = 0.2;

/** A document that has been released. */
export interface Order {
  number: number;
  lane: Lane;
  make: typeof documentOf;
  /** Set once it has been accepted. */
  sent?: Sent;
}

interface Clients {
  side: SideName;
  waiting: Order[];
  busy: number;
}

/** The business systems: they POST the documents that have been released, each until it is answered 202. */
export class Load {
  readonly sent: Sent[] = [];
  /** POSTs made again: after a failure, with no answer, or after a restore. */
  repeatedPosts = 0;

  private readonly orders: Order[] = [];
  private quietSide: SideName | undefined;
  /** What a fault wants the next documents to be. */
  private readonly wanted: { from: Side; make: Order['make'] }[] = [];
  /** While a backup waits for its restore. AS2 heals nothing, so its lanes get no documents meanwhile. */
  private backedUpAt: number | undefined;

  private readonly clients = new Map<Side, Clients>();
  private clock = 0;

  constructor(
    private readonly seed: number,
    private readonly lanes: Lane[],
    private readonly patience: Patience,
    private readonly onError: (error: unknown) => void,
  ) {}

  get released(): number {
    return this.orders.length;
  }

  get isIdle(): boolean {
    return this.sent.length === this.released;
  }

  releaseUpTo(total: number): void {
    while (this.released < total) {
      const order = this.orderOf(this.released);
      const { lane } = order;
      this.orders.push(order);

      const clients = this.clients.get(lane.side) ?? { side: lane.side.name, waiting: [], busy: 0 };
      this.clients.set(lane.side, clients);

      clients.waiting.push(order);
      this.addClients(clients);
    }
  }

  /** A quiet side posts one document at a time, which is when the short cuts apply. */
  setQuietSide(side: SideName | undefined): void {
    this.quietSide = side;

    for (const clients of this.clients.values()) this.addClients(clients);
  }

  /** Decides the next document that is released. It takes one of that side's zcatp2p lanes. */
  sendNext(from: Side, make: Order['make']): void {
    this.wanted.push({ from, make });
  }

  noteBackup(): void {
    this.backedUpAt = this.tick();
  }

  tick(): number {
    return ++this.clock;
  }

  /**
   * Marks the documents that were first posted between a side's backup and its loss, and returns those that it was to
   * send. Every released document must have been accepted.
   */
  noteRestore(side: Side, lostAt: number): Order[] {
    const { backedUpAt = Infinity } = this;
    this.backedUpAt = undefined;

    const endOf = ({ lane }: Order): End => (lane.side === side ? 'sender' : 'receiver');
    const exposed = this.orders.filter(({ sent }) => sent!.firstPostedAt > backedUpAt && sent!.firstPostedAt < lostAt);
    for (const order of exposed) order.sent!.restoredEnd = endOf(order);

    return exposed.filter((order) => endOf(order) === 'sender');
  }

  /** Posts accepted documents again, under the same keys. */
  repeat(orders: Order[]): Promise<void> {
    const waiting = orders.values();

    const client = async (): Promise<void> => {
      for (const order of waiting) {
        this.repeatedPosts++;
        order.sent!.repeat = await this.post(order, order.make(this.seed, order.number));
      }
    };

    return allFinished(Array.from({ length: CLIENTS_PER_SIDE }, client));
  }

  private orderOf(number: number): Order {
    const random = new Random(`${this.seed} lane ${number}`);
    const mayBeAs2 = this.backedUpAt === undefined && this.lanes.some(({ mdn }) => mdn);
    const wanted = this.wanted.shift();

    if (wanted) {
      const lane = random.pick(this.lanes.filter(({ side, mdn }) => side === wanted.from && !mdn));

      return { number, lane, make: wanted.make };
    }

    const isAs2 = random.fraction() < AS2_SHARE && mayBeAs2;

    // The first documents take a lane each, which opens every session.
    const lane = this.lanes[number] ?? random.pick(this.lanes.filter(({ mdn }) => (mdn !== undefined) === isAs2));

    return { number, lane, make: documentOf };
  }

  private addClients(clients: Clients): void {
    const most = clients.side === this.quietSide ? 1 : CLIENTS_PER_SIDE;

    while (clients.busy < most && clients.waiting.length > 0) this.work(clients).catch(this.onError);
  }

  private async work(clients: Clients): Promise<void> {
    clients.busy++;

    for (let next = clients.waiting.shift(); next; next = clients.waiting.shift()) {
      await this.send(next);
      if (clients.side !== this.quietSide) continue;
      if (clients.busy > 1) break;

      await pause(QUIET_GAP_MS, this.patience.signal);
    }

    clients.busy--;
  }

  private async send(order: Order): Promise<void> {
    const { name, mdn } = order.lane;
    const document = order.make(this.seed, order.number);
    const { label, bytes, contentType, filename } = document;
    const facts = { lane: name, mdn, label, sha256: sha256Of(bytes), contentType, filename };

    order.sent = { ...facts, ...(await this.post(order, document)) };
    this.sent.push(order.sent);
  }

  private async post({ number, lane }: Order, { bytes, contentType, filename }: Document): Promise<Post> {
    const { from, to, peerId, mdn } = lane;
    const headers = { 'content-type': contentType, 'idempotency-key': `chaos-${number}` };

    // A gateway remembers the route only when both ends are named by their ids. An AS2 peer has no Device ID.
    const recipient = number % 2 === 0 || mdn ? peerId : to.deviceId;

    const firstPostedAt = this.tick();
    let attempts = 0;

    const attempt = () => {
      if (attempts++ > 0) this.repeatedPosts++;

      return from.api.attemptSend(bytes, { from: from.id, to: recipient, filename, headers });
    };
    const { json } = await persist(202, attempt, this.patience);

    return { id: json.id, firstPostedAt, acceptedAt: this.tick() };
  }
}
