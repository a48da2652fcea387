import type { Answer } from '../support/api.js';
import { WebhookReceiver } from '../support/webhook-receiver.js';
import { hasSignedMdn, type As2Exchange } from './as2.js';
import { isReadRightly, labelOf, sha256Of } from './documents.js';
import { isReadingCopy } from './mail-checks.js';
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

/**
 * Sees one tenant as its integrator would: by a webhook, a poller of the event feed, and the lists. What it keeps for
 * each document never begins with a spread, for which Node 20 gives every object a hidden class of its own.
 */
export class Observer {
  readonly webhooks: Notice[] = [];
  readonly outbound: Outbound[] = [];
  readonly inbound: Inbound[] = [];

  private readonly liveEvents: Notice[] = [];
  private readonly abandoned: Feed['abandoned'] = [];
  private readonly calledIds = new Set<string>();
  /** How far `hasHeardAll` has read, and the documents and events of which it has yet to hear. */
  private readonly heard = {
    newestId: undefined as string | undefined,
    cursor: null as string | null,
    announced: new Set<string>(),
    unannounced: [] as string[],
    uncalled: [] as string[],
  };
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
      this.calledIds.add(this.stage.shared(call.id));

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
   * the checker to judge. It reads only what is new, so it must not be asked between a backup and its restore.
   */
  async hasHeardAll(): Promise<boolean> {
    const { heard } = this;
    const listed: string[] = [];

    for await (const { data } of this.pages<ApiDocument>('/v1/documents?')) {
      const known = data.findIndex(({ id }) => id === heard.newestId);

      listed.push(...data.slice(0, known < 0 ? undefined : known).map(({ id }) => id));
      if (known >= 0) break;
    }
    heard.newestId = listed[0] ?? heard.newestId;

    for await (const { data, nextCursor } of this.pages<ApiEvent>('/v1/events?', heard.cursor)) {
      for (const event of data.filter(isOfDocument)) {
        heard.announced.add(this.stage.shared(event.data.id));
        heard.uncalled.push(event.id);
      }
      if (data.length > 0) heard.cursor = nextCursor;
    }

    heard.unannounced = [...heard.unannounced, ...listed].filter((id) => !heard.announced.has(id));
    heard.uncalled = heard.uncalled.filter((id) => !this.calledIds.has(id));

    return heard.unannounced.length === 0 && heard.uncalled.length === 0;
  }

  /** Lets the poller reach the end of the feed, and then reads the feed once more from its start. */
  async finish(): Promise<Omit<Observations, 'sent' | 'ledgers' | 'mails' | 'steppedLanes'>> {
    this.isFinishing = true;
    await this.following;

    const final: Notice[] = [];
    for await (const { data } of this.pages<ApiEvent>('/v1/events?'))
      final.push(...data.map((event) => this.noticeOf(event)));

    const feed: Feed = { tenant: this.tenant.name, live: this.liveEvents, abandoned: this.abandoned, final };
    const { outbound, inbound, webhooks } = this;

    return { outbound, inbound, webhooks, unverifiedWebhooks: this.receiver!.unverified, feeds: [feed] };
  }

  private async follow(): Promise<void> {
    // After a restore it goes back page by page. Reading a long feed from its start each time would take most of a run.
    const places: { cursor: string | null; count: number }[] = [{ cursor: null, count: 0 }];

    for (;;) {
      const { cursor, count } = places.at(-1)!;
      const wasFinishing = this.isFinishing;
      const request = (): Promise<Answer> => this.tenant.api.request('GET', pagePath('/v1/events?', cursor));
      const { status, json } = await persist(cursor === null ? 200 : [200, CURSOR_REFUSED], request, this.patience);

      if (status === CURSOR_REFUSED) {
        places.pop();
        continue;
      }

      if (count < this.liveEvents.length) this.abandoned.push({ from: count, seen: this.liveEvents.splice(count) });

      const page = json as Page<ApiEvent>;
      this.liveEvents.push(...page.data.map((event) => this.noticeOf(event)));
      if (page.data.length > 0) places.push({ cursor: page.nextCursor, count: this.liveEvents.length });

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
    for await (const { data } of this.pages<ApiDocument>(`/v1/documents?direction=${direction}`)) {
      const [start, unread] = [items.length, data.entries()];

      const work = async (): Promise<void> => {
        for (const [index, document] of unread) items[start + index] = await read(document);
      };
      await allFinished(Array.from({ length: DOWNLOADS_AT_ONCE }, work));
    }

    items.reverse();
  }

  private async copyOf(document: ApiDocument): Promise<Copy> {
    const { id, channel, proof, recovered } = document;
    const copy = { id: this.stage.shared(id), recovered, ...this.stage.mentionOf(document) };
    if (channel !== 'zcatp2p' || this.skippedReceipts.has(keyOf(copy))) return copy;
    if (proof === null) return { receipt: null, ...copy };

    const { documentId, sha256, storedAt, signature } = await this.get<Receipt>(`/v1/documents/${id}/receipt`);

    return { receipt: { documentId, sha256, storedAt, signature }, ...copy };
  }

  private async outboundOf(document: ApiDocument): Promise<Outbound> {
    const { id, channel, status, proof, firstId } = document;
    const listed = { status, proof, firstId, ...(await this.copyOf(document)) };
    if (channel !== 'as2') return listed;

    const { as2 } = await this.get<{ as2?: As2Exchange }>(`/v1/documents/${id}/timeline`);
    if (!as2) return listed;

    const wasRepeated = this.stage.as2Messages.wasRepeated(as2.messageId);

    return { as2: { mdnMode: as2.mdnMode, hasSignedMdn: hasSignedMdn(as2), wasRepeated }, ...listed };
  }

  private async inboundOf(document: ApiDocument): Promise<Inbound> {
    const { id, contentType, filename, senderDocumentId } = document;
    this.patience.signal.throwIfAborted();

    // No fault is left to excuse a failure, and what cannot be downloaded is as good as lost.
    const bytes = await this.tenant.api.content(id).catch((cause: unknown) => {
      throw new Error(`The content of ${id} (${filename}) cannot be downloaded`, { cause });
    });
    const content = { label: isReadingCopy(document) ? filename! : labelOf(bytes), sha256: sha256Of(bytes) };

    return { senderDocumentId, contentType, filename, content, ...(await this.copyOf(document)) };
  }

  private noticeOf({ id, type, data }: ApiEvent): Notice {
    if (!('sha256' in data)) return { ...this.stage.mentionOfPeer(data), id, type, subjectId: data.id };

    const contentSha256 =
      data.contentBase64 === undefined ? undefined : sha256Of(Buffer.from(data.contentBase64, 'base64'));

    const { stage } = this;
    const { lane, sha256 } = stage.mentionOf(data);

    return {
      lane,
      sha256,
      id: stage.shared(id),
      type: stage.shared(type),
      subjectId: stage.shared(data.id),
      contentSha256: contentSha256 && stage.shared(contentSha256),
      isMisread: !isReadRightly(data.filename, data.invoices),
    };
  }

  private async *pages<Item>(path: string, from: string | null = null): AsyncGenerator<Page<Item>> {
    for (let cursor = from; ;) {
      const page: Page<Item> = await this.get(pagePath(path, cursor));
      yield page;

      cursor = page.nextCursor;
      if (cursor === null || page.data.length === 0) return;
    }
  }

  private async get<Body>(path: string): Promise<Body> {
    return (await persist(200, () => this.tenant.api.request('GET', path), this.patience)).json;
  }
}

function pagePath(path: string, cursor: string | null): string {
  return `${path}&limit=${PAGE_SIZE}${cursor === null ? '' : `&cursor=${cursor}`}`;
}
