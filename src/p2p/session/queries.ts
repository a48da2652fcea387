import { deferred, Signal, type Deferred } from '../../base/deferred.js';
import { InvalidConfigurationError, ProtocolError, RefusalError } from '../errors.js';
import { OPEN_QUERIES } from '../limits.js';
import { FrameType } from '../wire/frame.js';
import { PayloadReader, str8, u32 } from '../wire/payload.js';
import type { FrameWriter } from './frame-writer.js';
import { packFrame } from './packing.js';
import type { SessionSettings } from './types.js';

const ANSWERED = Buffer.of(0);
const REFUSED = Buffer.of(1);

/** QUERY and ANSWER: small questions beside the stream of documents. They are stored nowhere, and keep no order. */
export class Queries {
  readonly #settings: SessionSettings;
  readonly #writer: FrameWriter;
  readonly #closing: AbortSignal;
  readonly #asked = new Map<number, Deferred<Buffer>>();
  readonly #changed = new Signal();
  #answering = 0;

  constructor(settings: SessionSettings, writer: FrameWriter, closing: AbortSignal) {
    this.#settings = settings;
    this.#writer = writer;
    this.#closing = closing;

    closing.addEventListener('abort', () => {
      for (const answer of this.#asked.values()) answer.reject(closing.reason);
      this.#changed.notify();
    });
  }

  /** Whether both sides have a feature that uses queries, as all but `origin` and `packed` do. */
  get areKnown(): boolean {
    return [...this.#settings.features].some((feature) => feature !== 'origin' && feature !== 'packed');
  }

  /** Resolves to the answer. Rejects with a `RefusalError` if the peer gives none, or when the session ends. */
  async ask(name: string, question: Buffer): Promise<Buffer> {
    if (!this.areKnown) throw new InvalidConfigurationError('This peer takes no queries.');

    while (this.#asked.size >= OPEN_QUERIES && !this.#closing.aborted) await this.#changed.wait();
    this.#closing.throwIfAborted();

    let id = 1;
    while (this.#asked.has(id)) id++;

    const answer = deferred<Buffer>();
    this.#asked.set(id, answer);
    this.#writer.writeControl(
      packFrame(this.#settings, FrameType.query, Buffer.concat([u32(id), str8(name), question])),
    );

    return answer.promise;
  }

  receive(type: number, payload: Buffer): void {
    if (type === FrameType.query) this.#receiveQuery(payload);
    else this.#receiveAnswer(payload);
  }

  /** An answer that matches no query is ignored. */
  #receiveAnswer(payload: Buffer): void {
    const reader = new PayloadReader(payload, 'ANSWER');
    const id = reader.u32();
    const isRefused = reader.u8() !== ANSWERED[0];
    const answer = this.#asked.get(id);

    this.#asked.delete(id);
    this.#changed.notify();

    if (isRefused)
      answer?.reject(new RefusalError('unavailable', 'The peer did not answer a query.', { fromPeer: true }));
    else answer?.resolve(reader.rest());
  }

  #receiveQuery(payload: Buffer): void {
    if (this.#answering >= OPEN_QUERIES) throw new ProtocolError(`More than ${OPEN_QUERIES} queries are open.`);

    const reader = new PayloadReader(payload, 'QUERY');
    void this.#answer(reader.u32(), reader.str8(), reader.rest());
  }

  async #answer(id: number, name: string, question: Buffer): Promise<void> {
    this.#answering++;

    // The handler's error is its own to log. The peer learns only that it gets no answer.
    const answer = await this.#settings.onQuery?.(name, question).catch(() => undefined);
    const payload = Buffer.concat(answer ? [u32(id), ANSWERED, answer] : [u32(id), REFUSED]);
    const frame = packFrame(this.#settings, FrameType.answer, payload);

    // A limiter rejects only when the session is closing, and then nobody waits for the answer.
    await Promise.allSettled(this.#settings.sendLimiters.map((limiter) => limiter.take(frame.length, this.#closing)));

    this.#answering--;
    this.#writer.writeControl(frame);
  }
}
