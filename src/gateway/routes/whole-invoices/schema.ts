// The model of src/invoice/invoice.ts, as the API gives it. docs/formats.md says where each format keeps each field.
import { Type, type TUnsafe } from 'typebox';
import { SIGNATURE_STATES } from '../../../invoice/signature/seal.js';
import { InvoiceSchema } from '../../document-schemas.js';
import { Day, Named, Nullable, OneOf } from '../../schemas.js';

function OneOrNone<const Value extends string>(values: readonly Value[]): TUnsafe<Value | null> {
  return Type.Unsafe<Value | null>({ type: ['string', 'null'], enum: [...values, null] });
}

const Text = Nullable(Type.String());
const Texts = Type.Array(Type.String());
const Decimal = Nullable(Type.String({ description: 'A decimal.' }));
const MaybeDay = Nullable(Day);
const Period = Nullable(Named('InvoicePeriod', { from: MaybeDay, to: MaybeDay }));
const Address = Nullable(
  Named('PostalAddress', { lines: Texts, postalCode: Text, city: Text, region: Text, country: Text }),
);
const Party = Named('InvoiceParty', { name: Text, taxId: Text, address: Address, email: Text, phone: Text });
const TAX_RATE = { type: OneOf(['vat', 'igic', 'ipsi', 'surcharge', 'other']), rate: Decimal };

const Adjustments = Type.Array(
  Named('InvoiceAdjustment', { type: OneOf(['discount', 'charge']), reason: Text, rate: Decimal, amount: Decimal }),
);

const Line = Named('InvoiceLine', {
  description: Text,
  notes: Texts,
  itemCode: Text,
  quantity: Decimal,
  unit: Text,
  unitPrice: Decimal,
  baseQuantity: Decimal,
  adjustments: Adjustments,
  net: Decimal,
  taxes: Type.Array(Type.Object(TAX_RATE)),
  period: Period,
});

const TaxRow = Named('InvoiceTax', {
  ...TAX_RATE,
  base: Decimal,
  amount: Decimal,
  category: Text,
  code: Text,
  regime: Text,
  exemptionReason: Text,
});

const Totals = Named('InvoiceTotals', {
  lines: Decimal,
  discounts: Decimal,
  charges: Decimal,
  prepaid: Decimal,
  rounding: Decimal,
  expenses: Decimal,
  retained: Decimal,
  payable: Decimal,
});

const Correction = Named('InvoiceCorrection', {
  method: OneOrNone(['differences', 'substitution']),
  code: Text,
  reason: Text,
  replacedNet: Decimal,
  replacedTax: Decimal,
});

const Reference = Named('InvoiceReference', {
  type: OneOf(['order', 'contract', 'delivery_note', 'project', 'buyer', 'payment', 'document']),
  value: Type.String(),
});

const Attachment = Named('InvoiceAttachment', {
  filename: Type.String(),
  mediaType: Type.String({ description: 'What the invoice claims.' }),
  description: Text,
  size: Type.Integer(),
});

const Mismatch = Named('InvoiceMismatch', {
  figure: OneOf(['lines', 'discounts', 'charges', 'net', 'bases', 'tax_row', 'tax', 'withheld', 'total', 'payable']),
  stated: Type.String(),
  computed: Type.String(),
  rate: Decimal,
});

const Links = Type.Array(
  Named('RelatedInvoice', {
    documentId: Type.String(),
    index: Type.Integer(),
    series: Text,
    number: Text,
    issueDate: MaybeDay,
  }),
);

export const WholeInvoiceSchema = Named('Invoice', {
  ...InvoiceSchema.properties,
  typeCode: Text,
  isSimplified: Type.Boolean(),
  isSelfBilled: Type.Boolean(),
  isAmendment: Type.Boolean(),
  seller: Party,
  buyer: Party,
  payee: Nullable(Party),
  sellerCountry: Text,
  buyerCountry: Text,
  deliveryDate: MaybeDay,
  deliveryAddress: Address,
  period: Period,
  lines: Type.Array(Line),
  adjustments: Adjustments,
  taxes: Type.Array(TaxRow),
  withholdings: Type.Array(Type.Object({ rate: Decimal, base: Decimal, amount: Decimal })),
  totals: Totals,
  payable: Decimal,
  paymentMethod: OneOrNone(['transfer', 'direct_debit', 'card', 'cash', 'cheque', 'other']),
  paymentTerms: Text,
  accounts: Texts,
  instalments: Type.Array(Type.Object({ dueDate: MaybeDay, amount: Decimal, account: Text })),
  corrects: Type.Array(Type.Object({ number: Type.String(), series: Text, issueDate: MaybeDay })),
  correction: Nullable(Correction),
  related: Type.Object(
    { originals: Links, correctives: Links },
    { description: 'The invoices here that it corrects, and those that correct it.' },
  ),
  references: Type.Array(Reference),
  notes: Texts,
  attachments: Type.Array(Attachment),
  signature: OneOf(SIGNATURE_STATES),
  signer: Nullable(
    Type.Object(
      { name: Text, organisation: Text, identifier: Text, issuer: Text },
      { description: 'What the certificate of an intact signature says. Trust is not checked.' },
    ),
  ),
  mismatches: Type.Array(Mismatch),
  missing: Type.Array(OneOf(['number', 'issueDate', 'total', 'seller', 'buyer'])),
});
