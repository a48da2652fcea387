import type { Answer } from '../support/api.js';
import { WebhookReceiver } from '../support/webhook-receiver.js';
import { hasSignedMdn, type As2Exchange } from './as2.js';
import { isReadRightly, labelOf, sha256Of } from './documents.js';
import {
  isOfDocument,
  keyOf,
  type Copy,
  type Feed,
  type Inbound,
  type Notice,
  type Observations,
  type Outbound,
  type Receipt,
} from './observations.js';
import type { Tenant } from './side.js';
import type { ApiDocument, ApiPeerEvent, Stage } from './stage.js';
import { allFinished, pause, persist, type Patience } from './waiting.js';

/** Short, because a poller can only skip an event by asking between two commits. */
const POLL_MS = 25;
/** After an empty page, when no commits are racing. */
const IDLE_POLL_MS = 200;
const PAGE_SIZE = 500;
const DOWNLOADS_AT_ONCE = 4;

const CURSOR_REFUSED = 422;

interface ApiEvent {
  id: string;
  type: string;
  data: (ApiDocument & { contentBase64?: string }) | ApiPeerEvent;
}

interface Page<Item> {
  data: Item[];
  nextCursor: string | null;
}

/** Sees one tenant as its integrator would: by a webhook, a poller of the event feed, and the lists. */
export class Observer {
  readonly webhooks: Notice[] = [];
  readonly outbound: Outbound[] = [];
  readonly inbound: Inbound[] = [];

  private liveEvents: Notice[] = [];
  private readonly abandoned: Notice[][] = [];
  private readonly calledIds = new Set<string>();
  private receiver: WebhookReceiver | undefined;
  private following: Promise<void> | undefined;
  private skippedReceipts = new Set<string>();
  private isFinishing = false;

  constructor(
    private readonly tenant: Tenant,
    private readonly stage: Stage,
    private readonly patience: Patience,
  ) {}

  async start(onError: (error: unknown) => void): Promise<void> {
    const receiver = await WebhookReceiver.start(this.tenant.api, {
      events: ['document.received', 'document.delivered', 'document.failed'],
    });
    this.receiver = receiver;
    receiver.acceptsAnyTime = true;

    receiver.respond = (response, call) => {
      this.webhooks.push(this.noticeOf(call));
      this.calledIds.add(call.id);

      // The receiver keeps whole bodies, which a long run has no room for.
      receiver.calls.length = 0;
      response.writeHead(204).end();
    };

    this.following = this.follow().catch(onError);
  }

  close(): void {
    this.receiver?.close();
  }

  async newestQueued(): Promise<ApiDocument | undefined> {
    return (await this.get<Page<ApiDocument>>('/v1/documents?status=queued&limit=1')).data[0];
  }

  /** Reads both lists, the receipts and the timelines of what went by AS2, and downloads all that was received. */
  async readStore(skippedReceipts: Set<string>): Promise<void> {
    this.skippedReceipts = skippedReceipts;

    await this.readList('outbound', this.outbound, (document) => this.outboundOf(document));
    await this.readList('inbound', this.inbound, (document) => this.inboundOf(document));
  }

  /**
   * Whether each listed document has an event, and each such event has had a webhook call. Which ones they were is for
   * the checker to judge.
   */
  async hasHeardAll(): Promise<boolean> {
    const listed = new Set((await this.all<ApiDocument>('/v1/documents?')).map(({ id }) => id));
    const events = (await this.all<ApiEvent>('/v1/events?')).map((event) => this.noticeOf(event)).filter(isOfDocument);
    for (const { subjectId } of events) listed.delete(subjectId);

    return listed.size === 0 && events.every(({ id }) => this.calledIds.has(id));
  }

  /** Lets the poller reach the end of the feed, and then reads the feed once more from its start. */
  async finish(): Promise<Omit<Observations, 'sent' | 'ledgers' | 'steppedLanes'>> {
    this.isFinishing = true;
    await this.following;

    const final = (await this.all<ApiEvent>('/v1/events?')).map((event) => this.noticeOf(event));
    const feed: Feed = { tenant: this.tenant.name, live: this.liveEvents, abandoned: this.abandoned, final };
    const { outbound, inbound, webhooks } = this;

    return { outbound, inbound, webhooks, unverifiedWebhooks: this.receiver!.unverified, feeds: [feed] };
  }

  private async follow(): Promise<void> {
    let cursor: string | null = null;

    for (;;) {
      const wasFinishing = this.isFinishing;
      const request = (): Promise<Answer> => this.tenant.api.request('GET', pagePath('/v1/events?', cursor));
      const { status, json } = await persist(cursor === null ? 200 : [200, CURSOR_REFUSED], request, this.patience);

      if (status === CURSOR_REFUSED) {
        this.abandoned.push(this.liveEvents);
        this.liveEvents = [];
        cursor = null;
        continue;
      }

      const page = json as Page<ApiEvent>;
      this.liveEvents.push(...page.data.map((event) => this.noticeOf(event)));
      cursor = page.nextCursor;

      if (wasFinishing && page.data.length === 0) return;
      if (page.data.length < PAGE_SIZE)
        await pause(page.data.length > 0 ? POLL_MS : IDLE_POLL_MS, this.patience.signal);
    }
  }

  private async readList<Item>(
    direction: string,
    items: Item[],
    read: (document: ApiDocument) => Promise<Item>,
  ): Promise<void> {
    const unread = (await this.all<ApiDocument>(`/v1/documents?direction=${direction}`)).reverse().entries();

    const work = async (): Promise<void> => {
      for (const [index, document] of unread) items[index] = await read(document);
    };
    await allFinished(Array.from({ length: DOWNLOADS_AT_ONCE }, work));
  }

  private async copyOf(document: ApiDocument): Promise<Copy> {
    const { id, channel, proof, recovered } = document;
    const copy = { ...this.stage.mentionOf(document), id, recovered };
    if (channel !== 'zcatp2p' || this.skippedReceipts.has(keyOf(copy))) return copy;
    if (proof === null) return { ...copy, receipt: null };

    const { documentId, sha256, storedAt, signature } = await this.get<Receipt>(`/v1/documents/${id}/receipt`);

    return { ...copy, receipt: { documentId, sha256, storedAt, signature } };
  }

  private async outboundOf(document: ApiDocument): Promise<Outbound> {
    const { id, channel, status, proof, firstId } = document;
    const listed = { ...(await this.copyOf(document)), status, proof, firstId };
    if (channel !== 'as2') return listed;

    const { as2 } = await this.get<{ as2?: As2Exchange }>(`/v1/documents/${id}/timeline`);
    if (!as2) return listed;

    const wasRepeated = this.stage.as2Messages.wasRepeated(as2.messageId);

    return { ...listed, as2: { mdnMode: as2.mdnMode, hasSignedMdn: hasSignedMdn(as2), wasRepeated } };
  }

  private async inboundOf(document: ApiDocument): Promise<Inbound> {
    const { id, contentType, filename, senderDocumentId } = document;
    this.patience.signal.throwIfAborted();

    // No fault is left to excuse a failure, and what cannot be downloaded is as good as lost.
    const bytes = await this.tenant.api.content(id).catch((cause: unknown) => {
      throw new Error(`The content of ${id} (${filename}) cannot be downloaded`, { cause });
    });
    const content = { label: labelOf(bytes), sha256: sha256Of(bytes) };

    return { ...(await this.copyOf(document)), senderDocumentId, contentType, filename, content };
  }

  private noticeOf({ id, type, data }: ApiEvent): Notice {
    if (!('sha256' in data)) return { ...this.stage.mentionOfPeer(data), id, type, subjectId: data.id };

    const contentSha256 =
      data.contentBase64 === undefined ? undefined : sha256Of(Buffer.from(data.contentBase64, 'base64'));

    return {
      ...this.stage.mentionOf(data),
      id,
      type,
      subjectId: data.id,
      contentSha256,
      isMisread: !isReadRightly(data.filename, data.invoices),
    };
  }

  private async all<Item>(path: string): Promise<Item[]> {
    const items: Item[] = [];
    let cursor: string | null = null;

    for (;;) {
      const page: Page<Item> = await this.get(pagePath(path, cursor));
      items.push(...page.data);
      cursor = page.nextCursor;

      if (cursor === null || page.data.length === 0) return items;
    }
  }

  private async get<Body>(path: string): Promise<Body> {
    return (await persist(200, () => this.tenant.api.request('GET', path), this.patience)).json;
  }
}

function pagePath(path: string, cursor: string | null): string {
  return `${path}&limit=${PAGE_SIZE}${cursor === null ? '' : `&cursor=${cursor}`}`;
}
