// What each invoice adds to a sum, and what is left to pay of it, once its credit notes and substitutes are taken in.
import Big from 'big.js';
import { groupBy } from '../../base/group-by.js';
import { choicesAmong, isSubstitute } from '../../books/choices.js';
import { isWithin, subtract, sum, type Amount } from '../../invoice/model/decimal.js';
import type { PrecedingInvoice } from '../../invoice/model/parts.js';
import { hasPayments, inOrderOfArrival, type Copy } from './copy.js';
import type { Sale } from './counting.js';
import type { Balance, RegisterRow } from './row.js';

export type Figures = Pick<RegisterRow, 'net' | 'tax' | 'gross' | 'replaces'>;

interface Account {
  sale: Sale;
  payable: Big | undefined;
  /** The payments that its recipient has listed. */
  listed: Big;
  /** When it was marked as paid in full. */
  paidAt: Date | null;
  collected: Big;
  credited: Big;
  figures: Figures;
  substitute?: Account;
}

const ZERO = new Big(0);

export function settle(sales: Sale[]): Map<Sale, Balance & Figures> {
  const accounts = sales.map(accountOf).sort((first, second) => inOrderOfIssue(first.sale.lead, second.sale.lead));
  const counted = accounts.filter(({ sale }) => sale.leftOut === null);
  const byKey = groupBy(counted, ({ sale }) => sale.lead.key);
  const byBareKey = groupBy(counted, ({ sale }) => sale.lead.bareKey);

  for (const account of counted) {
    const { lead, figures, copies } = account.sale;
    const corrective = [figures, lead].find(({ corrects }) => corrects !== null);
    if (!corrective || lead.status === 'rejected') continue;

    const originals = corrective.facts.corrects.flatMap((named) => {
      const key = corrective.keyFor(named);

      return originalAmong(byKey.get(key), named, account) ?? originalAmong(byBareKey.get(key), named, account) ?? [];
    });

    const latest = [...new Set(originals.map(latestOf))].filter((original) => original !== account);

    if (isSubstitute(corrective.facts, choicesAmong(copies))) replace(latest, account, corrective);
    else for (const original of latest) credit(original, account);
  }

  return new Map(accounts.map((account) => [account.sale, Object.assign(balanceOf(account), account.figures)]));
}

function inOrderOfIssue(first: Copy, second: Copy): number {
  return (
    (first.invoice.issueDate ?? '').localeCompare(second.invoice.issueDate ?? '') || inOrderOfArrival(first, second)
  );
}

function accountOf(sale: Sale): Account {
  const { lead, figures, copies } = sale;
  const { net = null, tax = null } = figures.invoice;
  const payer = [lead, ...copies].find(hasPayments);
  const payable = payableOf(sale);

  return {
    sale,
    payable: payable === null ? undefined : new Big(payable),
    listed: new Big(sum(payer?.latestChange?.payments?.map(({ amount }) => amount) ?? [])),
    paidAt: payer?.status === 'paid' ? payer.statusAt : null,
    collected: new Big(sum(copies.flatMap(({ collected }) => collected ?? []))),
    credited: ZERO,
    figures: { net, tax, gross: figures.gross, replaces: null },
  };
}

/** An amendment knows nothing of withholding or advances, so only its difference from the invoice counts. */
function payableOf({ lead, figures }: Sale): Amount {
  const { facts, invoice, gross } = lead;
  const own = facts.payable ?? ((invoice.gross ?? null) === null ? gross : subtract(gross, invoice.withheld ?? '0'));

  return figures.facts.isAmendment && figures !== lead
    ? (sum([own, subtract(figures.gross, gross)]) ?? figures.gross)
    : own;
}

/** Without a date, a number names the latest invoice that had it, and only if one series did. */
function originalAmong(accounts: Account[] = [], named: PrecedingInvoice, { sale: own }: Account): Account | undefined {
  const issuedOn = own.lead.invoice.issueDate ?? '9999';

  const fitting = accounts.filter(({ sale }) => {
    const { issueDate, currency } = sale.lead.invoice;
    const isThen = named.issueDate === null ? (issueDate ?? '') <= issuedOn : named.issueDate === issueDate;

    return sale !== own && isThen && (currency ?? 'EUR') === (own.lead.invoice.currency ?? 'EUR');
  });

  return new Set(fitting.map(({ sale }) => sale.lead.key)).size === 1 ? fitting.at(-1) : undefined;
}

/** No chain is a circle, since an account gets a substitute only from one that has none itself. */
function latestOf(account: Account): Account {
  let latest = account;
  while (latest.substitute) latest = latest.substitute;

  return latest;
}

/** A credit note takes off what was still open when it came. Its rest is owed back, and stays on the credit note. */
function credit(original: Account, note: Account): void {
  if (original.paidAt !== null && original.paidAt < note.sale.lead.arrivedAt) return;

  const [open, available] = [openOf(original), openOf(note).neg()];
  const applied = open.lt(available) ? open : available;
  if (applied.lte(0)) return;

  original.credited = original.credited.plus(applied);
  note.credited = note.credited.minus(applied);
}

/** A substitute asks for the whole amount anew, less what has been settled of the invoices that it replaces. */
function replace(found: Account[], substitute: Account, { facts: { correction } }: Copy): void {
  const originals = substitute.substitute ? [] : found;

  for (const original of originals) {
    const { payable = ZERO } = original;
    const open = new Big(balanceOf(original).outstanding ?? 0);

    substitute.credited = substitute.credited.plus(payable.minus(open));
    original.credited = original.credited.plus(open);
    original.substitute = substitute;
  }

  const replaced = originals.map(({ sale }) => sale.figures);
  const [statedNet, statedTax] = [correction?.replacedNet ?? null, correction?.replacedTax ?? null];
  const foundNet = sum(replaced.map(({ invoice }) => invoice.net ?? null));
  const usesStated = statedNet !== null && (foundNet === null || !isWithin('0.02', statedNet, foundNet));
  if (!usesStated && replaced.length === 0) return;

  const { net, tax, gross } = substitute.figures;

  substitute.figures = {
    net: subtract(net, usesStated ? statedNet : foundNet),
    tax: subtract(tax, usesStated ? (statedTax ?? '0') : sum(replaced.map(({ invoice }) => invoice.tax ?? null))),
    gross: subtract(gross, sum(usesStated ? [statedNet, statedTax ?? '0'] : replaced.map((copy) => copy.gross))),
    replaces: usesStated ? [] : replaced.map(({ id }) => id),
  };
}

/** Whatever its status says. */
function openOf({ payable = ZERO, credited, listed, collected }: Account): Big {
  return payable.minus(credited).minus(larger(listed, collected));
}

function balanceOf({ payable, credited, listed, paidAt, collected }: Account): Balance {
  const due = payable?.minus(credited);
  const paid = paidAt === null || !due ? listed : larger(listed, due);

  return {
    payable: payable?.toFixed() ?? null,
    credited: credited.toFixed(),
    paid: paid.toFixed(),
    collected: collected.toFixed(),
    outstanding: due?.minus(larger(paid, collected)).toFixed() ?? null,
  };
}

function larger(first: Big, second: Big): Big {
  return first.abs().gte(second.abs()) ? first : second;
}
