import {
  encodedSizeOf,
  MAIL_LIMITS,
  MailServerError,
  type OutgoingMail,
  type SendOutcome,
  type SmtpTurn,
} from '../../../mail/index.js';
import { MailFault } from '../../../peers/mail/faults.js';
import type { Mailer, OutgoingServer } from '../../../peers/mail/mailer.js';
import { withoutSecrets } from '../../../peers/mail/message-id.js';
import { REFUSAL_CODES } from '../../../peers/mail/notices.js';
import type { QueueContext } from '../../../queue/context.js';
import type { LaneRun } from '../../lane-run.js';
import type { Answer, Carrier, OutgoingDocument } from '../carrier.js';
import { deliveryError } from '../delivery-error.js';
import { DocumentMail, type Form } from './document-mail.js';
import { readOutgoingRoute, type OutgoingRoute } from './outgoing-route.js';

/** Mails a lane's documents. It takes a new turn at the server for each, so that a long backlog holds up no other lane. */
export class MailCarrier implements Carrier {
  readonly #queue: QueueContext;
  readonly #mailer: Mailer;
  readonly #run: LaneRun;
  #turn: SmtpTurn | undefined;

  constructor(queue: QueueContext, mailer: Mailer, run: LaneRun) {
    this.#queue = queue;
    this.#mailer = mailer;
    this.#run = run;
  }

  /** Takes the turn for the first mail, or throws a `MailFault`. Until it returns, the documents can be cancelled. */
  async connect(): Promise<void> {
    const { tenantId } = this.#run.lease;
    const { server } = await this.#readRoute();

    // Before, to spare the server a connection; and after, since other lanes have sent while this one waited.
    await this.#mailer.rates.requireRoom(tenantId);
    await this.#turnAt(server);
    await this.#mailer.rates.requireRoom(tenantId);
  }

  async send(document: OutgoingDocument): Promise<Answer> {
    try {
      const route = await this.#readRoute();
      await this.#turnAt(route.server);

      const mail = await DocumentMail.prepare(this.#queue, route, document);

      return answerOf(await this.#sendCounted(mail, route.server), mail);
    } catch (error) {
      if (error instanceof MailFault)
        return { outcome: 'refused_for_now', error: deliveryError(error.code, error.message) };

      throw error;
    } finally {
      this.endTurn();
    }
  }

  endTurn(): void {
    this.#turn?.end();
    this.#turn = undefined;
  }

  #readRoute(): Promise<OutgoingRoute> {
    return readOutgoingRoute(this.#queue.store, this.#mailer, this.#run.lease.laneId);
  }

  async #turnAt(server: OutgoingServer): Promise<SmtpTurn> {
    if (this.#turn?.account !== server.account || !this.#turn.connection.isOpen) this.endTurn();

    return (this.#turn ??= await this.#mailer.takeTurn(server, this.#run.lease.tenantId, this.#run.signal));
  }

  /** A refused mail counts against the rate too, or a tenant could try out addresses without limit. */
  async #sendCounted(mail: DocumentMail, server: OutgoingServer): Promise<SendOutcome> {
    const { rates } = this.#mailer;
    const { tenantId } = this.#run.lease;
    let outcome: SendOutcome | undefined;

    await rates.take(tenantId);

    try {
      outcome = await this.#sendFullest(mail, server);
    } catch (error) {
      throw this.#mailer.explain(error, server);
    } finally {
      if (outcome?.kind !== 'taken' && outcome?.kind !== 'refused') await rates.giveBack(tenantId);
    }

    if (outcome.kind === 'taken') await mail.forgetLink();

    return outcome;
  }

  /** Sends the first of the mail's forms that is not too large. */
  async #sendFullest(mail: DocumentMail, server: OutgoingServer): Promise<SendOutcome> {
    let words = '';

    for (const form of mail.forms) {
      const outcome = await this.#sendForm(mail, form, server);
      if (outcome.kind !== 'too_large') return outcome;

      ({ words } = outcome);
    }

    return { kind: 'too_large', words };
  }

  async #sendForm(mail: DocumentMail, form: Form, server: OutgoingServer): Promise<SendOutcome> {
    const composed = mail.compose(form);
    const excess = await excessOf(composed);
    if (excess !== undefined) return { kind: 'too_large', words: excess };

    const { connection } = await this.#turnAt(server);
    await mail.record(form);

    // The lane may have been paused, or its peer changed, while the mail was being made.
    this.#run.signal.throwIfAborted();

    try {
      return await connection.send(composed);
    } catch (error) {
      // Many servers take only the account's own address as the envelope sender.
      const isSenderRefused = error instanceof MailServerError && error.code === 'sender';
      if (isSenderRefused && mail.stopRedirectingBounces()) return this.#sendForm(mail, form, server);

      throw error;
    }
  }
}

async function excessOf(mail: OutgoingMail): Promise<string | undefined> {
  const size = await encodedSizeOf(mail);

  return size > MAIL_LIMITS.sentBytes
    ? `The mail has ${size} bytes, and Valija sends up to ${MAIL_LIMITS.sentBytes}.`
    : undefined;
}

/** Some servers quote the Message-ID in their answer. */
function answerOf({ kind, words: raw }: SendOutcome, { filename }: DocumentMail): Answer {
  const words = withoutSecrets(raw);
  if (kind === 'taken') return { outcome: 'delivered', proof: { kind: 'mail_server', answer: Buffer.from(words) } };

  const message =
    kind === 'too_large'
      ? `${filename} is too large to mail. It would go as a link if the operator set VALIJA_PUBLIC_URL. ${words}`
      : words;

  return {
    outcome: kind === 'deferred' ? 'refused_for_now' : 'refused_for_good',
    error: deliveryError(REFUSAL_CODES[kind], message),
  };
}
