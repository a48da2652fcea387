// What a guest may see of an invoice's status, and may say of it. A status that a user here has recorded for the company
// alone (`not_reported`) is never shown, so the guest's view is the latest change from any other source.
import type { AuditRecord } from '../../accounts/audit-record.js';
import { LIMITS } from '../../base/limits.js';
import type { Invoice } from '../../invoice/invoice.js';
import type { OpenLink } from '../../peers/guests/open-link.js';
import type { Store } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import type { Document } from '../documents/documents.js';
import type { ShownInvoice, StatusSource } from '../documents/invoices.js';
import type { Verdict } from '../documents/status-document.js';
import { isSameVerdict, planChange, recordStatus } from '../invoices/record-status.js';

/** The changes of one invoice's status, oldest first. */
export type History = (Verdict & { index: number; source: StatusSource; at: Date })[];

export interface Standing {
  /** The latest answer from the customer's side. It has a reason only if a guest gave it. */
  answer: (Verdict & { at: Date }) | undefined;
  /** How many such answers there have been. A form carries it, so that a stale form changes nothing. */
  revision: number;
  /** `needless` for what asks for no decision, such as a proforma or a cancelled invoice. */
  answers: 'open' | 'closed' | 'needless';
}

export interface GuestAnswer extends Verdict {
  index: number;
  /** The `revision` that the guest was shown. */
  revision: number;
}

/** A cancellation, a proforma and a copy ask for no decision. */
export function asksForAnswer({ kind, mark }: Pick<Invoice, 'kind' | 'mark'>): boolean {
  return kind !== 'cancellation' && mark === null;
}

/** Of `count` invoices, from the one at `firstIndex` on. */
export async function historiesOf(
  { sql }: Store,
  documentId: string,
  firstIndex: number,
  count: number,
): Promise<History[]> {
  const changes = await sql<History>`
    select index, source, status, reason, to_char(paid_on, 'YYYY-MM-DD') as paid_on, at from invoice_status_changes
    where document_id = ${documentId} and index >= ${firstIndex} and index < ${firstIndex + count} order by at`;

  return Array.from({ length: count }, (_, rank) => changes.filter(({ index }) => index === firstIndex + rank));
}

export async function historyOf(store: Store, documentId: string, index: number): Promise<History> {
  return (await historiesOf(store, documentId, index, 1)).flat();
}

export function standingOf({ kind, mark, cancelledBy }: ShownInvoice, history: History): Standing {
  const shown = history.filter(({ source }) => source !== 'not_reported');
  const [latest, latestShown] = [history.at(-1), shown.at(-1)];

  const isNeedless = !asksForAnswer({ kind, mark }) || cancelledBy !== null;

  // A link proves less than a user here or the customer's own gateway, so it undoes no payment of theirs.
  const isClosed =
    (latest?.status === 'paid' && latest.source !== 'guest_link') ||
    history.filter(({ source }) => source === 'guest_link').length >= LIMITS.guestAnswersPerInvoice ||
    history.length >= LIMITS.statusChangesPerInvoice;

  return {
    answer: latestShown && { ...latestShown, reason: latestShown.source === 'guest_link' ? latestShown.reason : null },
    revision: shown.length,
    answers: isNeedless ? 'needless' : isClosed ? 'closed' : 'open',
  };
}

/** Resolves to whether the invoice's shown answer is now this one, which it also is after a repeat. */
export async function answerAsGuest(
  queue: QueueContext,
  link: OpenLink,
  document: Document,
  { index, revision, ...verdict }: GuestAnswer,
  audit: AuditRecord,
): Promise<boolean> {
  const { store } = queue;
  const invoice = document.invoices?.[index];
  if (!invoice) return false;

  // The commit drops the change if any other came in between, such as the same form's twin or the company's payment. So
  // the next round tells what became of it. Every further round needs another change, and those are limited.
  for (;;) {
    const history = await historyOf(store, document.id, index);
    const standing = standingOf(invoice, history);

    if (standing.answer && isSameVerdict(verdict, standing.answer)) return true;
    if (standing.answers !== 'open' || standing.revision !== revision) return false;

    const change = await planChange(store, link.tenantId, document, index, verdict);

    await recordStatus(queue, { ...change, afterChanges: history.length }, 'guest_link', {
      audit,
      alongside: (sql) => sql`update guest_links set last_used_at = now() where id = ${link.id}`,
    });
  }
}
