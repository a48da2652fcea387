import type { Quarter } from '../../../base/calendar/quarters.js';
import { INVOICE_ID, refOf } from '../../../queue/register/row.js';
import type { Invocation } from '../../invocation.js';

/** 2026-Q3, or 2026-3T as it is written in Spain. */
const QUARTER = /^(199\d|2\d{3})-?(?:Q([1-4])|([1-4])T)$/i;

export function quarterIn(invocation: Invocation, text: string): Quarter {
  const [, year, english, spanish] = QUARTER.exec(text) ?? [];
  if (year === undefined) throw invocation.mistake(`"${text}" is no quarter. Write it as 2026-Q3 or 2026-3T.`);

  return { year: Number(year), quarter: Number(english ?? spanish) };
}

export function quarterFlag(invocation: Invocation): Quarter | undefined {
  const text = invocation.text('quarter');

  return text === undefined ? undefined : quarterIn(invocation, text);
}

export function quarterText({ year, quarter }: Quarter): string {
  return `${year}-Q${quarter}`;
}

/** Each once. A document's id alone is refused, since a batch has several invoices. */
export function invoiceIds(invocation: Invocation): string[] {
  const wrong = invocation.operands.find((id) => !INVOICE_ID.test(id));
  if (wrong !== undefined)
    throw invocation.mistake(`"${wrong}" is no id of an invoice, such as the doc_….0 that "valija invoices" shows.`);

  return [...new Set(invocation.operands)];
}

export function paramsOf(invoiceId: string): { id: string; index: number } {
  const { documentId: id, index } = refOf(invoiceId);

  return { id, index };
}
