import { deferred, Signal, type Deferred } from '../../base/deferred.js';
import { ConnectionTimedOutError, ProtocolError } from '../errors.js';
import { SEND_WINDOW, SLOWEST_BYTES_PER_SECOND } from '../limits.js';
import type { DataAck, Progress } from '../wire/control.js';
import type { DocumentFields } from '../wire/data.js';
import { receiptIsSignedBy, type Receipt } from '../wire/receipt.js';
import type { Acknowledgement, SessionSettings } from './types.js';

const CHECKS_PER_TIMEOUT = 10;

interface Sent {
  size: number;
  document: DocumentFields | undefined;
  /** How much of a large body the peer has stored. */
  storedBytes: number;
  onProgress: ((bytes: number) => void) | undefined;
}

interface Waiting extends Sent {
  answer: Deferred<Acknowledgement>;
}

/** The send window: messages that are sent but not yet acknowledged, and the timeout for their acknowledgement. */
export class Unacknowledged {
  readonly changed = new Signal();

  readonly #settings: SessionSettings;
  readonly #onTimeout: (error: Error) => void;
  readonly #waiting = new Map<number, Waiting>();
  #bytes = 0;
  #progressAt = 0;
  #timeoutPauses = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(settings: SessionSettings, onTimeout: (error: Error) => void) {
    this.#settings = settings;
    this.#onTimeout = onTimeout;
  }

  get count(): number {
    return this.#waiting.size;
  }

  get isFull(): boolean {
    return this.#waiting.size >= SEND_WINDOW.messages || this.#bytes >= SEND_WINDOW.bytes;
  }

  has(messageId: number): boolean {
    return this.#waiting.has(messageId);
  }

  storedBytesOf(messageId: number): number | undefined {
    return this.#waiting.get(messageId)?.storedBytes;
  }

  add(messageId: number, sent: Sent): Promise<Acknowledgement> {
    const answer = deferred<Acknowledgement>();

    // Prevents an unhandled rejection if the sender ignores the answer. A sender that awaits it still gets the error.
    answer.promise.catch(() => undefined);

    if (this.#waiting.size === 0) this.noteProgress();
    this.#waiting.set(messageId, { answer, ...sent });
    this.#bytes += sent.size;
    this.#timer ??= setInterval(
      () => this.#checkDeadline(),
      this.#settings.timeouts.ackMs / CHECKS_PER_TIMEOUT,
    ).unref();

    return answer.promise;
  }

  /** An ack that matches nothing we sent is ignored. */
  acknowledge(ack: DataAck): void {
    const waiting = this.#waiting.get(ack.messageId);
    if (!waiting) return;

    const receipt = waiting.document && this.#verifiedReceipt(ack, waiting.document, waiting.size);
    this.#remove(ack.messageId, waiting);
    waiting.answer.resolve({ messageId: ack.messageId, receipt });
  }

  /** Only a step forward counts, so a peer cannot put off the timeout for ever. */
  noteStored({ messageId, bytes }: Progress): void {
    const waiting = this.#waiting.get(messageId);
    if (!waiting || bytes <= waiting.storedBytes || bytes > waiting.size) return;

    waiting.storedBytes = bytes;
    waiting.onProgress?.(bytes);
    this.noteProgress();
    this.changed.notify();
  }

  reject(messageId: number, error: Error): void {
    const waiting = this.#waiting.get(messageId);
    if (!waiting) return;

    this.#remove(messageId, waiting);
    waiting.answer.reject(error);
  }

  rejectAll(error: Error): void {
    clearInterval(this.#timer);

    for (const messageId of this.#waiting.keys()) this.reject(messageId, error);
  }

  noteProgress(): void {
    this.#progressAt = performance.now();
  }

  /** Suspends the acknowledgement timeout during a wait that is our doing, not the peer's. */
  async pauseTimeout<Value>(wait: Promise<Value>): Promise<Value> {
    this.#timeoutPauses++;

    try {
      return await wait;
    } finally {
      this.#timeoutPauses--;
      this.noteProgress();
    }
  }

  #verifiedReceipt(ack: DataAck, document: DocumentFields, size: number): Receipt {
    const { local, remote } = this.#settings.link;
    if (!ack.receipt) throw new ProtocolError(`The acknowledgement of ${document.id} has no receipt.`);

    if (ack.firstId !== undefined && !document.origin?.sealedKey.length) {
      throw new ProtocolError(`The acknowledgement of ${document.id} names another id, though it has no key.`);
    }

    const receipt = {
      senderDeviceId: local.deviceId,
      receiverDeviceId: remote.deviceId,
      documentId: ack.firstId ?? document.id,
      sha256: document.sha256,
      size,
      storedAt: ack.receipt.storedAt,
      signature: ack.receipt.signature,
    };

    if (!receiptIsSignedBy(receipt, remote.publicKey)) {
      throw new ProtocolError(`The receipt for ${document.id} does not verify.`);
    }

    return receipt;
  }

  #remove(messageId: number, waiting: Waiting): void {
    this.#waiting.delete(messageId);
    this.#bytes -= waiting.size;
    this.noteProgress();
    this.changed.notify();
  }

  #checkDeadline(): void {
    const oldest = this.#waiting.values().next().value;

    if (!oldest) {
      clearInterval(this.#timer);
      this.#timer = undefined;

      return;
    }

    // Allow time for the oldest message to cross the slowest link: we cannot see its progress through network buffers.
    const transitMs = (Math.min(oldest.size, SEND_WINDOW.bytes) / SLOWEST_BYTES_PER_SECOND) * 1000;
    const allowedMs = this.#settings.timeouts.ackMs + transitMs;

    if (this.#timeoutPauses === 0 && performance.now() - this.#progressAt > allowedMs) {
      this.#onTimeout(new ConnectionTimedOutError(`No acknowledgement came for ${Math.round(allowedMs / 1000)} s.`));
    }
  }
}
