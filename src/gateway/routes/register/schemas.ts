import { Type } from 'typebox';
import { DOCUMENT_CHANNELS } from '../../../base/channels.js';
import { LIMITS } from '../../../base/limits.js';
import { SIDES } from '../../../books/choices.js';
import { KINDS } from '../../../invoice/model/parts.js';
import { STATUSES } from '../../../queue/documents/documents.js';
import { INVOICE_STATUSES } from '../../../queue/documents/invoices.js';
import { WARNING_CODES } from '../../../queue/invoices/warnings.js';
import { LEFT_OUT_REASONS, LINES, type LeftOutReason } from '../../../queue/register/row.js';
import { ORDERS } from '../../../reports/document-search.js';
import { INVOICE_SORTS } from '../../../reports/register/invoice-list.js';
import { InvoiceSchema, PaymentSchema } from '../../document-schemas.js';
import { Day, Named, Nullable, OneOf, TaxId } from '../../schemas.js';

export const QUARTER = {
  year: Type.Integer({ minimum: 1990, maximum: 2999 }),
  quarter: Type.Integer({ minimum: 1, maximum: 4 }),
};

export const InvoiceParams = Type.Object({ id: Type.String(), index: Type.Integer({ minimum: 0, maximum: 999_999 }) });
export const Money = Type.String({ description: 'A decimal, signed so that a credit note subtracts.' });
export const Currency = Nullable(Type.String({ description: 'Null for invoices that name none.' }));

export const IsBehind = Type.Boolean({
  description: 'Some invoices are still being counted, as after an upgrade or a large import. Ask again.',
});

const Words = Type.String({ maxLength: LIMITS.searchLength });

function SomeOf(values: readonly string[]): Type.TString {
  return Type.String({
    'x-some-of': values,
    description: `One or several, with commas between: ${values.join(', ')}.`,
  });
}

export const INVOICE_FILTER = Type.Partial(
  Type.Object({
    companyId: Type.String(),
    side: OneOf(SIDES),
    line: OneOf(LINES, 'Those on this line of the worklist.'),
    status: SomeOf(INVOICE_STATUSES),
    kind: SomeOf(KINDS),
    channel: SomeOf(DOCUMENT_CHANNELS),
    warning: SomeOf(['any', 'none', ...WARNING_CODES]),
    party: { ...Words, description: "Words of the other party's name, or a part of its tax id." },
    taxId: { ...TaxId, description: "The other party's." },
    number: { ...Words, description: 'A part of its series and number.' },
    currency: Type.String({ maxLength: 3 }),
    issuedFrom: Day,
    issuedTo: Day,
    dueFrom: Day,
    dueTo: Day,
    year: { ...QUARTER.year, description: 'Of the VAT books.' },
    quarter: QUARTER.quarter,
    outstanding: Type.Boolean({ description: 'Something is left to pay, or to refund.' }),
    leftOut: OneOf(['any', ...LEFT_OUT_REASONS], 'Lists those that are in no sum, in place of the others.'),
    ids: Type.String({ maxLength: 45 * LIMITS.decidedInvoices, description: 'With commas between.' }),
    sort: OneOf(INVOICE_SORTS, 'Default `issueDate`.'),
    order: OneOf(ORDERS, 'Default `desc`.'),
  }),
).properties;

export const EntrySchema = Named('InvoiceBalance', {
  id: Type.String({ description: '`documentId` and `index`, with a point between.' }),
  documentId: Type.String(),
  index: Type.Integer(),
  companyId: Type.String(),
  companyName: Type.String(),
  side: OneOf(SIDES),
  channel: OneOf(DOCUMENT_CHANNELS),
  documentStatus: OneOf(STATUSES),
  status: OneOf(INVOICE_STATUSES),
  hasWarning: Type.Boolean({ description: 'A bulk action leaves it out, unless that is confirmed.' }),
  leftOut: Type.Unsafe<LeftOutReason | null>({
    type: ['string', 'null'],
    enum: [...LEFT_OUT_REASONS, null],
    description: 'Why it is in no sum.',
  }),
  countedId: Nullable(Type.String({ description: 'Of a copy: the row that stands for its invoice.' })),
  lines: Type.Array(OneOf(LINES)),
  arrivedOn: Day,
  answerBy: Nullable({ ...Day, description: "While it is to be answered: the last of the tenant's `answerDays`." }),
  dueDate: Nullable({ ...Day, description: 'Of the first instalment that is not settled.' }),
  period: Nullable(Named('Quarter', QUARTER, { description: 'Its quarter in the VAT books.' })),
  isSubstitute: Type.Boolean({ description: 'It replaces another, so `net`, `tax` and `gross` are its difference.' }),
  net: Nullable(Money),
  tax: Nullable(Money),
  gross: Nullable({ ...Money, description: 'Its total, if it gives no `net` and `tax`.' }),
  payable: Nullable(Money),
  credited: {
    ...Money,
    description: 'Taken off by credit notes and substitutes. Of a credit note: what it has taken off.',
  },
  paid: { ...Money, description: "By its recipient's word." },
  collected: { ...Money, description: "By the seller's own record." },
  outstanding: Nullable({
    ...Money,
    description: '`payable`, less `credited` and the greater of `paid` and `collected`.',
  }),
  collections: Type.Array(PaymentSchema),
  invoice: InvoiceSchema,
});
