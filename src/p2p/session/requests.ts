import { deferred, type Deferred } from '../../base/deferred.js';
import { RefusalError } from '../errors.js';
import type { IncomingMessage, MessageHandler } from './types.js';

export interface ResponseMessage {
  contentType: string;
  data: Buffer;
}

/** A message's body as one buffer. Refuses the message if it is larger than `maxBytes`. */
export async function readWholeBody({ body, size }: IncomingMessage, maxBytes: number): Promise<Buffer> {
  if (size > maxBytes) throw new RefusalError('too_large', `The receiver takes at most ${maxBytes} bytes a message.`);
  if (Buffer.isBuffer(body)) return body;

  const whole = Buffer.allocUnsafe(size);
  let filled = 0;

  for await (const chunk of body) filled += chunk.copy(whole, filled);

  return whole;
}

/** Requests that wait for their response. */
export class OpenRequests {
  readonly #maxBytes: number;
  readonly #open = new Map<number, Deferred<ResponseMessage>>();

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  has(messageId: number): boolean {
    return this.#open.has(messageId);
  }

  open(messageId: number): Promise<ResponseMessage> {
    const response = deferred<ResponseMessage>();

    // Prevents an unhandled rejection if the session ends before the caller awaits the response.
    response.promise.catch(() => undefined);
    this.#open.set(messageId, response);

    return response.promise;
  }

  forget(messageId: number): void {
    this.#open.delete(messageId);
  }

  /** Returns `undefined` if no request waits for this response. The session then treats it as an ordinary message. */
  handlerFor(messageId: number): MessageHandler | undefined {
    const response = this.#open.get(messageId);
    if (!response) return undefined;

    this.forget(messageId);

    return async (message) => {
      const data = readWholeBody(message, this.#maxBytes);
      data.then((bytes) => response.resolve({ contentType: message.contentType, data: bytes }), response.reject);
      await data;

      return undefined;
    };
  }

  rejectAll(error: Error): void {
    for (const response of this.#open.values()) response.reject(error);
  }
}
