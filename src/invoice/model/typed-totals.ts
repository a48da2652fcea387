// The sums of a typed invoice. This also runs in the browser, so the form shows what will be stored.
import { isZero, percentOf, readDecimal, subtract, sum, type Amount } from './decimal.js';
import type { TaxRow, TaxType, Withholding } from './parts.js';

/** Amounts are decimals as the paper shows them: a credit note's are positive. */
export interface TypedFields {
  /** `inbound` is a purchase, and `outbound` a sale. */
  direction: 'inbound' | 'outbound';
  kind?: 'invoice' | 'credit_note';
  /** The seller of a purchase, or the buyer of a sale. A simplified invoice may have no buyer. */
  party: { name?: string | null; taxId?: string | null };
  series?: string | null;
  number: string;
  issueDate: string;
  dueDate?: string | null;
  currency?: string;
  /** A row's `amount` is worked out from its base and rate, unless the paper has rounded it otherwise. */
  taxes: { type?: TaxType; rate: string; base: string; amount?: string }[];
  /** Its base is the net amount, unless another is given. */
  withholding?: { rate: string; base?: string; amount?: string } | null;
  account?: string | null;
}

export interface TypedTotals extends Record<'net' | 'tax' | 'withheld' | 'total', Amount> {
  taxes: TaxRow[];
  withholdings: Withholding[];
}

export function typedTotals(fields: Pick<TypedFields, 'taxes' | 'withholding'>): TypedTotals {
  const taxes = fields.taxes.map(taxRowOf);
  const net = sum(['0.00', ...taxes.filter(({ type }) => type !== 'surcharge').map(({ base }) => base)]);
  const tax = sum(taxes.map(({ amount }) => amount));
  const withholdings = fields.withholding ? [withholdingOf(fields.withholding, net)] : [];
  const withheld = sum(withholdings.map(({ amount }) => amount));
  const total = subtract(sum([net, tax]), withheld);

  return { net, tax, withheld, total, taxes, withholdings };
}

function taxRowOf({ type = 'vat', ...row }: TypedFields['taxes'][number]): TaxRow {
  const [rate, base] = [readDecimal(row.rate), readDecimal(row.base)];
  const amount = readDecimal(row.amount ?? null) ?? percentOf(base, rate);

  // A rate of zero does not say whether the supply is exempt, reverse charged or zero rated.
  const category = type === 'vat' && !isZero(rate) ? 'S' : null;

  return { type, rate, base, amount, category, code: null, regime: null, exemptionReason: null };
}

function withholdingOf(row: NonNullable<TypedFields['withholding']>, net: Amount): Withholding {
  const [rate, base] = [readDecimal(row.rate), readDecimal(row.base ?? null) ?? net];

  return { rate, base, amount: readDecimal(row.amount ?? null) ?? percentOf(base, rate) };
}
