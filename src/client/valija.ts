import { NotDeliveredError, ValijaError } from './errors.js';
import { exchangeStreaming, exchangeWhole, type Exchange, type Fetch } from './exchange.js';
import type {
  Answer,
  Arguments,
  Document,
  Input,
  Item,
  ListId,
  OperationId,
  SendCheck,
  UploadResults,
  ValijaEvent,
} from './operations.js';
import { pause, retrying } from './retry.js';
import { pathOf, type Target } from './route.js';
import { ROUTES, type Operations, type Schemas } from './schema.js';
import type { Upload, UploadBody } from './upload.js';

const DEFAULT_RETRIES = 5;
const DEFAULT_TIMEOUT_MS = 60_000;
const EVENT_WAIT_SECONDS = 30;
const ZIP_FILING_MS = 30 * 60_000;
const LARGEST_PAGE = 500;
const DELIVERY_POLL_MS = { first: 25, longest: 2000 };

export interface ValijaOptions {
  /** Such as `https://valija.example`. In a page that the gateway serves, it may be empty. */
  url: string;
  /** An API key, or the operator's token. Without one, a browser's cookie is used. */
  apiKey?: string;
  /** With a cookie: fails with `other_user`, and does not follow, when another tab signs in as someone else. */
  keepsUser?: boolean;
  fetch?: Fetch;
  /** How often a GET, a `send` or an `upload` is repeated after a temporary fault. Default 5; 0 turns it off. */
  retries?: number;
  /** How long a request may go without progress. Default 60,000. */
  timeoutMs?: number;
  onRetry?: (error: ValijaError, waitMs: number) => void;
}

export type SendInput = Omit<NonNullable<Operations['sendDocument']['query']>, 'dryRun'> &
  Upload & {
    /** Default: a Blob's own type, or else `application/octet-stream`. */
    contentType?: string;
    /** Default: a random one, which makes this call's own retries safe. */
    idempotencyKey?: string;
    signal?: AbortSignal;
  };

export type UploadInput = NonNullable<Operations['uploadFiles']['query']> &
  Upload &
  Pick<SendInput, 'contentType' | 'signal'>;

export interface WaitOptions {
  signal?: AbortSignal;
  /** Called with the document each time it is found still queued. Its `lastError` says why. */
  onQueued?: (document: Document) => void;
}

export interface EventOptions {
  /** The id of the last event that was handled. Without it, the feed is read from its start. */
  cursor?: string;
  companyId?: string;
  /** Only events of this type, or of these. */
  type?: ValijaEvent['type'] | ValijaEvent['type'][];
  signal?: AbortSignal;
}

/** Any operation's input, with its types forgotten. */
interface Call extends Target, Omit<Upload, 'body'> {
  body?: unknown;
  contentType?: string | undefined;
  idempotencyKey?: string;
  signal?: AbortSignal | undefined;
  /** Retries temporary errors without limit, unless retries are turned off. */
  isPatient?: boolean;
  /** A repeat does no harm, with no idempotency key. */
  isRepeatable?: boolean;
  /** How much longer than usual the gateway may be silent. */
  graceMs?: number;
}

export class Valija {
  readonly url: string;

  readonly #options: ValijaOptions;
  #signIn: Schemas['SignIn'] | undefined;

  constructor(options: ValijaOptions) {
    const { url, apiKey } = options;

    if (!/^(https?:\/\/[^/?#@\s]+)?(\/[^?#\s]*)?$/i.test(url))
      throw new TypeError('The url must be like https://valija.example, with no password, query or fragment.');
    if (apiKey !== undefined && !/^[!-~]+$/.test(apiKey))
      throw new TypeError('The API key is empty, or has spaces or other characters that no key has.');

    this.url = url.replace(/\/+$/, '');
    this.#options = options;
  }

  /** Calls any operation of the OpenAPI document. Only a GET is retried. */
  async call<Id extends OperationId>(id: Id, ...[input]: Arguments<Input<Id>>): Promise<Answer<Id>> {
    return this.#whole(id, input ?? {});
  }

  urlOf<Id extends OperationId>(id: Id, ...[input]: Arguments<Omit<Input<Id>, 'body'>>): string {
    const { params, query } = (input ?? {}) as Call;

    return this.url + pathOf(ROUTES[id], { params, query: { ...query, expectedUser: this.#expectedUser() } });
  }

  /** Resolves when the response headers arrive. A later failure is an error of the body stream, and is not retried. */
  async download<Id extends OperationId>(id: Id, ...[input]: Arguments<Input<Id>>): Promise<Response> {
    return this.#request(id, input ?? {}, exchangeStreaming);
  }

  /** Every item of a list, a page at a time. `query.limit` is the size of the pages. */
  async *iterate<Id extends ListId>(id: Id, ...[input]: Arguments<Input<Id>>): AsyncGenerator<Item<Id>, void> {
    const call = (input ?? {}) as Call;
    let query: Call['query'] = { ...call.query, limit: call.query?.limit ?? LARGEST_PAGE };

    for (;;) {
      const { data, nextCursor } = (await this.#whole(id, { ...call, query })) as Page<Item<Id>>;
      yield* data;

      // The event feed always has a next cursor. At its end, it returns the cursor that it was given.
      if (nextCursor === null || nextCursor === (query.cursor ?? null)) return;
      query = { ...query, cursor: nextCursor };
    }
  }

  /** Resolves when the gateway has committed the document to disk. */
  async send(input: SendInput): Promise<Document> {
    const { body, size, onProgress, contentType, idempotencyKey = randomKey(), signal, ...query } = input;

    return this.#whole('sendDocument', { query, body, size, onProgress, contentType, idempotencyKey, signal });
  }

  /** What `send` would do with this input, and what looks wrong about it. Nothing is stored. */
  async checkSend(input: SendInput): Promise<SendCheck> {
    const answer: unknown = await this.send({ ...input, dryRun: true } as SendInput);

    return answer as SendCheck;
  }

  /**
   * Files a file, or each file of a ZIP, with no transport. A refused file does not reject: see each result's `outcome`.
   * After a retry, what the lost try filed is `known`.
   */
  async upload(input: UploadInput): Promise<UploadResults> {
    const { body, size, onProgress, contentType, signal, ...query } = input;
    const isZip = [query.filename, contentType, body instanceof Blob ? body.type : ''].some((text) =>
      /zip/i.test(text ?? ''),
    );
    const patience = { isRepeatable: true, graceMs: isZip ? ZIP_FILING_MS : 0 };

    return this.#whole('uploadFiles', { query, body, size, onProgress, contentType, signal, ...patience });
  }

  /**
   * Rejects with a `NotDeliveredError` if the document fails or is cancelled. It has no timeout: use the signal. The
   * document's `proof` says what was shown: `mail_server` is no receipt, and a bounce may still fail the document.
   */
  async waitForDelivery(id: string, { signal, onQueued }: WaitOptions = {}): Promise<Document> {
    for (let polls = 0; ; polls++) {
      const document = await this.#whole('getDocument', { params: { id }, signal, isPatient: polls > 0 });

      if (['delivered', 'received', 'filed'].includes(document.status)) return document;
      if (document.status !== 'queued') throw new NotDeliveredError(document);

      onQueued?.(document);
      await pause(Math.min(DELIVERY_POLL_MS.first * 2 ** polls, DELIVERY_POLL_MS.longest), signal);
    }
  }

  /** Follows the feed, through restarts of the gateway, until the signal ends it. */
  async *events({ cursor, companyId, type, signal }: EventOptions = {}): AsyncGenerator<ValijaEvent, void> {
    // The first request does not wait, so that a wrong URL or key is reported at once.
    for (let wait = 0; ; wait = EVENT_WAIT_SECONDS) {
      const query = { cursor, companyId, type: type?.toString(), wait, limit: LARGEST_PAGE };
      let page: Answer<'listEvents'>;

      try {
        page = await this.#whole('listEvents', { query, signal, isPatient: wait > 0 });

        // A gateway that is stopping answers at once with an empty page, so pause to avoid a busy loop.
        if (page.data.length === 0 && wait > 0) await pause(DELIVERY_POLL_MS.first, signal);
      } catch (error) {
        if (signal?.aborted) return;

        throw error;
      }

      for (const event of page.data) {
        if (signal?.aborted) return;

        yield event as ValijaEvent;
      }

      cursor = page.nextCursor;
    }
  }

  async #whole<Id extends OperationId>(id: Id, call: Call): Promise<Answer<Id>> {
    const answer = await this.#request(id, call, exchangeWhole);

    if (id === 'signOut') this.#signIn = undefined;
    if (answer instanceof Object && 'csrfToken' in answer) this.#signIn = answer as Schemas['SignIn'];

    return answer;
  }

  async #request<Value>(id: OperationId, call: Call, perform: (exchange: Exchange) => Promise<Value>): Promise<Value> {
    if (!Object.hasOwn(ROUTES, id)) throw new TypeError(`There is no operation "${id}".`);

    const { apiKey, retries: allowed = DEFAULT_RETRIES, onRetry } = this.#options;
    const { signal } = call;
    const { method, isPublic } = ROUTES[id];

    const isRepeatable = method === 'GET' || call.isRepeatable === true || call.idempotencyKey !== undefined;
    const retries = !isRepeatable ? 0 : call.isPatient && allowed > 0 ? Infinity : allowed;
    const attempt = (csrfToken?: string): Promise<Value> =>
      retrying({ retries, signal, onRetry }, () => perform(this.#exchangeOf(id, call, csrfToken)));

    if (apiKey !== undefined || method === 'GET' || isPublic) return attempt();

    const known = this.#signIn ?? (await this.#whole('getSignIn', { signal }));

    try {
      return await attempt(known.csrfToken);
    } catch (error) {
      if (!(error instanceof ValijaError) || error.code !== 'forbidden') throw error;

      // Another tab may have signed in again, which changes the CSRF token. Retry only if the user is still the same.
      const current = (await this.#request('getSignIn', { signal }, exchangeWhole)) as Schemas['SignIn'];
      if (current.csrfToken === known.csrfToken || current.user.id !== known.user.id) throw error;

      this.#signIn = current;

      return attempt(current.csrfToken);
    }
  }

  #expectedUser(): string | undefined {
    return this.#options.keepsUser ? this.#signIn?.user.id : undefined;
  }

  #exchangeOf(id: OperationId, call: Call, csrfToken: string | undefined): Exchange {
    const { apiKey, fetch, timeoutMs = DEFAULT_TIMEOUT_MS } = this.#options;
    const { body, size, onProgress, signal } = call;
    const route = ROUTES[id];

    const upload = route.takesBytes && { body: body as UploadBody, size, onProgress };
    if (upload && !isUploadBody(body))
      throw new TypeError('The body must be bytes, a Blob, a string, or a function that opens a stream.');

    const ownType = body instanceof Blob && body.type !== '' ? body.type : 'application/octet-stream';
    const headers = Object.entries({
      authorization: apiKey && `Bearer ${apiKey}`,
      'x-csrf-token': csrfToken,
      'x-expected-user': this.#expectedUser(),
      'idempotency-key': call.idempotencyKey,
      'content-type': upload ? (call.contentType ?? '') || ownType : body === undefined ? body : 'application/json',
    }).filter((header): header is [string, string] => header[1] !== undefined);

    return {
      baseUrl: this.url,
      path: pathOf(route, call),
      route,
      headers: Object.fromEntries(headers),
      json: upload || body === undefined ? undefined : JSON.stringify(body),
      upload,
      fetch,
      timeoutMs: timeoutMs + (call.graceMs ?? 0) + Number(call.query?.wait ?? 0) * 1000,
      signal,
    };
  }
}

interface Page<Each> {
  data: Each[];
  nextCursor: string | null;
}

/** A bare stream is refused, because a retry could not read it again. */
function isUploadBody(body: unknown): boolean {
  return (
    ['string', 'function'].includes(typeof body) ||
    body instanceof Blob ||
    body instanceof ArrayBuffer ||
    body instanceof Uint8Array
  );
}

/** `randomUUID` is missing from pages that are served over plain HTTP. */
function randomKey(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, '0')).join('');
}
