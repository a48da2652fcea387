import type { Mismatch, RequiredField } from '../../invoice/model/parts.js';

interface TaxIds {
  /** The invoice's. */
  found: string;
  /** That of the company or the peer. */
  expected: string;
}

/** What is recorded of each kind of warning. */
export interface FactsByCode {
  account_changed: { accounts: string[]; knownAccounts: string[]; documentId?: string };
  duplicate_invoice: { documentId: string };
  already_sent: { documentId: string };
  number_reused: { documentId: string; differs: 'date' | 'amount' | 'account' };
  seller_mismatch: TaxIds;
  seller_unverified: { cause: keyof typeof UNVERIFIED };
  recipient_unverified: Pick<TaxIds, 'expected'>;
  buyer_mismatch: TaxIds;
  signature_broken: Record<string, never>;
  totals_mismatch: { mismatches: Mismatch[] };
  invalid_tax_id: { taxIds: string[] };
  incomplete: { missing: RequiredField[] };
}

export type WarningCode = keyof FactsByCode;

/** An invoice's warnings, as they are stored. */
export type Warnings = Partial<FactsByCode>;

/** A warning as the API shows it. */
export interface Warning {
  code: WarningCode;
  message: string;
  /** The other document that it is about. */
  documentId: string | null;
  /** The values that `message` quotes, for a client that words it itself. */
  facts: object;
}

const DIFFERENCES = { date: 'on another date', amount: 'for another amount', account: 'with another account' };

const UNVERIFIED = {
  not_proved: 'Nothing proves who sent it',
  no_peer_tax_id: 'The peer that sent it has no tax id here',
  claimed_tax_id: 'No user has confirmed the tax id of the peer that sent it',
  other_tax_id: 'The peer that sent it has another tax id',
  other_name: "It has no seller's tax id, and the name of a seller other than the peer that sent it",
};

const FIGURES: Record<Mismatch['figure'], string> = {
  lines: 'total of the lines',
  discounts: 'total of the discounts',
  charges: 'total of the charges',
  net: 'net amount',
  bases: 'net amount',
  tax_row: 'amount of a tax row',
  tax: 'total tax',
  withheld: 'total withheld',
  total: 'total',
  payable: 'amount payable',
};

const FIELDS = { number: 'number', issueDate: 'date', total: 'total', seller: 'seller', buyer: 'buyer' };

/** The gravest come first, and are shown in this order. */
const MESSAGES: { [Code in WarningCode]: (facts: FactsByCode[Code], isInbound: boolean) => string } = {
  account_changed: ({ accounts, knownAccounts }) =>
    `It asks for payment into ${accounts.join(', ')}, but this seller's known accounts are: ${knownAccounts.join(', ') || 'none'}. Before you pay, ask the seller on a number that you already have.`,
  duplicate_invoice: ({ documentId }) =>
    `An invoice with the same seller, series, number and date came before, in ${documentId}.`,
  already_sent: ({ documentId }) => `It was sent before, in ${documentId}. Check what became of that document.`,
  number_reused: ({ documentId, differs }) =>
    `The seller used this series and number in ${documentId} too, ${DIFFERENCES[differs]}. Ask the seller which is right.`,
  seller_mismatch: ({ found, expected }, isInbound) =>
    isInbound
      ? `Its seller has tax id ${found}, but the peer that sent it is recorded with ${expected}.`
      : `Its seller has tax id ${found}, but the sending company has ${expected}. Check the company.`,
  seller_unverified: ({ cause }) =>
    `${UNVERIFIED[cause]}, so nothing ties the sender to the seller. Check who it is from.`,
  recipient_unverified: ({ expected }) =>
    `No user has confirmed that the recipient has the tax id ${expected}. Check it, and then set it as the peer's taxId.`,
  buyer_mismatch: ({ found, expected }, isInbound) =>
    isInbound
      ? `Its buyer has tax id ${found}, but this company has ${expected}. Check that it is yours to pay.`
      : `Its buyer has tax id ${found}, but the recipient has ${expected}. Check the recipient.`,
  signature_broken: () =>
    'Its XML signature does not match: the file was changed after it was signed. Ask for the signed original.',
  totals_mismatch: ({ mismatches }) =>
    `${mismatches.map(({ figure, stated, computed }) => `Its ${FIGURES[figure]} is ${stated}, but its parts give ${computed}.`).join(' ')} Check the amounts.`,
  invalid_tax_id: ({ taxIds }) => `Not a valid tax id: ${taxIds.join(', ')}. Check it for a typing error.`,
  incomplete: ({ missing }) =>
    `It has no ${missing.map((field) => FIELDS[field]).join(', no ')}. Check it with its issuer.`,
};

export const UNVERIFIED_CAUSES = Object.keys(UNVERIFIED) as (keyof typeof UNVERIFIED)[];

export const WARNING_CODES = Object.keys(MESSAGES) as WarningCode[];

export function showWarnings(warnings: Warnings | null, isInbound: boolean): Warning[] {
  if (warnings === null) return [];

  return WARNING_CODES.flatMap((code) => {
    const facts = warnings[code];

    return facts ? showWarning(code, facts, isInbound) : [];
  });
}

function showWarning<Code extends WarningCode>(code: Code, facts: FactsByCode[Code], isInbound: boolean): Warning {
  const { documentId = null, ...quoted }: { documentId?: string | null } & object = facts;

  return { code, message: MESSAGES[code](facts, isInbound), documentId, facts: quoted };
}
