import { once } from 'node:events';
import { Agent, request, type IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { pipeline } from 'node:stream/promises';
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

  /** It is handed sockets that are connected, and for HTTPS secured. */
  readonly #agent = new Agent({ keepAlive: true, maxSockets: 1, timeout: CHANNEL_LIMITS.idleMs });
  readonly #dial: () => Promise<Socket>;
  readonly #silenceMs: number;
  #socket: Socket | undefined;
  /** The socket is open, and the agent has not asked for it yet. */
  #isSpare = false;
  #isDestroyed = false;

  constructor(dial: () => Promise<Socket>, silenceMs: number) {
    this.#dial = dial;
    this.#silenceMs = silenceMs;

    const createConnection = (_options: object, callback: (error: Error | null, socket?: Socket) => void): void =>
      void this.#handOver().then(
        (socket) => callback(null, socket),
        (error: unknown) => callback(asError(error)),
      );
    Object.assign(this.#agent, { createConnection });
  }

  /** Whether the agent has the connection, and so will close it when it has idled long enough. */
  get isKeptAlive(): boolean {
    return this.#socket?.destroyed === false && !this.#isSpare;
  }

  /** Connects before there is a request, so that documents count as "may have been sent" only if the partner is there. */
  async open(): Promise<Socket> {
    if (this.#socket?.destroyed === false) return this.#socket;

    const socket = this.#isDestroyed ? undefined : await this.#dial();

    if (!socket || this.#isDestroyed) {
      socket?.destroy();
      throw gatewayStopping();
    }

    this.#socket = socket.once('close', () => this.onClose?.());
    this.#isSpare = true;

    return socket;
  }

  /** Rejects with a `LinkError`, or with what the body's source threw. */
  async request({ url, headers, body }: HttpRequest): Promise<HttpAnswer> {
    const abort = new AbortController();
    const { signal } = abort;

    const outgoing = request({
      agent: this.#agent,
      path: url.pathname + url.search,
      method: body ? 'POST' : 'GET',
      headers: { Host: url.host, ...headers },
      signal,
      // Some partners fold their headers, which the strict parser refuses, as undici's does. Leniency can smuggle
      // nothing here: the connection is one partner's, and carries one request at a time.
      insecureHTTPParser: true,
    });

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

    // A failure to write shows where the answer is awaited. One that comes after the answer does not matter.
    outgoing.on('error', () => undefined);
    if (body === undefined || Buffer.isBuffer(body)) outgoing.end(body);
    else pipeline(stream(body), outgoing).catch(() => undefined);

    try {
      const [response] = (await once(outgoing, 'response', { signal })) as [IncomingMessage];

      return { status: response.statusCode ?? 0, headers: response.headers, body: await readAnswer(url, response) };
    } catch (error) {
      throw signal.aborted ? signal.reason : linkErrorOf(url, error);
    } finally {
      clearTimeout(silence);
      if (!outgoing.writableEnded) outgoing.destroy();
    }
  }

  destroy(): void {
    this.#isDestroyed = true;
    this.#socket?.destroy();
  }

  async #handOver(): Promise<Socket> {
    if (!this.#isSpare) this.#socket?.destroy();

    const socket = await this.open();
    this.#isSpare = false;

    return socket;
  }
}

export function gatewayStopping(): LinkError {
  return new LinkError('gateway_unavailable', 'The gateway is stopping.');
}

async function readAnswer({ host }: URL, response: IncomingMessage): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;

  for await (const chunk of response as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > AS2_LIMITS.mdnBytes)
      throw new LinkError('protocol_error', `${host}: The answer has more than ${AS2_LIMITS.mdnBytes} bytes.`);

    chunks.push(chunk);
  }

  return Buffer.concat(chunks);
}

function linkErrorOf({ host }: URL, error: unknown): LinkError {
  if (error instanceof LinkError) return error;

  const isNotHttp = (error as NodeJS.ErrnoException).code?.startsWith('HPE_');

  return new LinkError(isNotHttp ? 'protocol_error' : 'connection_closed', `${host}: ${messageOf(error)}`);
}
