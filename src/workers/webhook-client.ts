import { createHmac } from 'node:crypto';
import { isIP } from 'node:net';
import { Agent, type Dispatcher } from 'undici';
import { messageOf } from '../p2p/errors.js';
import { guardedLookup, type AddressGuard } from '../p2p/transport/guarded-lookup.js';
import { printable } from '../store/text.js';
import { hostOf } from '../store/webhook-guard.js';

const CONNECT_TIMEOUT_MS = 10_000;
const CALL_TIMEOUT_MS = 30_000;
const MAX_ANSWER_BYTES = 64 * 1024;
const MAX_ERROR_LENGTH = 500;

export interface Endpoint {
  url: URL;
  secret: Buffer;
}

export interface Answer {
  statusCode?: number;
  /** Why no status came. */
  error?: string;
}

/** Makes signed calls as Standard Webhooks describes them. It follows no redirect. */
export class WebhookClient {
  readonly #guard: AddressGuard;
  readonly #agent: Agent;
  readonly #userAgent: string;

  constructor(guard: AddressGuard, version: string) {
    this.#guard = guard;
    this.#agent = new Agent({ connect: { lookup: guardedLookup(guard), timeout: CONNECT_TIMEOUT_MS } });
    this.#userAgent = `Valija/${version}`;
  }

  /** Why an endpoint may not be called at all. A name is checked later, on each address that it resolves to. */
  refusalOf({ url }: Endpoint): string | undefined {
    return isIP(hostOf(url)) === 0 ? undefined : this.#guard(hostOf(url))?.message;
  }

  call({ url, secret }: Endpoint, id: string, body: Buffer): Promise<Answer> {
    const timestamp = String(Math.floor(Date.now() / 1000));
    const signature = createHmac('sha256', secret).update(`${id}.${timestamp}.`).update(body).digest('base64');

    const headers = {
      'content-type': 'application/json',
      'user-agent': this.#userAgent,
      'webhook-id': id,
      'webhook-timestamp': timestamp,
      'webhook-signature': `v1,${signature}`,
    };

    return new Promise((resolve) => {
      const request = { origin: url.origin, path: url.pathname + url.search, method: 'POST', headers, body };

      this.#agent.dispatch(request, answerHandler(resolve));
    });
  }

  async close(): Promise<void> {
    await this.#agent.destroy();
  }
}

/** The status decides. The answer's body is read only to keep the connection, and only within bounds. */
function answerHandler(resolve: (answer: Answer) => void): Dispatcher.DispatchHandler {
  let timer: NodeJS.Timeout | undefined;
  let statusCode: number | undefined;
  let answerBytes = 0;

  return {
    onRequestStart(controller) {
      clearTimeout(timer);
      timer = setTimeout(
        () => controller.abort(new Error(`No answer within ${CALL_TIMEOUT_MS / 1000} s.`)),
        CALL_TIMEOUT_MS,
      );
    },
    onResponseStart(_controller, status) {
      if (status >= 200) statusCode = status;
    },
    onResponseData(controller, chunk) {
      answerBytes += chunk.length;
      if (answerBytes > MAX_ANSWER_BYTES) controller.abort(new Error('The answer is too long.'));
    },
    onResponseEnd() {
      clearTimeout(timer);
      resolve({ statusCode });
    },
    onResponseError(_controller, error) {
      clearTimeout(timer);
      resolve(statusCode === undefined ? { error: printable(messageOf(error), MAX_ERROR_LENGTH) } : { statusCode });
    },
  };
}
