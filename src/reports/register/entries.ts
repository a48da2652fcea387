// Rows of the register as the API shows them.
import { quarterOf, type Quarter } from '../../base/calendar/quarters.js';
import { addWorkingDays } from '../../base/calendar/working-days.js';
import { money } from '../../invoice/model/decimal.js';
import type { Status } from '../../queue/documents/documents.js';
import { invoiceRowOf, showInvoice, type InvoiceRow, type ShownInvoice } from '../../queue/documents/invoices.js';
import type { Payment } from '../../queue/documents/status-document.js';
import { idIn, rowColumns } from '../../queue/register/find-row.js';
import type { Calendar } from '../../queue/register/lines.js';
import { refsOf } from '../../queue/register/load.js';
import { collectionsOf } from '../../queue/register/collections.js';
import { idOf, type Balance, type InvoiceRef, type RegisterRow } from '../../queue/register/row.js';
import type { Store } from '../../store/store.js';

type Kept = 'companyId' | 'side' | 'channel' | 'status' | 'leftOut' | 'countedId' | 'arrivedOn' | 'dueDate' | 'lines';

export interface Entry extends InvoiceRef, Balance, Pick<RegisterRow, Kept | 'net' | 'tax' | 'gross'>, Surroundings {
  id: string;
  answerBy: string | null;
  period: Quarter | null;
  isSubstitute: boolean;
  hasWarning: boolean;
  collections: Payment[];
  invoice: ShownInvoice;
}

interface Surroundings {
  companyName: string;
  documentStatus: Status;
}

type Row = RegisterRow & Surroundings & { invoice: InvoiceRow; collections: Payment[] | null };

/** In the order of `refs`. One that has just been discarded is left out. */
export async function showEntries({ reportSql: sql }: Store, refs: InvoiceRef[], calendar: Calendar): Promise<Entry[]> {
  const rows = await sql<Row[]>`
    select ${rowColumns(sql)}, invoice,
      (select name from companies where id = row.company_id) as company_name,
      (select status from documents where id = of_document) as document_status,
      case when collected <> 0 then (
        select json_agg(json_build_object('id', id, 'date', date, 'amount', amount::text) order by date, id)
        from (${collectionsOf(sql, idIn(sql, 'row'), sql`row.key`)}) as collections
      ) end as collections
    from ${refsOf(sql, refs)}
    cross join lateral (select * from register_rows where document_id = of_document and index = of_index offset 0) as row
    cross join lateral (
      select ${invoiceRowOf(sql)} as invoice from invoices where document_id = of_document and index = of_index offset 0
    ) as stored`;

  const byId = new Map(rows.map((row) => [idOf(row), row]));

  return refs.flatMap((ref) => byId.get(idOf(ref)) ?? []).map((row) => showEntry(row, calendar));
}

function showEntry(row: Row, { answerDays, holidays }: Calendar): Entry {
  const { documentId, index, companyId, companyName, documentStatus, side, channel, status } = row;
  const { leftOut, countedId, arrivedOn, dueDate, lines } = row;

  return {
    id: idOf(row),
    documentId,
    index,
    companyId,
    companyName,
    documentStatus,
    side,
    channel,
    status,
    leftOut,
    countedId,
    arrivedOn,
    dueDate,
    lines,
    answerBy: lines.includes('to_answer') ? addWorkingDays(arrivedOn, answerDays, holidays) : null,
    period: row.period === null ? null : quarterOf(row.period),
    isSubstitute: row.replaces !== null,
    hasWarning: row.warnings !== null,
    net: money(row.net),
    tax: money(row.tax),
    gross: money(row.gross),
    payable: money(row.payable),
    credited: money(row.credited),
    paid: money(row.paid),
    collected: money(row.collected),
    outstanding: money(row.outstanding),
    collections: row.collections ?? [],
    invoice: showInvoice(row.invoice),
  };
}
