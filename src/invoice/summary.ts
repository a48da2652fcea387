import type { FoundInvoice } from './contents.js';
import type { Invoice, InvoiceFacts } from './invoice.js';
import { DOCUMENT_LIMITS, FACT_LIMITS } from './limits.js';
import { readDecimal, sum } from './model/decimal.js';
import { mismatchesOf } from './model/equations.js';
import type { PartyName, RequiredField } from './model/parts.js';
import { negateHead, negateMismatch } from './model/signs.js';
import type { Head } from './model/stated.js';
import { clip } from './model/text.js';
import type { Seal } from './signature/seal.js';
import { Unreadable } from './unreadable.js';

type UncutFacts = Omit<InvoiceFacts, 'isCut'>;

/** What every reading of an invoice starts with. `head` has its amounts signed. */
export function summarise(found: FoundInvoice): { invoice: Invoice; facts: UncutFacts; head: Head } {
  const head = found.head.isInverted ? negateHead(found.head) : found.head;

  return { invoice: summaryOf(found.format, head), facts: factsOf(head, found.seal), head };
}

function summaryOf(format: Invoice['format'], head: Head): Invoice {
  const { net, tax, seller, buyer } = head;

  return {
    format,
    kind: head.kind,
    mark: head.mark,
    number: short('number', head.number),
    series: short('series', head.series),
    issueDate: head.issueDate,
    dueDate: head.dueDate,
    currency: short('currency', head.currency),
    total: short('total', head.total),
    amountPayable: short('amount payable', head.amountPayable),
    net,
    tax,
    withheld: head.kind === 'cancellation' ? null : head.withheld,
    gross: sum([net, tax]),
    sellerName: short("seller's name", seller.name),
    sellerTaxId: short("seller's tax id", seller.taxId),
    buyerName: short("buyer's name", buyer.name),
    buyerTaxId: short("buyer's tax id", buyer.taxId),
  };
}

/** These values identify the invoice, so a shortened one could make it pass for another. */
function short(field: string, value: string | null): string | null {
  if (value === null || value.length <= DOCUMENT_LIMITS.valueCharacters) return value;

  throw new Unreadable('too_large', `The ${field} is longer than ${DOCUMENT_LIMITS.valueCharacters} characters.`);
}

function factsOf(head: Head, { signature, signer }: Seal): UncutFacts {
  // The equations are in the amounts of the file, whatever the sign of the rest.
  const mismatches = mismatchesOf(head.equations, head.currency);

  return {
    typeCode: head.typeCode,
    deliveryDate: head.deliveryDate,
    sellerCountry: head.seller.address?.country ?? null,
    buyerCountry: head.buyer.address?.country ?? null,
    taxes: head.taxes,
    withholdings: head.withholdings,
    payable: head.totals.payable,
    paymentMethod: head.paymentMethod,
    accounts: [...new Set(head.accounts.map(plainAccount))].filter((account) => account !== null),
    instalments: head.instalments.map((instalment) => ({ ...instalment, account: plainAccount(instalment.account) })),
    corrects: head.corrects,
    correction: head.correction,
    isSimplified: head.isSimplified,
    isSelfBilled: head.isSelfBilled,
    isAmendment: head.isAmendment,
    mismatches: head.isInverted ? mismatches.map(negateMismatch) : mismatches,
    missing: missingFrom(head),
    signature,
    signer,
  };
}

function plainAccount(account: string | null): string | null {
  return account?.replace(/\s/g, '').toUpperCase() ?? null;
}

function missingFrom(head: Head): RequiredField[] {
  const isNamed = ({ name, taxId }: PartyName): boolean => (name ?? taxId) !== null;
  const isCancellation = head.kind === 'cancellation';
  const hasTotal = head.total === null ? head.isTotalOptional : readDecimal(head.total) !== null;
  const missing: RequiredField[] = [];

  if (head.number === null) missing.push('number');
  if (head.issueDate === null) missing.push('issueDate');
  if (!hasTotal && !isCancellation) missing.push('total');
  if (!isNamed(head.seller)) missing.push('seller');
  if (!isNamed(head.buyer) && !isCancellation && !head.isSimplified) missing.push('buyer');

  return missing;
}

/** Brings the facts within `FACT_LIMITS`, so that they can be stored. */
export function boundFacts(facts: UncutFacts): InvoiceFacts {
  const { rows, characters } = FACT_LIMITS;
  const { taxes, withholdings, accounts, instalments, corrects, correction, mismatches } = facts;
  const text = (value: string | null): string | null => clip(value, characters);

  return {
    ...facts,
    typeCode: text(facts.typeCode),
    sellerCountry: text(facts.sellerCountry),
    buyerCountry: text(facts.buyerCountry),
    taxes: taxes.slice(0, rows).map((row) => ({
      ...row,
      category: text(row.category),
      code: text(row.code),
      regime: text(row.regime),
      exemptionReason: text(row.exemptionReason),
    })),
    withholdings: withholdings.slice(0, rows),
    accounts: accounts.slice(0, rows).map((account) => clip(account, characters)),
    instalments: instalments.slice(0, rows).map((instalment) => ({ ...instalment, account: text(instalment.account) })),
    corrects: corrects.slice(0, rows).map(({ number, series, issueDate }) => ({
      number: clip(number, characters),
      series: text(series),
      issueDate,
    })),
    correction: correction && { ...correction, code: text(correction.code), reason: text(correction.reason) },
    mismatches: mismatches.slice(0, rows),
    isCut: [taxes, withholdings, accounts, instalments, corrects, mismatches].some(({ length }) => length > rows),
  };
}
