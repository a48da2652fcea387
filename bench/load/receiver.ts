import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { asError } from '../../src/base/errors.js';
import { freePort } from '../../test/support/free-port.js';
import { USUAL_CARGO, type Arrival, type Cargo } from './cargo.js';

/** Longer than any pause between rounds, so that no contender writes to a connection that is just closing. */
const KEEP_ALIVE_MS = 30 * 60 * 1000;

interface WebhookBody {
  data?: { contentBase64?: unknown; filename?: unknown; invoices?: { number?: unknown }[] };
}

export interface Expectation {
  firstSerial: number;
  /** Resolves to the time at which the last document arrived. Rejects at the first bad call. */
  complete: Promise<number>;
}

interface Batch {
  firstSerial: number;
  seen: Uint8Array;
  arrived: number;
  onArrival: ((arrived: number) => void) | undefined;
  resolve(at: number): void;
  reject(error: Error): void;
}

/** The webhook endpoint of every contender. It checks each body, and that each document comes. */
export class Receiver {
  /** Calls for a document that had come already. Webhooks are at least once, so they are counted and not refused. */
  repeats = 0;

  readonly url: string;

  readonly #server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, (request, response) => {
    this.#answer(request, response);
  });
  #awaited: Batch | undefined;
  #cargo: Cargo = USUAL_CARGO;
  #nextSerial = 0;
  #failure: Error | undefined;

  private constructor(port: number) {
    this.url = `http://127.0.0.1:${port}/webhook`;
  }

  static async start(): Promise<Receiver> {
    const port = await freePort();
    const receiver = new Receiver(port);
    await once(receiver.#server.listen(port, '127.0.0.1'), 'listening');

    return receiver;
  }

  /** Hands out the next `count` serial numbers, and waits for their documents. */
  expect(count: number, onArrival?: (arrived: number) => void, cargo = USUAL_CARGO): Expectation {
    const firstSerial = this.#nextSerial;
    this.#nextSerial += count;
    this.#cargo = cargo;

    const complete = new Promise<number>((resolve, reject) => {
      this.#awaited = { firstSerial, seen: new Uint8Array(count), arrived: 0, onArrival, resolve, reject };
    });

    return { firstSerial, complete };
  }

  /** Reports a bad call that came while no document was awaited, and so rejected no `Expectation`. */
  throwIfFailed(): void {
    if (this.#failure) throw this.#failure;
  }

  async stop(): Promise<void> {
    const closed = once(this.#server.close(), 'close');
    this.#server.closeAllConnections();

    await closed;
  }

  #answer(request: IncomingMessage, response: ServerResponse): void {
    const chunks: Buffer[] = [];

    request.on('data', (chunk: Buffer) => chunks.push(chunk));
    request.on('end', () => {
      try {
        this.#record(this.#cargo.check(arrivalOf(Buffer.concat(chunks))));
        response.statusCode = 204;
      } catch (error) {
        this.#failure ??= asError(error);
        this.#awaited?.reject(this.#failure);
        response.statusCode = 400;
      }

      response.end();
    });
  }

  #record(serial: number): void {
    const awaited = this.#awaited;
    if (!awaited || serial >= this.#nextSerial) throw new Error(`Document ${serial} arrived, and was never sent.`);

    const index = serial - awaited.firstSerial;

    if (index < 0 || awaited.seen[index] === 1) {
      this.repeats++;
      return;
    }

    awaited.seen[index] = 1;
    awaited.arrived++;
    awaited.onArrival?.(awaited.arrived);

    if (awaited.arrived === awaited.seen.length) awaited.resolve(performance.now());
  }
}

function arrivalOf(body: Buffer): Arrival {
  const { contentBase64, filename, invoices } = (JSON.parse(body.toString()) as WebhookBody).data ?? {};
  if (typeof contentBase64 !== 'string') throw new Error('A webhook call has no data.contentBase64.');

  return { content: Buffer.from(contentBase64, 'base64'), filename, invoiceNumber: invoices?.[0]?.number };
}
