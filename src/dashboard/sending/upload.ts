import type { Document, SendCheck } from '../../client/index.js';

/** What the gateway has read in a file. It says so even if it finds no recipient. */
export type Reading = Pick<SendCheck, 'noInvoiceReason'> & {
  invoices: Omit<SendCheck['invoices'][number], 'status' | 'statusReason' | 'paidOn' | 'statusMessage' | 'warnings'>[];
};

/** How far a file has got. A `code` is one of the API's error codes, or `FILE_UNREADABLE`. */
export type Step =
  | { name: 'checking'; file: File }
  | { name: 'checked'; file: File; check: SendCheck }
  /** `confirmed` has the codes of the warnings that the user has accepted. */
  | { name: 'waiting'; file: File; check: SendCheck; confirmed: string[] }
  | { name: 'sending'; check: SendCheck; sentShare: number }
  | { name: 'sent'; check: SendCheck; documentId: string; document?: Document }
  | { name: 'refused'; file: File; code: string; explanation: string }
  /** The page no longer has the file's bytes, as after a reload. */
  | { name: 'lost'; code?: string };

export const FILE_UNREADABLE = 'file_unreadable';

export interface Destination {
  companyId: string;
  /** A peer's id. Without one, the file goes to its buyer. */
  to?: string;
  replyTo?: string;
}

/** A file that has been dropped on the Send screen. */
export interface Upload extends Destination {
  id: string;
  name: string;
  /** Stays the same through every try, so that a try after a lost answer cannot send the file twice. */
  idempotencyKey: string;
  /** A request to send it has had no answer. */
  mayBeSent: boolean;
  reading?: Reading;
  step: Step;
}

/** `randomUUID` is missing from a page that is served over plain HTTP. */
export function newKey(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join('-');
}

export function isOnItsWay({ step }: Upload): boolean {
  return step.name === 'waiting' || step.name === 'sending';
}

/** Whether it stays unsent until the user does something. */
export function isLeftOver(upload: Upload): boolean {
  return upload.step.name !== 'sent' && !isOnItsWay(upload);
}

export function lacksRecipient({ step, to }: Upload): boolean {
  return (
    to === undefined && step.name === 'refused' && ['unknown_recipient', 'ambiguous_recipient'].includes(step.code)
  );
}

/** Whether another check may end differently. A file with no invoice will never have a recipient by itself. */
export function isWorthChecking(upload: Upload): boolean {
  return upload.step.name === 'refused' && !(lacksRecipient(upload) && upload.reading?.invoices.length === 0);
}

/** The other files without a recipient that name the same buyers as this one, or that name none either. */
export function filesLike(upload: Upload, all: Upload[]): Upload[] {
  const buyersOf = ({ reading }: Upload): string | undefined =>
    reading && [...new Set(reading.invoices.map(({ buyerTaxId, buyerName }) => buyerTaxId ?? buyerName ?? '?'))].join();
  const buyers = buyersOf(upload);

  return all.filter((other) => other !== upload && lacksRecipient(other) && buyersOf(other) === buyers);
}
