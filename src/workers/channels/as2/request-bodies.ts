import { Budget } from '../../../base/budget.js';
import { messageOf } from '../../../base/errors.js';
import { FairQueue } from '../../../base/fair-queue.js';
import { Problem } from '../../../base/problem.js';
import type { EndpointCall } from '../../../peers/channel-endpoint.js';
import { CHANNEL_LIMITS } from './limits.js';

const { bodyGrowth, bodyMs, small, largeBodies } = CHANNEL_LIMITS;

/** Reads bodies whole, since nothing of a message can be trusted before its end, and bounds the memory that they hold. */
export class RequestBodies {
  readonly #maxBytes: number;
  readonly #memory = new Budget(largeBodies.bytes);
  readonly #turns = new FairQueue(Infinity, largeBodies.perTenant);

  constructor(maxDocumentBytes: number) {
    this.#maxBytes = Math.ceil(maxDocumentBytes * bodyGrowth.factor) + bodyGrowth.bytes;
  }

  /** The body's memory counts until `work` is done, even if the caller has left by then. */
  async use<Result>(call: EndpointCall, tenantId: string, work: (body: Buffer) => Promise<Result>): Promise<Result> {
    const releases: (() => void)[] = [];

    // Pages that are never written take no memory, so a body of unknown length can have room for the largest.
    const allocate = async (bytes: number): Promise<Buffer> => {
      releases.push(await call.waitForTurn((signal) => this.#turns.take(tenantId, signal)));
      releases.push(await call.waitForTurn((signal) => this.#memory.reserve(bytes, signal)));

      return Buffer.allocUnsafeSlow(bytes);
    };

    try {
      return await work(await this.#read(call, allocate));
    } finally {
      for (const release of releases) release();
    }
  }

  async #read(call: EndpointCall, allocate: (bytes: number) => Promise<Buffer>): Promise<Buffer> {
    const { 'content-length': stated, 'content-encoding': encoding = '' } = call.headers;
    const most = stated === undefined ? this.#maxBytes : Number(stated);
    if (most > this.#maxBytes) throw this.#tooLarge();

    if (/gzip|deflate|compress|br|zstd/i.test(encoding)) {
      throw new Problem('unsupported_media_type', "Content-Encoding is not taken. Use AS2's own compression.");
    }

    const deadlineMs = performance.now() + bodyMs;
    const first: Buffer[] = [];
    let large: Buffer | undefined;
    let size = 0;

    for await (const chunk of chunksOf(call)) {
      if (size + chunk.length > most) throw this.#tooLarge();
      if (performance.now() > deadlineMs)
        throw new Problem('request_timeout', `A message must arrive within ${bodyMs / 1000} s.`);

      if (!large && size + chunk.length > small.bodyBytes) {
        large = await allocate(most);
        Buffer.concat(first.splice(0)).copy(large);
      }

      if (large) chunk.copy(large, size);
      else first.push(chunk);
      size += chunk.length;
    }

    return large?.subarray(0, size) ?? Buffer.concat(first);
  }

  #tooLarge(): Problem {
    const limit = this.#maxBytes;

    return new Problem('too_large', `A message may have at most ${limit} bytes.`, { facts: { limit } });
  }
}

/** Leaving the loop early keeps the connection open, so that the refusal can be sent. */
async function* chunksOf(call: EndpointCall): AsyncGenerator<Buffer> {
  try {
    yield* call.openBody().iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>;
  } catch (error) {
    throw new Problem('malformed_request', `The body broke off: ${messageOf(error)}`);
  }
}
