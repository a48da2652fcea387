// What each invoice adds to a sum, and what is left to pay of it, once its credit notes and substitutes are taken in.
import Big from 'big.js';
import { groupBy } from '../../base/group-by.js';
import { choicesAmong, isSubstitute } from '../../books/choices.js';
import { isWithin, subtract, sum, type Amount } from '../../invoice/model/decimal.js';
import type { PrecedingInvoice } from '../../invoice/model/parts.js';
import { hasPayments, inOrderOfArrival, signed, type Copy } from './copy.js';
import type { Sale } from './counting.js';
import type { Balance, RegisterRow } from './row.js';

export type Figures = Pick<RegisterRow, 'net' | 'tax' | 'gross' | 'replaces' | 'dueDate'>;

interface Account {
  sale: Sale;
  payable: Big | undefined;
  /** The payments that its recipient has listed. */
  listed: Big;
  /** Set if it was marked as paid without a list of payments: when, and what it asked for then. */
  marked: { at: Date; payable: Big } | undefined;
  collected: Big;
  credited: Big;
  figures: Figures;
  /** The substitute that has taken its place in sums, and the one that has taken over its balance. */
  inSums?: Account;
  inBalance?: Account;
}

type Link = 'inSums' | 'inBalance';

const ZERO = new Big(0);

export function settle(sales: Sale[]): Map<Sale, Balance & Figures> {
  const accounts = sales.map(accountOf).sort((first, second) => inOrderOfIssue(first.sale.lead, second.sale.lead));
  const counted = accounts.filter(({ sale }) => sale.leftOut === null);
  const byKey = groupBy(counted, ({ sale }) => sale.lead.key);
  const byBareKey = groupBy(counted, ({ sale }) => sale.lead.bareKey);

  for (const account of counted) {
    const { lead, figures, copies } = account.sale;
    const corrective = [figures, lead].find(({ corrects }) => corrects !== null);
    if (!corrective) continue;

    const originals = corrective.facts.corrects.flatMap((named) => {
      const key = corrective.keyFor(named);

      return originalAmong(byKey.get(key), named, account) ?? originalAmong(byBareKey.get(key), named, account) ?? [];
    });

    const latest = (link: Link): Account[] =>
      account[link]
        ? []
        : [...new Set(originals.map((original) => latestOf(original, link)))].filter((each) => each !== account);
    const substitutes = isSubstitute(corrective.facts, choicesAmong(copies));

    // A substitute that is doubted or rejected settles nothing, but it is still no second sale.
    if (substitutes) replaceInSums(latest('inSums'), account, corrective);
    if (!corrective.isBelieved || lead.status === 'rejected') continue;

    for (const original of latest('inBalance')) (substitutes ? takeOver : credit)(original, account);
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
  const markedAt = payer?.listsPayments ? null : payer?.paidAt;
  const thenPayable = markedAt && markedAt < figures.arrivedAt ? payableOf({ lead, figures: lead }) : payable;

  return {
    sale,
    payable: payable === null ? undefined : new Big(payable),
    listed: new Big(sum(payer?.latestChange?.payments?.map(({ amount }) => amount) ?? [])),
    marked: markedAt ? { at: markedAt, payable: new Big(thenPayable ?? payable ?? 0) } : undefined,
    collected: new Big(sum(copies.flatMap(({ collected }) => collected ?? []))),
    credited: ZERO,
    figures: { net, tax, gross: figures.gross, replaces: null, dueDate: lead.invoice.dueDate },
  };
}

/** An amendment knows nothing of withholding or advances, so only its difference from the invoice counts. */
function payableOf({ lead, figures }: Pick<Sale, 'lead' | 'figures'>): Amount {
  const { facts, invoice, gross } = lead;
  const isWhole = (invoice.gross ?? null) !== null;
  const own =
    facts.payable ?? (isWhole ? subtract(gross, invoice.withheld ?? '0') : (signed(invoice, 'amountPayable') ?? gross));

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
function latestOf(account: Account, link: Link): Account {
  let latest = account;
  for (let next = latest[link]; next; next = latest[link]) latest = next;

  return latest;
}

/** A credit note takes off what was still open when it came. Its rest is owed back, and stays on the credit note. */
function credit(original: Account, note: Account): void {
  if (original.marked && original.marked.at < note.sale.lead.arrivedAt) return;

  const [open, available] = [openOf(original), openOf(note).neg()];
  const applied = open.lt(available) ? open : available;
  if (applied.lte(0)) return;

  original.credited = original.credited.plus(applied);
  note.credited = note.credited.minus(applied);
}

/** A substitute asks for the whole amount anew, less what has been settled of the invoices that it replaces. */
function takeOver(original: Account, substitute: Account): void {
  const { payable = ZERO } = original;
  const open = new Big(balanceOf(original).outstanding ?? 0);

  substitute.credited = substitute.credited.plus(payable.minus(open));
  original.credited = original.credited.plus(open);
  original.inBalance = substitute;

  // This leaves what counts as paid as it was.
  if (original.marked) original.marked.payable = original.marked.payable.plus(open);
}

function replaceInSums(originals: Account[], substitute: Account, { facts: { correction } }: Copy): void {
  for (const original of originals) original.inSums = substitute;

  const replaced = originals.map(({ sale }) => sale.figures);
  const [statedNet, statedTax] = [correction?.replacedNet ?? null, correction?.replacedTax ?? null];
  const foundNet = sum(replaced.map(({ invoice }) => invoice.net ?? null));
  const usesStated = statedNet !== null && (foundNet === null || !isWithin('0.02', statedNet, foundNet));
  if (!usesStated && replaced.length === 0) return;

  const { net, tax, gross, dueDate } = substitute.figures;

  substitute.figures = {
    // A record for the tax agency has no due date, and the debt is no less due for being corrected.
    dueDate: dueDate ?? originals[0]?.figures.dueDate ?? null,
    net: subtract(net, usesStated ? statedNet : foundNet),
    tax: subtract(tax, usesStated ? (statedTax ?? '0') : sum(replaced.map(({ invoice }) => invoice.tax ?? null))),
    gross: subtract(gross, sum(usesStated ? [statedNet, statedTax ?? '0'] : replaced.map((copy) => copy.gross))),
    replaces: usesStated ? [] : originals.map(({ sale }) => sale.lead.id),
  };
}

/** Whatever its status says. */
function openOf({ payable = ZERO, credited, listed, collected }: Account): Big {
  return payable.minus(credited).minus(larger(listed, collected));
}

function balanceOf({ payable, credited, listed, marked, collected }: Account): Balance {
  const due = payable?.minus(credited);
  const paid = marked && due ? larger(listed, marked.payable.minus(credited)) : listed;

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
