import { createHmac } from 'node:crypto';
import { isIP } from 'node:net';
import type { Agent, buildConnector, Dispatcher } from 'undici';
import { asError } from '../../base/errors.js';
import { printable, textOfFirstBytes } from '../../base/text.js';
import { hostOf } from '../../outbound/address-guard.js';
import { explained } from '../../outbound/errors.js';
import { OUTBOUND_LIMITS } from '../../outbound/limits.js';
import type { Outbound } from '../../outbound/outbound.js';
import { guardedLookup } from '../../p2p/transport/guarded-lookup.js';

const MAX_ANSWER_BYTES = 64 * 1024;
const KEPT_ANSWER_BYTES = 1024;
const MAX_ERROR_LENGTH = 500;

export interface Endpoint {
  url: URL;
  /** The signing secret and, for a day after each rotation, the one that it replaced. */
  secrets: Buffer[];
  headers: Record<string, string>;
}

export interface Answer {
  statusCode?: number;
  /** Why no status came. */
  error?: string;
  /** The start of the answer's body. */
  response?: string;
  retryAfter?: string;
}

/** Makes signed calls as Standard Webhooks describes them. It follows no redirect. */
export class WebhookClient {
  readonly #outbound: Outbound;
  readonly #userAgent: string;
  readonly #timeoutMs: number;
  /** Created at the first call, since undici is large to load and many gateways make no calls. */
  #agent: Promise<Agent> | undefined;
  #isClosed = false;

  constructor(outbound: Outbound, version: string, timeoutMs: number) {
    this.#timeoutMs = timeoutMs;
    this.#outbound = outbound;
    this.#userAgent = `Valija/${version}`;
  }

  get isClosed(): boolean {
    return this.#isClosed;
  }

  /** Why an endpoint may not be called at all. A name is checked later, on each address that it resolves to. */
  refusalOf(url: URL): string | undefined {
    return isIP(hostOf(url)) === 0 ? undefined : this.#outbound.guard(hostOf(url))?.message;
  }

  async call({ url, secrets, headers: custom }: Endpoint, id: string, body: Buffer): Promise<Answer> {
    if (this.#isClosed) return { error: 'The gateway is stopping.' };

    const agent = await (this.#agent ??= this.#openAgent());
    const timestamp = String(Math.floor(Date.now() / 1000));
    const sign = (secret: Buffer): string =>
      `v1,${createHmac('sha256', secret).update(`${id}.${timestamp}.`).update(body).digest('base64')}`;

    const headers = Object.assign({}, custom, {
      'content-type': 'application/json',
      'user-agent': this.#userAgent,
      'webhook-id': id,
      'webhook-timestamp': timestamp,
      'webhook-signature': secrets.map(sign).join(' '),
    });

    return new Promise((resolve) => {
      const request = { origin: url.origin, path: url.pathname + url.search, method: 'POST', headers, body };

      agent.dispatch(request, answerHandler(this.#timeoutMs, resolve));
    });
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await (await this.#agent)?.destroy();
  }

  async #openAgent(): Promise<Agent> {
    const { Agent } = await import('undici');
    if (this.#outbound.proxy) return new Agent({ connect: connectorOf(this.#outbound) });

    // Without a proxy, undici's own connector is used, since it resumes TLS sessions.
    const { guard, secureContext } = this.#outbound;

    return new Agent({ connect: { lookup: guardedLookup(guard), timeout: OUTBOUND_LIMITS.connectMs, secureContext } });
  }
}

function connectorOf(outbound: Outbound): buildConnector.connector {
  return ({ protocol, host, hostname }, callback) => {
    outbound.connect(new URL(`${protocol}//${host ?? hostname}`)).then(
      (socket) => callback(null, socket),
      (error: unknown) => callback(asError(error), null),
    );
  };
}

/** Only the status decides. The body is read, up to a limit, to record its start and to reuse the connection. */
function answerHandler(timeoutMs: number, resolve: (answer: Answer) => void): Dispatcher.DispatchHandler {
  const answer: Answer = {};
  const kept: Buffer[] = [];
  let timer: NodeJS.Timeout | undefined;
  let answerBytes = 0;

  const finish = (): void => {
    clearTimeout(timer);
    if (answerBytes > 0) answer.response = storableText(textOfFirstBytes(Buffer.concat(kept), KEPT_ANSWER_BYTES));

    resolve(answer);
  };

  return {
    onRequestStart(controller) {
      clearTimeout(timer);
      timer = setTimeout(() => controller.abort(new Error(`No answer within ${timeoutMs / 1000} s.`)), timeoutMs);
    },
    onResponseStart(_controller, statusCode, headers) {
      if (statusCode >= 200) Object.assign(answer, { statusCode, retryAfter: headers['retry-after']?.toString() });
    },
    onResponseData(controller, chunk) {
      if (answerBytes < KEPT_ANSWER_BYTES) kept.push(chunk);

      answerBytes += chunk.length;
      if (answerBytes > MAX_ANSWER_BYTES) controller.abort(new Error('The answer is too long.'));
    },
    onResponseEnd: finish,
    onResponseError(_controller, error) {
      if (answer.statusCode === undefined) answer.error = printable(explained(error), MAX_ERROR_LENGTH);

      finish();
    },
  };
}

function storableText(text: string): string {
  return text
    .split(/\r?\n/)
    .map((line) => printable(line.replaceAll('\t', ' ')))
    .join('\n');
}
