import { LIMITS } from '../../base/limits.js';
import { printable, searchable } from '../../base/text.js';
import type { InvoiceAnswer, InvoiceResponse } from '../../invoice/model/response.js';
import { haveSamePartner } from '../../peers/recorded-peer.js';
import { records } from '../../store/records.js';
import type { Store } from '../../store/store.js';
import { documentById } from '../documents/documents.js';
import { withoutSeparators } from '../documents/search-rows.js';
import { changesSoFar, type StatusChange } from '../documents/status-changes.js';
import type { Verdict } from '../documents/status-document.js';

/**
 * The changes that a received UBL Invoice Response makes. An answer counts only for an invoice that the company sent to
 * that same partner, and only if it names one: without a date, the same number in two years names neither.
 */
export async function changesByResponse(
  store: Store,
  { tenantId, companyId, id }: { tenantId: string; companyId: string; id: string },
  response: InvoiceResponse,
): Promise<StatusChange[]> {
  const { reportSql: sql } = store;
  const { answers } = response;
  const at = timeOf(response, store.now());

  const named = answers.flatMap(({ number, issueDate, kind, status }, rank) =>
    status === null ? [] : { rank, written: number, key: searchable(withoutSeparators(number)), day: issueDate, kind },
  );

  const found = await sql<{ rank: number; documentId: string; index: number }[]>`
    select distinct on (rank) rank, document_id, index from (
      select rank, invoice.document_id, invoice.index, invoice.position, ${changesSoFar(sql)} as changes,
        min(identity) over (partition by rank) = max(identity) over (partition by rank) as is_clear
      from ${records(sql, named)} as answer (rank int, written text, key text, day date, kind text)
      cross join lateral unnest(array[answer.key, answer.written]) with ordinality as spelling (text, way)
      join (
        select invoices.*, own.* from invoices,
          unnest(array[number, facts ->> 'number']) with ordinality as own (own_text, own_way)
        where company_id = ${companyId} and not inbound
      ) as invoice on own_text = spelling.text and own_way = spelling.way
      cross join lateral ${documentById(sql, sql`invoice.document_id`)}
      cross join (select * from documents where id = ${id}) as response
      where coalesce(invoice.issue_date = answer.day, true) and invoice.facts ->> 'kind' = coalesce(answer.kind, invoice.facts ->> 'kind')
        and invoice.facts ->> 'kind' <> 'cancellation' and documents.status <> 'cancelled'
        and ${haveSamePartner(sql, 'documents', 'response')}
    ) as candidates
    where is_clear and changes < ${LIMITS.statusChangesPerInvoice} order by rank, position, index`;

  // Of several answers to one invoice, the last counts.
  const changes = new Map<string, StatusChange>();

  for (const { rank, documentId, index } of found) {
    const verdict = verdictOf(answers[rank], at);

    if (verdict)
      changes.set(`${documentId} ${index}`, { ...verdict, tenantId, statusDocumentId: id, documentId, index, at });
  }

  return [...changes.values()];
}

function verdictOf(answer: InvoiceAnswer | undefined, at: string): Verdict | undefined {
  if (!answer?.status) return undefined;

  const { status, date } = answer;
  const given =
    answer.reason === null ? null : printable(answer.reason.replace(/\s+/g, ' '), LIMITS.statusReasonLength);

  return {
    status,
    reason: status === 'rejected' ? (given ?? answer.code ?? '-') : given,
    paidOn: status === 'paid' ? (date ?? at.slice(0, 10)) : null,
  };
}

/** Orders it among the invoice's other changes. Without a time it is the end of its day, and never later than now. */
function timeOf({ issueDate, issueTime }: InvoiceResponse, now: Date): string {
  const time = issueTime ?? '23:59:59';
  const statedMs = Date.parse(`${String(issueDate)}T${time}${/Z|[+-]/.test(time) ? '' : 'Z'}`);

  return new Date(statedMs > 0 ? Math.min(statedMs, now.getTime()) : now).toISOString();
}
