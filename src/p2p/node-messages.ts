import { RefusalError } from './errors.js';
import { readWholeBody } from './session/requests.js';
import type { Session } from './session/session.js';
import type { IncomingMessage, MessageHandler } from './session/types.js';

export interface NodeMessage extends Omit<IncomingMessage, 'body'> {
  data: Buffer;
  /** When it began to arrive, by this machine's clock. The wire carries no time of sending. */
  receivedAt: Date;
  /** Answer a request with `session.respond(messageId, …)`. */
  session: Session;
}

/** The message is acknowledged when this resolves. Throw a `RefusalError` to say why it is not. */
export type NodeMessageHandler = (message: NodeMessage) => unknown;

/** Passes whole messages to the handler, one after another. After a temporary failure, later messages fail too. */
export function oneAtATime(
  session: Promise<Session>,
  handler: NodeMessageHandler | undefined,
  maxBytes: number,
): MessageHandler {
  let previous: Promise<unknown> = Promise.resolve();

  return (message) => {
    const receivedAt = new Date();

    const handled = previous.then(async () => {
      if (!handler) throw new RefusalError('unavailable', 'This node takes no messages.');

      const { messageId, contentType, size, isRequest, document } = message;
      const data = await readWholeBody(message, maxBytes);
      await handler({ messageId, contentType, size, isRequest, document, data, receivedAt, session: await session });

      return undefined;
    });

    previous = handled.catch((error: unknown) => {
      if (!(error instanceof RefusalError && error.permanent && !error.fromPeer)) throw error;
    });

    // The session learns of the failure through `handled`. This only prevents an unhandled rejection.
    previous.catch(() => undefined);

    return handled;
  };
}
