// One invoice as rows of a book, with what is doubtful about them. No object here starts with a spread and then gains
// members: Node 20 makes a new hidden class for each, which cost a large book 150 MB.
import Big from 'big.js';
import { periodAt, periodOf, quarterOf, type Period } from '../base/calendar/quarters.js';
import type { Invoice, InvoiceFacts } from '../invoice/invoice.js';
import {
  inCents,
  isZero,
  negate,
  percentOf,
  subtract,
  sum,
  type Amount,
  type Decimal,
} from '../invoice/model/decimal.js';
import type { BookChoices, BookSettings, Side } from './choices.js';
import {
  CASH_ACCOUNTING,
  counterpartOf,
  invoiceTypeOf,
  isTaxed,
  meansOf,
  operationKeyOf,
  qualificationOf,
  type Counterpart,
} from './codes.js';
import { isTooLong, type BookRow } from './layout.js';
import { ratesOf, rowOfTotals, type Figures, type RateRow } from './rates.js';

export interface BookInvoice {
  id: string;
  side: Side;
  period: Period;
  invoice: Invoice;
  facts: InvoiceFacts;
  /** Of the copy whose tax rows and codes count. */
  figures: Figures;
  /** Of a substitute: the invoices of the books that it takes back, unless it has `stated` their amounts itself. */
  replaced: BookInvoice[] | 'stated' | null;
  choices: BookChoices;
  receivedOn: string;
  receptionNumber: number | undefined;
  payments: { date: string; amount: Amount }[];
}

export const ROW_DOUBTS = [
  'no_rates',
  'rows_differ',
  'other_tax',
  'no_currency',
  'no_party_tax_id',
  'untaxed',
  'reverse_charge',
  'not_deducted',
  'unclear_corrective',
  'other_quarter',
  'received_later',
  'too_long',
] as const;

export type RowDoubt = (typeof ROW_DOUBTS)[number];

interface Context extends BookInvoice {
  settings: BookSettings;
  party: Counterpart;
  doubts: Set<RowDoubt>;
}

const AMOUNTS = ['total', 'base', 'tax', 'surcharge', 'deductible', 'selfCharged', 'forIncomeTax', 'withheld'] as const;

export function bookRowsOf(given: BookInvoice, settings: BookSettings): { rows: BookRow[]; doubts: RowDoubt[] } {
  const context = contextOf(given, settings);
  const rows = [...takenBack(context), ...ownAmounts(context)].map((amounts) =>
    Object.assign(headOf(context), amounts),
  );

  if (rows.some(({ operationKey }) => operationKey === CASH_ACCOUNTING)) addPayments(rows, context);
  noteDoubts(context, rows);

  return { rows, doubts: [...context.doubts] };
}

function contextOf(given: BookInvoice, settings: BookSettings): Context {
  const { side, invoice, facts, choices } = given;

  return { settings, party: counterpartOf(side, invoice, facts, choices), doubts: new Set<RowDoubt>(), ...given };
}

/** The part of its rows that differs from rate to rate. */
function ownAmounts(context: Context): BookRow[] {
  const { rows, doubts } = ratesOf(context.figures, context.choices);
  const amounts = rows.map((rate) => amountsAt(rate, context));

  for (const doubt of doubts) context.doubts.add(doubt);
  Object.assign(amounts[0] ?? {}, withholdingOf(context));

  return amounts;
}

function amountsAt(rate: RateRow, context: Context): BookRow {
  const { side, choices } = context;
  const inEuros = {
    ...rate,
    base: euros(rate.base, choices),
    tax: euros(rate.tax, choices),
    surcharge: euros(rate.surcharge, choices),
  };

  return side === 'issued' ? saleOf(inEuros, context) : purchaseOf(inEuros, context);
}

function euros(amount: Decimal, { exchangeRate = '1' }: BookChoices): Decimal {
  const value = inCents(new Big(amount).times(exchangeRate));

  return isZero(value) ? '0.00' : value;
}

/** The originals' rows as the books have them, negated. */
function takenBack(context: Context): BookRow[] {
  const { replaced, settings } = context;
  const { replacedNet, replacedTax } = context.figures.facts.correction ?? {};

  const rows =
    replaced === 'stated'
      ? [amountsAt(rowOfTotals(replacedNet ?? '0', replacedTax ?? '0'), context)]
      : (replaced ?? []).flatMap((original) => ownAmounts(contextOf(original, settings)));

  for (const row of rows) for (const name of AMOUNTS) row[name] &&= negate(row[name]);

  return rows;
}

function headOf({ id, side, period, invoice, facts, figures, choices, settings, party, ...rest }: Context): BookRow {
  const { year, quarter } = quarterOf(period);
  const { series, number, issueDate } = invoice;
  const activity = choices.activity ?? settings.activity;
  const operationDate = choices.operationDate ?? facts.deliveryDate ?? figures.facts.deliveryDate;
  const concept = choices.concept ?? (side === 'issued' ? settings.incomeConcept : settings.expenseConcept);

  return {
    year: String(year),
    quarter: `${quarter}T`,
    activityCode: activity.code,
    activityType: activity.type,
    activityHeading: activity.heading,
    invoiceType: choices.invoiceType ?? invoiceTypeOf(invoice, figures.facts),
    concept: settings.withIncomeTax && !choices.isInvestment ? concept : null,
    issueDate,
    operationDate: operationDate === issueDate ? null : operationDate,
    series,
    number,
    seriesAndNumber: [series, number].filter(Boolean).join('-'),
    receivedOn: choices.receivedOn ?? rest.receivedOn,
    receptionNumber: rest.receptionNumber?.toString(),
    idType: party.idType,
    country: party.country,
    taxId: party.taxId,
    name: party.name,
    billingAgreement: choices.billingAgreement,
    propertySituation: choices.property?.situation,
    propertyReference: choices.property?.reference,
    // The document's id, by which the original is found. With a place in a batch, only its digits fit.
    reference: id.replace(/\.0$/, '').replace(/^doc_(?=.*\.)/, ''),
  };
}

function amountsOf({ base, rate, tax, surchargeRate, surcharge }: RateRow): BookRow {
  return {
    total: sum([base, tax, surcharge]),
    base,
    rate,
    tax,
    surchargeRate,
    surcharge: surchargeRate === null && isZero(surcharge) ? null : surcharge,
  };
}

function saleOf(row: RateRow, { choices, settings, party, doubts }: Context): BookRow {
  const stated = (isTaxed(row) ? undefined : choices.qualification) ?? qualificationOf(row, party);
  const qualification = stated ?? 'E1';
  if (stated === undefined && !isZero(row.base)) doubts.add('untaxed');

  return {
    operationKey: choices.operationKey ?? operationKeyOf('issued', row, party) ?? settings.salesKey,
    [qualification.startsWith('E') ? 'exemption' : 'qualification']: qualification,
    forIncomeTax: settings.withIncomeTax ? row.base : null,
    ...amountsOf(row),
  };
}

function purchaseOf(given: RateRow, context: Context): BookRow {
  const { choices, settings, party, doubts } = context;
  const { reverseChargeRate, deductIn } = choices;
  const key = operationKeyOf('received', given, party);
  const isUntaxed = !isTaxed(given) && given.type === 'vat' && !isZero(given.base);
  const mayBeReversed = isUntaxed && (given.category === 'AE' || party.country !== null);
  const isReversed = isUntaxed && Number(reverseChargeRate ?? 0) > 0;
  const row = isReversed
    ? { ...given, rate: reverseChargeRate ?? null, tax: percentOf(given.base, reverseChargeRate ?? null) ?? '0' }
    : given;

  if (mayBeReversed && reverseChargeRate === undefined) doubts.add('reverse_charge');

  const operationKey = choices.operationKey ?? key ?? (isReversed && party.isInEu ? '09' : '01');
  const deductible = percentOf(row.tax, deductibleShare(given, context)) ?? '0';
  const expense = subtract(sum([row.base, row.tax, row.surcharge]), deductible);

  return {
    operationKey,
    deductible,
    selfCharged: isReversed ? row.tax : null,
    isInvestment: flag(choices.isInvestment),
    isReverseCharge: flag((isReversed || given.category === 'AE') && operationKey !== '09'),
    isDeductedLater: flag(deductIn !== undefined),
    deductionYear: deductIn?.year.toString(),
    deductionQuarter: deductIn && `${deductIn.quarter}T`,
    forIncomeTax: settings.withIncomeTax && !choices.isInvestment ? expense : null,
    ...amountsOf(row),
  };
}

/** Another country's VAT cannot be deducted in Spain, and nor can that of a ticket which does not name its buyer. */
function deductibleShare(row: RateRow, { choices, settings, party, invoice, facts, doubts }: Context): Decimal {
  if (choices.deductiblePercent !== undefined) return choices.deductiblePercent;
  if (!isTaxed(row) || (party.country === null && !(facts.isSimplified && invoice.buyerTaxId === null)))
    return settings.deductiblePercent;

  doubts.add('not_deducted');

  return '0';
}

function flag(isSo = false): string {
  return isSo ? 'S' : 'N';
}

function withholdingOf({ invoice, facts, choices, settings }: Context): BookRow {
  const { withheld } = invoice;
  if (!settings.withIncomeTax || !withheld || isZero(withheld)) return {};

  return { withheld: euros(withheld, choices), withholdingRate: facts.withholdings[0]?.rate };
}

/** Under cash accounting each payment is listed. Those that the rates leave no room for get rows without amounts. */
function addPayments(rows: BookRow[], context: Context): void {
  const { payments, facts, choices } = context;

  payments.forEach(({ date, amount }, rank) => {
    rows[rank] = Object.assign(rows[rank] ?? Object.assign(headOf(context), { operationKey: CASH_ACCOUNTING }), {
      paymentDate: date,
      paymentAmount: amount && euros(amount, choices),
      paymentMeans: meansOf(facts.paymentMethod),
      paymentAccount: facts.accounts[0],
    });
  });
}

function noteDoubts(
  { side, period, invoice, figures, replaced, choices, party, doubts }: Context,
  rows: BookRow[],
): void {
  const { correction, isSimplified } = figures.facts;
  const { operationDate: suppliedOn, receivedOn } = rows[0] ?? {};
  const mayReplace = correction !== null && correction.method !== 'differences' && Number(figures.invoice.net) > 0;
  const isPlaced = choices.period !== undefined && periodOf(choices.period) === period;

  if (invoice.currency === null) doubts.add('no_currency');
  if (party.taxId === null && !(isSimplified && side === 'issued')) doubts.add('no_party_tax_id');
  if (mayReplace && replaced === null && choices.isSubstitute !== false) doubts.add('unclear_corrective');
  if (side === 'issued' && correction === null && suppliedOn && periodAt(suppliedOn) !== period && !isPlaced)
    doubts.add('other_quarter');
  if (side === 'received' && receivedOn && periodAt(receivedOn) > period && !isPlaced) doubts.add('received_later');
  if (rows.some((row) => isTooLong(side, row))) doubts.add('too_long');
}
