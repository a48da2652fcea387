import { Signal } from '../../base/deferred.js';
import { RefusalError } from '../errors.js';
import { PIECE_BYTES, RECEIVE_WINDOW } from '../limits.js';
import { encodeDataAck, encodeError, encodeProgress, type DataAck, type Progress } from '../wire/control.js';
import type { DocumentFields } from '../wire/data.js';
import { OriginChecker } from '../wire/origin.js';
import { receiptIsSignedBy, signReceipt, type ReceiptFacts } from '../wire/receipt.js';
import type { FrameWriter } from './frame-writer.js';
import type { IncomingMessage, Link, MessageHandler, StoredMessage } from './types.js';

export interface DispatcherHooks {
  handlerFor(message: IncomingMessage, flags: number): MessageHandler;
  /** A message was refused temporarily. The session must accept nothing after it, or the order would break. */
  onTemporaryRefusal(refusal: RefusalError): void;
}

/** The receive window: runs the handler for each message, and answers with DATA_ACK or ERROR. */
export class Dispatcher {
  readonly #link: Link;
  readonly #writer: FrameWriter;
  readonly #hooks: DispatcherHooks;
  readonly #changed = new Signal();
  #origins: OriginChecker | undefined;
  #running = 0;
  #bytes = 0;

  constructor(link: Link, writer: FrameWriter, hooks: DispatcherHooks) {
    this.#link = link;
    this.#writer = writer;
    this.#hooks = hooks;
  }

  get isIdle(): boolean {
    return this.#running === 0;
  }

  get isFull(): boolean {
    return this.#running >= RECEIVE_WINDOW.messages || this.#bytes >= RECEIVE_WINDOW.bytes;
  }

  async waitForRoom(): Promise<void> {
    while (this.isFull) await this.#changed.wait();
  }

  async waitUntilIdle(): Promise<void> {
    while (!this.isIdle) await this.#changed.wait();
  }

  dispatch(message: IncomingMessage, flags: number, onAnswered?: () => void): void {
    void this.#run(message, this.#hooks.handlerFor(message, flags), onAnswered);
  }

  reportProgress(progress: Progress): void {
    this.#writer.writeControl(encodeProgress(progress));
  }

  refuse(messageId: number, refusal: RefusalError): void {
    this.#writer.writeControl(encodeError(messageId, refusal));

    if (!refusal.permanent) this.#hooks.onTemporaryRefusal(refusal);
  }

  async #run(message: IncomingMessage, handler: MessageHandler, onAnswered?: () => void): Promise<void> {
    const heldBytes = Buffer.isBuffer(message.body) ? message.size : PIECE_BYTES;
    this.#running++;
    this.#bytes += heldBytes;

    try {
      this.#checkSignatures(message);

      const result = await handler(message);
      this.#writer.writeControl(encodeDataAck(this.#ackFor(message, result ?? { storedAt: new Date() })));
    } catch (error) {
      this.refuse(message.messageId, asRefusal(error));
    } finally {
      this.#running--;
      this.#bytes -= heldBytes;
      this.#changed.notify();
      onAnswered?.();
    }
  }

  #checkSignatures({ document, size, contentType }: IncomingMessage): void {
    if (!document) return;

    const { local, remote } = this.#link;
    const { origin, firstReceipt, filename, replyTo } = document;
    const facts = receiptFactsOf(this.#link, document, size);

    if (origin) {
      this.#origins ??= new OriginChecker(remote.publicKey);

      if (!this.#origins.isSigned({ contentType, filename, replyTo, ...facts, ...origin })) {
        throw new RefusalError('rejected', "The sender's signature does not verify.");
      }
    }

    if (firstReceipt && !receiptIsSignedBy({ ...facts, ...firstReceipt }, local.publicKey)) {
      throw new RefusalError('rejected', 'The receipt that came with the document was not given here.');
    }
  }

  #ackFor({ messageId, document, size }: IncomingMessage, { storedAt, signature, firstId }: StoredMessage): DataAck {
    if (!document) return { messageId };

    if (signature) return { messageId, firstId, receipt: { storedAt, signature } };

    const facts = { storedAt, ...receiptFactsOf(this.#link, document, size), documentId: firstId ?? document.id };

    return { messageId, firstId, receipt: { storedAt, signature: signReceipt(facts, this.#link.local) } };
  }
}

/** What the receipt of a document that arrives over this link says, but for its time. */
export function receiptFactsOf(
  link: Link,
  { id, sha256 }: DocumentFields,
  size: number,
): Omit<ReceiptFacts, 'storedAt'> {
  return { senderDeviceId: link.remote.deviceId, receiverDeviceId: link.local.deviceId, documentId: id, sha256, size };
}

/** An unexpected error's text is kept only as the `cause`, so that internal details are not sent to the peer. */
function asRefusal(error: unknown): RefusalError {
  if (error instanceof RefusalError && !error.fromPeer) return error;

  return new RefusalError('unavailable', 'The receiver cannot take messages right now.', { cause: error });
}
