import type { Socket } from 'node:net';
import type { Client } from 'undici';
import { AS2_LIMITS, sizeOf, slicesOf, type Bytes, type HttpHeaders } from '../../../as2/index.js';
import { asError, messageOf } from '../../../base/errors.js';
import { printable, textOfFirstBytes } from '../../../base/text.js';
import { LinkError } from './dial.js';
import { CHANNEL_LIMITS } from './limits.js';

const QUOTED_BYTES = 300;

export interface HttpAnswer {
  status: number;
  headers: HttpHeaders;
  body: Buffer;
}

export interface HttpRequest {
  url: URL;
  headers: Record<string, string>;
  /** Without one, it is a GET. With one, the headers must state its length. */
  body?: Bytes;
}

export function isSuccess({ status }: HttpAnswer): boolean {
  return status >= 200 && status < 300;
}

export function describeAnswer({ status, body }: HttpAnswer): string {
  const words = printable(textOfFirstBytes(body, QUOTED_BYTES).replace(/\s+/g, ' ').trim());

  return `The partner answered HTTP ${status}${words === '' ? '.' : `: ${words}`}`;
}

/** One HTTP connection to a partner, which is opened again whenever it has closed. It follows no redirect. */
export class Link {
  /** Called when the connection closes. */
  onClose: (() => void) | undefined;

  readonly #client: Client;
  readonly #dial: () => Promise<Socket>;
  readonly #silenceMs: number;
  #socket: Socket | undefined;
  /** The socket is open, and undici has not asked for it yet. */
  #isSpare = false;

  constructor(client: (options: Client.Options) => Client, dial: () => Promise<Socket>, silenceMs: number) {
    this.#dial = dial;
    this.#silenceMs = silenceMs;

    this.#client = client({
      headersTimeout: 0,
      bodyTimeout: 0,
      maxResponseSize: AS2_LIMITS.mdnBytes,
      connect: (_options, callback) =>
        void this.#handOver().then(
          (socket) => callback(null, socket),
          (error: unknown) => callback(asError(error), null),
        ),
    });
  }

  /** Whether undici keeps the connection alive, and will close it when it has idled long enough. */
  get isKeptAlive(): boolean {
    return this.#socket?.destroyed === false && !this.#isSpare;
  }

  /** Connects before there is a request, which undici cannot. */
  async open(): Promise<Socket> {
    if (this.#socket?.destroyed === false) return this.#socket;

    const socket = await this.#dial();
    if (this.#client.destroyed) socket.destroy();

    this.#socket = socket.once('close', () => this.onClose?.());
    this.#isSpare = true;

    return socket;
  }

  /** Rejects with a `LinkError`, or with what the body's source threw. */
  async request({ url, headers, body }: HttpRequest): Promise<HttpAnswer> {
    const abort = new AbortController();
    const waitMs = this.#silenceMs + (body ? sizeOf(body) : 0) * CHANNEL_LIMITS.answerMsPerByte;
    const silence = setTimeout(() => {
      abort.abort(new LinkError('timed_out', `${url.host}: No whole answer within ${Math.round(waitMs / 1000)} s.`));
    }, waitMs);

    async function* stream(source: Bytes): AsyncGenerator<Buffer> {
      try {
        for await (const slice of slicesOf(source)) {
          silence.refresh();
          yield slice;
        }
      } catch (error) {
        abort.abort(error);
        throw error;
      }
    }

    try {
      const response = await this.#client.request({
        path: url.pathname + url.search,
        method: body ? 'POST' : 'GET',
        headers,
        // undici takes any async iterable, though its types name only streams.
        body: (body === undefined || Buffer.isBuffer(body) ? body : stream(body)) as Buffer | undefined,
        signal: abort.signal,
      });

      return {
        status: response.statusCode,
        headers: response.headers,
        body: Buffer.from(await response.body.arrayBuffer()),
      };
    } catch (error) {
      throw abort.signal.aborted ? abort.signal.reason : linkErrorOf(url, error);
    } finally {
      clearTimeout(silence);
    }
  }

  async destroy(): Promise<void> {
    this.#socket?.destroy();
    await this.#client.destroy();
  }

  async #handOver(): Promise<Socket> {
    if (!this.#isSpare) this.#socket?.destroy();

    const socket = await this.open();
    this.#isSpare = false;

    return socket;
  }
}

function linkErrorOf({ host }: URL, error: unknown): LinkError {
  if (error instanceof LinkError) return error;

  const { code, name } = error as NodeJS.ErrnoException;
  if (code === 'UND_ERR_RES_EXCEEDED_MAX_SIZE') {
    return new LinkError('protocol_error', `${host}: The answer has more than ${AS2_LIMITS.mdnBytes} bytes.`);
  }

  return new LinkError(
    name === 'HTTPParserError' ? 'protocol_error' : 'connection_closed',
    `${host}: ${messageOf(error)}`,
  );
}
