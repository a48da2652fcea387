// Each file of a mail has a row for each company that it is for, or one for the tray.
import type { Invoice } from '../../invoice/invoice.js';
import type { Fragment, Queryable } from '../../store/store.js';

/**
 * A file is `pending` from its sorting until its bytes are stored. It is then `filed` as a document, or is held: `waiting`
 * for approval, or in the `tray`. One that is `left` or `discarded` has its bytes only in the mailbox.
 */
export const FILE_STATES = ['pending', 'waiting', 'tray', 'left', 'filed', 'discarded'] as const;

/** The first four say why a file is `left`, and the others why it was discarded without a user's word on it. */
export const FILE_CAUSES = ['no_room', 'too_large', 'requested', 'not_fetched', 'blocked', 'retention'] as const;

export type FileState = (typeof FILE_STATES)[number];
export type FileCause = (typeof FILE_CAUSES)[number];

/** The states in which a file needs a user's decision. */
export const UNDECIDED = ['waiting', 'tray', 'left'];

export type InvoiceGlance = Pick<
  Invoice,
  'series' | 'number' | 'issueDate' | 'total' | 'currency' | 'sellerName' | 'sellerTaxId' | 'buyerName' | 'buyerTaxId'
>;

export function glanceAt(invoice: Invoice): InvoiceGlance {
  const { series, number, issueDate, total, currency, sellerName, sellerTaxId, buyerName, buyerTaxId } = invoice;

  return { series, number, issueDate, total, currency, sellerName, sellerTaxId, buyerName, buyerTaxId };
}

interface Outcome {
  state: FileState;
  cause?: FileCause;
  documentId?: Fragment;
}

/** Gives the files that meet `condition` a state without bytes, and erases those that were held. It selects their ids. */
export function settleFiles(sql: Queryable, condition: Fragment, outcome: Outcome): Fragment {
  const { state, cause = null, documentId = sql`null` } = outcome;

  return sql`
    with chosen as (select id, body_id from mail_attachments where ${condition} order by id for update),
    erased as (delete from body_chunks where document_id = any(array(select body_id from chosen)))
    update mail_attachments
    set state = ${state}, cause = ${cause}, document_id = ${documentId}, body_id = null, held_at = null
    where id = any(array(select id from chosen)) returning id`;
}
