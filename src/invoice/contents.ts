import type { FormatName } from './formats/list.js';
import { DOCUMENT_LIMITS } from './limits.js';
import type { StatedInvoice } from './model/stated.js';
import type { InvoiceResponse } from './model/response.js';
import type { Seal } from './signature/seal.js';
import { Unreadable } from './unreadable.js';

export interface FoundInvoice extends StatedInvoice {
  format: FormatName;
  seal: Seal;
}

/** What a document holds: at least one invoice, or a response. Opening one that has neither throws `Unreadable`. */
export interface Contents {
  invoices: FoundInvoice[];
  response: InvoiceResponse | null;
}

/** Stops at the limit, and passes over what has an invoice's name and none of its content. */
export function collectInvoices(candidates: Iterable<FoundInvoice>): FoundInvoice[] {
  const invoices: FoundInvoice[] = [];

  for (const invoice of candidates) {
    if (invoices.push(invoice) > DOCUMENT_LIMITS.invoices) {
      throw new Unreadable('too_large', `The document holds more than ${DOCUMENT_LIMITS.invoices} invoices.`);
    }
  }

  return invoices.filter(({ head: { number, issueDate, total, seller } }) => {
    return (number ?? issueDate ?? total ?? seller.name ?? seller.taxId) !== null;
  });
}
