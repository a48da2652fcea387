import type { Language } from '../../../base/channels.js';
import type { Invoice } from '../../../invoice/invoice.js';
import type { OutgoingAttachment, OutgoingMail } from '../../../mail/index.js';
import { languageOf } from '../../../peers/mail/language.js';
import { newMessageId } from '../../../peers/mail/message-id.js';
import { AUTOMATIC_HEADERS } from '../../../peers/mail/notices.js';
import { areBouncesSeen, returnAddressesOf, type ReturnAddresses } from '../../../peers/mail/return-addresses.js';
import type { MailFacts } from '../../../peers/mail/sent-mail.js';
import type { QueueContext } from '../../../queue/context.js';
import type { BodyRef } from '../../../queue/documents/bodies.js';
import { getDocument } from '../../../queue/documents/documents.js';
import { findEnvelope, saveEnvelope } from '../../../queue/documents/envelopes.js';
import type { Store } from '../../../store/store.js';
import type { OutgoingDocument } from '../carrier.js';
import { attachmentsOf } from './mail-attachments.js';
import { linkForMail, type MailLink } from './mail-link.js';
import { mailTextOf } from './mail-text.js';
import type { OutgoingRoute } from './outgoing-route.js';

/** What a mail has attached. */
export type Form = 'with_copies' | 'original' | 'link_only';

interface Parts {
  route: OutgoingRoute;
  ref: BodyRef;
  recipient: string;
  messageId: string;
  language: Language;
  invoices: Invoice[];
  original: OutgoingAttachment;
  copies: OutgoingAttachment[];
  link: MailLink | undefined;
  returns: ReturnAddresses;
}

/** One try's mail for a document, and its record in the document's envelope. */
export class DocumentMail {
  readonly #store: Store;
  readonly #parts: Parts;

  private constructor(store: Store, parts: Parts) {
    this.#store = store;
    this.#parts = parts;
  }

  /** Every try has the Message-ID and the link of the first, unless the recipient has changed. */
  static async prepare(queue: QueueContext, route: OutgoingRoute, document: OutgoingDocument): Promise<DocumentMail> {
    const { store } = queue;
    const { peer, company, server } = route;
    const ref = { tenantId: company.tenantId, documentId: document.id };

    const stored = await getDocument(store, company.tenantId, document.id);
    const recipient = stored.peerAddress ?? peer.email;
    const invoices = stored.invoices ?? [];
    const language = languageOf(route);

    const facts = (await findEnvelope<MailFacts>(store, ref))?.facts;
    const earlier = facts?.recipient === recipient ? facts : undefined;

    return new DocumentMail(store, {
      ...{ route, ref, recipient, language, invoices },
      ...(await attachmentsOf(queue, ref, document, invoices, language)),
      messageId: earlier?.messageId ?? newMessageId(document.id, server.fromAddress),
      link: await linkForMail(store, route, { ...ref, recipient }, earlier),
      returns: await returnAddressesOf(store, company, server),
    });
  }

  get filename(): string {
    return this.#parts.original.filename;
  }

  /** Fullest first. */
  get forms(): Form[] {
    const { copies, link } = this.#parts;

    return [
      ...(copies.length > 0 ? ['with_copies' as const] : []),
      'original',
      ...(link ? ['link_only' as const] : []),
    ];
  }

  compose(form: Form): OutgoingMail {
    const { route, recipient, messageId, language, invoices, original, link, returns } = this.#parts;
    const { name } = route.company;
    const copies = this.#copiesIn(form);
    const isAttached = form !== 'link_only';

    return {
      envelopeFrom: returns.bounceTo,
      from: { address: route.server.fromAddress, name },
      to: { address: recipient },
      replyTo: returns.replyTo === null ? undefined : { address: returns.replyTo, name },
      messageId,
      headers: AUTOMATIC_HEADERS,
      attachments: isAttached ? [original, ...copies] : [],
      ...mailTextOf(language, {
        sender: name,
        invoices,
        filename: this.filename,
        isAttached,
        copies: copies.length,
        link,
      }),
    };
  }

  /** Call it before the first byte is sent, since a bounce or a retry needs the Message-ID. */
  async record(form: Form): Promise<void> {
    const { route, ref, recipient, messageId, link, returns } = this.#parts;

    const facts: MailFacts = {
      messageId,
      recipient,
      fromAddress: route.server.fromAddress,
      replyTo: returns.replyTo,
      server: route.server.owner,
      bouncesSeen: areBouncesSeen(returns, route.server),
      attached: form !== 'link_only',
      readingCopies: this.#copiesIn(form).length,
      guestLinkId: link?.id ?? null,
      sealedLink: link?.sealed,
    };

    await link?.save();
    await saveEnvelope(this.#store, ref, { facts, answer: null });
  }

  /** Once a server has the mail, only the link's hash need stay. It never throws: the mail would be sent again. */
  async forgetLink(): Promise<void> {
    const { sql, log } = this.#store;
    const { ref, link } = this.#parts;
    if (!link) return;

    await sql`update envelopes set facts = facts - 'sealedLink' where document_id = ${ref.documentId}`.catch(
      (error: unknown) => log.debug({ err: error, ...ref }, "A mail's link stays sealed in its envelope"),
    );
  }

  /** Has bounces go to the From address. Returns false if they did already. */
  stopRedirectingBounces(): boolean {
    const { returns, route } = this.#parts;
    const wasRedirected = returns.bounceTo !== route.server.fromAddress;

    returns.bounceTo = route.server.fromAddress;

    return wasRedirected;
  }

  #copiesIn(form: Form): OutgoingAttachment[] {
    return form === 'with_copies' ? this.#parts.copies : [];
  }
}
