// An invoice whose facts a user has typed, because its file is a plain PDF or a photo. It passes through the same signs
// and checks as one that was read.
import type { FoundInvoice } from './contents.js';
import type { PartyName } from './model/parts.js';
import { BLANK_BODY, BLANK_HEAD, BLANK_PARTY, BLANK_TOTALS } from './model/stated.js';
import { typedTotals, type TypedFields } from './model/typed-totals.js';

export type { TypedFields };

export function typedInvoice(fields: TypedFields, company: PartyName): FoundInvoice {
  const { direction, kind = 'invoice', currency = 'EUR' } = fields;
  const own = { ...BLANK_PARTY, ...company };
  const other = { ...BLANK_PARTY, name: text(fields.party.name), taxId: text(fields.party.taxId) };

  const totals = typedTotals(fields);
  const { total } = totals;

  const head = {
    ...BLANK_HEAD,
    ...totals,
    kind,
    currency,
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

function text(value: string | null | undefined): string | null {
  return value?.trim() || null;
}
