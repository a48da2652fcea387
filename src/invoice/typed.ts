// An invoice whose facts a user has typed, because its file is a plain PDF or a photo. It passes through the same signs
// and checks as one that was read.
import type { FoundInvoice } from './contents.js';
import { isZero, percentOf, readDecimal, subtract, sum, type Amount } from './model/decimal.js';
import type { PartyName, TaxRow, TaxType, Withholding } from './model/parts.js';
import { BLANK_BODY, BLANK_HEAD, BLANK_PARTY, BLANK_TOTALS } from './model/stated.js';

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

export function typedInvoice(fields: TypedFields, company: PartyName): FoundInvoice {
  const { direction, kind = 'invoice', currency = 'EUR' } = fields;
  const own = { ...BLANK_PARTY, ...company };
  const other = { ...BLANK_PARTY, name: text(fields.party.name), taxId: text(fields.party.taxId) };

  const taxes = fields.taxes.map(taxRowOf);
  const net = sum(['0.00', ...taxes.filter(({ type }) => type !== 'surcharge').map(({ base }) => base)]);
  const tax = sum(taxes.map(({ amount }) => amount));
  const withholdings = fields.withholding ? [withholdingOf(fields.withholding, net)] : [];
  const withheld = sum(withholdings.map(({ amount }) => amount));
  const total = subtract(sum([net, tax]), withheld);

  const head = {
    ...BLANK_HEAD,
    ...{ kind, currency, net, tax, withheld, total, taxes, withholdings },
    number: text(fields.number),
    series: text(fields.series),
    issueDate: fields.issueDate,
    dueDate: fields.dueDate ?? null,
    seller: direction === 'inbound' ? other : own,
    buyer: direction === 'inbound' ? own : other,
    amountPayable: total,
    totals: { ...BLANK_TOTALS, payable: total },
    accounts: [text(fields.account)],
    isInverted: kind === 'credit_note' && total?.startsWith('-') === false,
    isSimplified: direction === 'outbound' && other.name === null && other.taxId === null,
  };

  return { format: 'typed', seal: { signature: 'none', signer: null }, head, body: () => BLANK_BODY };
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

function text(value: string | null | undefined): string | null {
  return value?.trim() || null;
}
