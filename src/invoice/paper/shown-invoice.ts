import type { Amount } from '../model/decimal.js';
import type * as Parts from '../model/parts.js';
import type { Seal } from '../signature/seal.js';

/** The fields of `WholeInvoice` that a sheet shows. That type depends on Node's, which the dashboard does not have. */
export interface ShownInvoice extends Seal {
  format: string;
  kind: Parts.Kind;
  mark: Parts.Mark | null;
  series: string | null;
  number: string | null;
  issueDate: string | null;
  dueDate: string | null;
  deliveryDate: string | null;
  period: Parts.Period | null;
  isSimplified: boolean;
  isSelfBilled: boolean;
  isAmendment: boolean;
  corrects: Parts.PrecedingInvoice[];
  correction: Parts.Correction | null;
  seller: Parts.Party;
  buyer: Parts.Party;
  payee: Parts.Party | null;
  deliveryAddress: Parts.Address | null;
  lines: Parts.Line[];
  adjustments: Parts.Adjustment[];
  taxes: Parts.TaxRow[];
  withholdings: Parts.Withholding[];
  currency: string | null;
  net: Amount;
  tax: Amount;
  gross: Amount;
  withheld: Amount;
  total: string | null;
  amountPayable: string | null;
  totals: Parts.Totals;
  paymentMethod: Parts.PaymentMethod | null;
  paymentTerms: string | null;
  accounts: string[];
  instalments: Parts.Instalment[];
  references: Parts.Reference[];
  notes: string[];
  attachments: Parts.Attachment[];
  mismatches: Parts.Mismatch[];
  missing: Parts.RequiredField[];
}
