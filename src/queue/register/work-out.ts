import Big from 'big.js';
import { nextPeriod, periodAt, periodOf, type Period } from '../../base/calendar/quarters.js';
import { zoneNamed } from '../../base/calendar/time-zone.js';
import { taxKeyOf } from '../../base/tax-id.js';
import { firstUnits, searchable } from '../../base/text.js';
import { numberOf } from '../documents/search-rows.js';
import { settle, type Figures } from './balances.js';
import { hasPayments, type Copy } from './copy.js';
import { reasonFor, salesOf, type Sale } from './counting.js';
import { linesOf, type Calendar } from './lines.js';
import type { Balance, RegisterRow } from './row.js';
import { choicesAmong } from '../../books/choices.js';

const SEARCHED_LENGTH = 200;

/** The rows of some invoices, which must include all that `loadRelated` finds for them. */
export function workOut(copies: Copy[], closedPeriods: Map<string, Period[]>, calendar: Calendar): RegisterRow[] {
  return [...settle(salesOf(copies))].flatMap(([sale, amounts]) => {
    const { period, isLate } = placeOf(sale, closedPeriods.get(sale.lead.companyId) ?? []);

    return sale.copies.map((copy) => {
      const row = {
        period,
        leftOut: reasonFor(copy, sale),
        ...describe(copy, calendar),
        ...(copy === sale.lead ? asLead(sale, amounts) : asCopy(copy, sale)),
      };

      return Object.assign(row, linesOf(row, copy, { lead: sale.lead, isLate }, calendar));
    });
  });
}

type Described = Pick<
  RegisterRow,
  | 'documentId'
  | 'index'
  | 'companyId'
  | 'position'
  | 'key'
  | 'bareKey'
  | 'corrects'
  | 'side'
  | 'kind'
  | 'channel'
  | 'number'
  | 'party'
  | 'partyKey'
  | 'arrivedOn'
  | 'issueDate'
  | 'currency'
>;
type Role = Balance & Figures & Pick<RegisterRow, 'countedId' | 'figuresId' | 'status' | 'warnings'>;

function describe(copy: Copy, { timeZone }: Calendar): Described {
  const { documentId, index, companyId, position, key, bareKey, corrects, side, channel, invoice } = copy;
  const [name, taxId] =
    side === 'issued' ? [invoice.buyerName, invoice.buyerTaxId] : [invoice.sellerName, invoice.sellerTaxId];
  const currency = invoice.currency?.toUpperCase() ?? '';

  return {
    documentId,
    index,
    companyId,
    position,
    key,
    bareKey,
    corrects,
    side,
    channel,
    kind: invoice.kind,
    number: searchable(numberOf(invoice)),
    party: firstUnits(searchable(name ?? ''), SEARCHED_LENGTH).toWellFormed(),
    partyKey: taxKeyOf(taxId),
    arrivedOn: zoneNamed(timeZone).dayAt(copy.arrivedAt),
    issueDate: invoice.issueDate,
    // ISO 4217 has XXX for what is no currency.
    currency: /^([A-Z]{3})?$/.test(currency) ? currency : 'XXX',
  };
}

function asLead({ lead, figures, copies }: Sale, amounts: Balance & Figures): Role {
  // The other copy of a sale is the company's own, and is no reason for doubt.
  const warnings = lead.warnings.filter((code) => lead.inbound || code !== 'duplicate_invoice');

  const role = {
    countedId: null,
    figuresId: figures === lead ? null : figures.id,
    status: ([lead, ...copies].find(hasPayments) ?? lead).status,
    warnings: warnings.length > 0 ? warnings : null,
    ...amounts,
  };

  return Object.assign(role, { dueDate: nextInstalmentOf(lead, amounts) ?? amounts.dueDate });
}

function asCopy({ invoice, gross, status, warnings }: Copy, { lead }: Sale): Role {
  const { net = null, tax = null, dueDate } = invoice;

  return {
    net,
    tax,
    gross,
    dueDate,
    status,
    replaces: null,
    figuresId: null,
    payable: null,
    credited: '0',
    paid: '0',
    collected: '0',
    outstanding: null,
    countedId: lead.id,
    warnings: warnings.length > 0 ? warnings : null,
  };
}

/** The due date of the first that is not settled. */
function nextInstalmentOf({ facts }: Copy, { payable, outstanding }: Balance): string | undefined {
  const instalments = facts.instalments.toSorted((first, second) =>
    (first.dueDate ?? '').localeCompare(second.dueDate ?? ''),
  );
  let settled = new Big(payable ?? 0).minus(outstanding ?? 0);

  for (const { dueDate, amount } of instalments) {
    if (dueDate === null || amount === null) break;

    settled = settled.minus(amount);
    if (settled.lt(0)) return dueDate;
  }

  return undefined;
}

/** A closed quarter keeps what it held. A sale that comes later still belongs to it; a purchase can be deducted later. */
function placeOf({ copies, lead, leftOut }: Sale, closed: Period[]): { period: Period | null; isLate: boolean } {
  const held = copies.find(({ closedPeriod }) => closedPeriod !== null)?.closedPeriod ?? null;
  if (held !== null) return { period: held, isLate: false };

  const choices = choicesAmong(copies);
  const { issueDate } = lead.invoice;
  let period = choices.period ? periodOf(choices.period) : issueDate === null ? null : periodAt(issueDate);
  const isLate = period !== null && closed.includes(period) && leftOut === null && !choices.isExcluded;

  while (isLate && lead.side === 'received' && period !== null && closed.includes(period)) period = nextPeriod(period);

  return { period, isLate };
}
