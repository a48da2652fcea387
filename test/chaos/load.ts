import { Api, type Answer } from '../support/api.js';
import { documentOf, sha256Of, type Document } from './documents.js';
import { hasLedger, type End, type Post, type Sent, type Way } from './observations.js';
import { Random } from './random.js';
import type { Side, SideName } from './side.js';
import type { Lane } from './stage.js';
import { allFinished, pause, persist, type Patience } from './waiting.js';

/** Each side has its own, so that a dead gateway does not stop the traffic towards it. So have its uploads, which stall. */
const CLIENTS_PER_SIDE = 12;

/** Between the documents of a quiet side, so that each finds the gateways idle. */
const QUIET_GAP_MS = 30;

/** Of the documents; the rest go by TCP. */
const SHARES: [Way, number][] = [
  ['as2', 0.2],
  ['relay', 0.15],
  ['upload', 0.03],
  ['mail', 0.02],
];

/** Only zcatp2p carries documents in batches. A longer run than this gives the other channels no more documents. */
const FULL_SHARES_UP_TO = 75_000;

const [KNOWN, FILED, QUEUED] = [200, 201, 202];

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

/** The business systems: they POST the documents that have been released, each until it is accepted. */
export class Load {
  readonly sent: Sent[] = [];
  /** POSTs made again: after a failure, with no answer, or after a restore. */
  repeatedPosts = 0;
  /** Uploads that were answered "already there", since an earlier answer had been lost. */
  knownUploads = 0;

  private readonly orders: Order[] = [];
  private quietSide: SideName | undefined;
  /** What a fault wants the next documents to be. */
  private readonly wanted: { from: Side; make: Order['make']; way: Way }[] = [];
  /** While a backup waits for its restore. Only zcatp2p heals, so no other lane gets documents meanwhile. */
  private backedUpAt: number | undefined;

  private readonly clients = new Map<Side | Lane, Clients>();
  private clock = 0;

  constructor(
    private readonly seed: number,
    private readonly documents: number,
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

      const owner = lane.way === 'upload' ? lane : lane.side;
      const clients = this.clients.get(owner) ?? { side: lane.side.name, waiting: [], busy: 0 };
      this.clients.set(owner, clients);

      clients.waiting.push(order);
      this.addClients(clients);
    }
  }

  /** A quiet side posts one document at a time, which is when the short cuts apply. */
  setQuietSide(side: SideName | undefined): void {
    this.quietSide = side;

    for (const clients of this.clients.values()) this.addClients(clients);
  }

  /** Decides the next document that is released. It takes one of that side's lanes of this way. */
  sendNext(from: Side, make: Order['make'], way: Way = 'tcp'): void {
    this.wanted.push({ from, make, way });
  }

  noteBackup(): void {
    this.wanted.length = 0;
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
    const wanted = this.wanted.shift();

    if (wanted) {
      const lane = random.pick(this.lanes.filter(({ side, way }) => side === wanted.from && way === wanted.way));

      return { number, lane, make: wanted.make };
    }

    const drawn = wayAt(random.fraction(), this.documents);
    const open = this.lanes.filter((lane) => lane.way === drawn && (this.backedUpAt === undefined || hasLedger(lane)));

    // The first documents take a lane each, which opens every session.
    const lane =
      this.lanes[number] ?? random.pick(open.length > 0 ? open : this.lanes.filter(({ way }) => way === 'tcp'));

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
    const { name, way, mdn } = order.lane;
    const document = order.make(this.seed, order.number);
    const { label, bytes, contentType, filename } = document;
    const post = await this.post(order, document);

    order.sent = { lane: name, way, mdn, label, sha256: sha256Of(bytes), contentType, filename, ...post };
    this.sent.push(order.sent);
  }

  private async post(order: Order, document: Document): Promise<Post> {
    const isUpload = order.lane.way === 'upload';
    const firstPostedAt = this.tick();
    let attempts = 0;

    const attempt = (): Promise<Answer> => {
      if (attempts++ > 0) this.repeatedPosts++;

      return isUpload ? attemptUpload(order, document) : attemptSend(order, document);
    };
    const { status, json } = await persist(isUpload ? [FILED, KNOWN] : QUEUED, attempt, this.patience);

    if (status === KNOWN) this.knownUploads++;
    if (status === KNOWN && attempts === 1) this.patience.complain(`${document.label} was there before its upload`);

    return { id: json.id, firstPostedAt, acceptedAt: this.tick() };
  }
}

/** The way of a document that has drawn this fraction, in a run of so many. */
export function wayAt(fraction: number, documents: number): Way {
  let reached = 0;

  for (const [way, share] of SHARES) {
    reached += hasLedger({ way }) ? share : share * Math.min(1, FULL_SHARES_UP_TO / documents);
    if (fraction < reached) return way;
  }

  return 'tcp';
}

function attemptSend({ number, lane }: Order, { bytes, contentType, filename }: Document): Promise<Answer> {
  const { from, to, peerId } = lane;
  const headers = { 'content-type': contentType, 'idempotency-key': `chaos-${number}` };

  // A gateway remembers the route only when both ends are named by their ids. Only a zcatp2p peer has a Device ID.
  const recipient = number % 2 === 1 && hasLedger(lane) ? to.deviceId : peerId;

  return from.api.attemptSend(bytes, { from: from.id, to: recipient, filename, headers });
}

/** Through the proxy, so that faults lose its answer. It has no key: its bytes alone must keep it from being filed twice. */
function attemptUpload({ lane: { side, to } }: Order, { bytes, contentType, filename }: Document): Promise<Answer> {
  const api = new Api(`http://127.0.0.1:${side.httpProxy.port}`, to.api.token);
  const init = { body: bytes, headers: { 'content-type': contentType } };

  return api.request('POST', `/v1/companies/${to.id}/uploads?filename=${filename}`, init);
}
