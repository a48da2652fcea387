import type { Attachment, ReceivedMail } from '../../../../mail/index.js';
import type { QueueContext } from '../../../../queue/context.js';
import { NOT_AN_INVOICE, type Findings } from '../../../../queue/documents/invoice-rows.js';
import { dropFile, stageFile, type StagedFile } from '../../../../queue/filing/staged-file.js';
import type { Mailbox } from '../../../../store/generated/client.js';

export interface Intake {
  queue: QueueContext;
  maxDocumentBytes: number;
  signal: AbortSignal;
}

const UNREAD: Findings = { invoices: [], reason: NOT_AN_INVOICE };

/** A mail's files. Sorting reads them all, and keeps them staged for the step that stores each. */
export class StagedAttachments {
  readonly attachments: Attachment[];

  readonly #intake: Intake;
  readonly #tenantId: string;
  readonly #sender: string;
  readonly #staged = new Map<number, StagedFile>();

  constructor(intake: Intake, { tenantId }: Mailbox, { attachments, from }: ReceivedMail) {
    this.attachments = attachments.filter(({ bytes }) => bytes.length > 0);
    this.#intake = intake;
    this.#tenantId = tenantId;
    this.#sender = from?.address ?? 'mail';
  }

  attachmentAt(index: number): Attachment {
    const attachment = this.attachments[index];
    if (!attachment) throw new Error(`The mail has no file ${index}, though it had when it was first read.`);

    return attachment;
  }

  isTooLarge(index: number): boolean {
    return this.attachmentAt(index).bytes.length > this.#intake.maxDocumentBytes;
  }

  async readAll(): Promise<Findings[]> {
    for (const index of this.attachments.keys()) {
      this.#intake.signal.throwIfAborted();

      if (!this.isTooLarge(index)) this.#staged.set(index, await this.take(index));
    }

    return this.attachments.map((_, index) => this.#staged.get(index)?.findings ?? UNREAD);
  }

  /** The caller must file or drop it. A file that is taken twice, for two companies, is staged twice. */
  async take(index: number): Promise<StagedFile> {
    const { filename, contentType, bytes } = this.attachmentAt(index);
    const staged = this.#staged.get(index);
    this.#staged.delete(index);

    return (
      staged ?? stageFile(this.#intake.queue, this.#tenantId, { filename, contentType, content: [bytes] }, this.#sender)
    );
  }

  /** Drops those that were not taken. */
  drop(): void {
    for (const file of this.#staged.values()) dropFile(this.#intake.queue.store, file);
  }
}
