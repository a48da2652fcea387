// Decides what a person is shown of an invoice, in which words and in which order. It also runs in the browser.
import { absolute, type Amount, isWithin, isZero, negate, readDecimal } from '../model/decimal.js';
import type { Address, Party } from '../model/parts.js';
import {
  type BlockName,
  type Content,
  type Fact,
  factsOf,
  isEmpty,
  type PartyBox,
  phrase,
  plain,
  type Sheet,
  textsOf,
} from './blocks.js';
import { labelOf } from './labels.js';
import { type Wording, wordingOf } from './locale.js';
import type { ShownInvoice } from './shown-invoice.js';
import {
  accountText,
  adjustmentsTable,
  instalmentsTable,
  linesTable,
  periodText,
  taxesTable,
  withholdingsTable,
} from './tables.js';

const NUMBER_CHARACTERS_IN_NAME = 60;

type Numbered = Pick<ShownInvoice, 'series' | 'number'>;

/** The caller checks the tax ids, so that the browser need not load every country's rule. */
export function sheetOf(invoice: ShownInvoice, locale: string, invalidTaxIds: string[] = []): Sheet {
  const wording = wordingOf(locale);
  const { labels } = wording;
  const references = factsOf(invoice.references.map(({ type, value }) => [labels.references[type], value]));
  const attachments = invoice.attachments.map(({ filename, description }) => phrase([filename, description], ': '));

  const contents: [BlockName, Content][] = [
    ['findings', { type: 'texts', texts: findingsOf(invoice, invalidTaxIds, wording) }],
    ['parties', { type: 'parties', parties: partiesOf(invoice, wording) }],
    ['head', { type: 'facts', facts: headOf(invoice, wording) }],
    ['lines', linesTable(invoice.lines, wording)],
    ['adjustments', adjustmentsTable(invoice.adjustments, wording)],
    ['taxes', taxesTable(invoice.taxes, wording)],
    ['withholdings', withholdingsTable(invoice.withholdings, wording)],
    ['totals', { type: 'totals', facts: totalsOf(invoice, wording) }],
    ['payment', { type: 'facts', facts: paymentOf(invoice, wording) }],
    ['instalments', instalmentsTable(invoice.instalments, wording)],
    ['references', { type: 'facts', facts: references }],
    ['notes', { type: 'texts', texts: textsOf(invoice.notes) }],
    ['attachments', { type: 'texts', texts: textsOf(attachments) }],
    ['signature', { type: 'facts', facts: signatureOf(invoice, wording) }],
  ];

  return {
    title: plain(phrase([labels.kinds[invoice.kind], numberOf(invoice)]) ?? ''),
    mark: invoice.mark && labels.marks[invoice.mark],
    blocks: contents
      .filter(([, content]) => !isEmpty(content))
      .map(([name, content]) => ({ ...content, name, title: labelOf(labels.titles, name) })),
  };
}

/** Many invoices repeat their series at the start of their number. */
export function numberOf({ series, number }: Numbered): string | null {
  if (series === null || number === null || number.startsWith(series)) return number;

  return /[-/._]$/.test(series) ? series + number : `${series} ${number}`;
}

/** The name of the PDF's file. Of the invoice's number, it keeps only what is safe in any file system. */
export function readingCopyName(invoice: Numbered, locale: string): string {
  const number = (numberOf(invoice) ?? '').slice(0, NUMBER_CHARACTERS_IN_NAME).replace(/[^\p{L}\p{N}-]+/gu, '_');

  return `${phrase([wordingOf(locale).labels.page.filename, number], '-')}.pdf`;
}

function findingsOf(
  { mismatches, missing, signature }: ShownInvoice,
  invalidTaxIds: string[],
  { labels, amount, percent }: Wording,
): string[] {
  const { findings } = labels;

  return textsOf([
    signature === 'broken' ? `${labels.titles.signature}. ${labels.signature.broken}` : null,
    ...mismatches.map(({ figure, rate, stated, computed }) => {
      const name = phrase([labels.figures[figure], percent(rate)]);

      return `${name}: ${findings.stated} ${amount(stated)}, ${findings.computed} ${amount(computed)}.`;
    }),
    ...invalidTaxIds.map((taxId) => `${findings.invalidTaxId}: ${taxId}.`),
    ...missing.map((field) => `${findings.missing}: ${labels.required[field]}.`),
  ]);
}

function partiesOf({ seller, buyer, payee, deliveryAddress }: ShownInvoice, { labels }: Wording): PartyBox[] {
  const { parties } = labels;

  const boxOf = (role: string, { name, taxId, address, email, phone }: Party): PartyBox => ({
    role,
    name: plain(name ?? parties.notStated),
    details: textsOf([taxId, ...addressLines(address), email, phone]),
  });

  const delivery = textsOf(addressLines(deliveryAddress));

  return [
    boxOf(parties.seller, seller),
    boxOf(parties.buyer, buyer),
    ...(payee ? [boxOf(parties.payee, payee)] : []),
    ...(delivery.length > 0 ? [{ role: parties.delivery, name: null, details: delivery }] : []),
  ];
}

function addressLines(address: Address | null): (string | null)[] {
  if (address === null) return [];

  const { lines, postalCode, city, region, country } = address;

  return [...lines, phrase([phrase([postalCode, city]), region === city ? null : region, country], ', ')];
}

function headOf(invoice: ShownInvoice, wording: Wording): Fact[] {
  const { labels, amount, date } = wording;
  const { head } = labels;
  const { correction } = invoice;

  const traits = [
    invoice.isSimplified ? head.simplified : null,
    invoice.isSelfBilled ? head.selfBilled : null,
    invoice.isAmendment ? head.amendment : null,
  ];

  const earlier = invoice.corrects.map((each) => phrase([numberOf(each), date(each.issueDate)], ', '));
  const how = correction && [correction.method && head[correction.method], correction.code, correction.reason];

  return factsOf([
    [head.issued, date(invoice.issueDate)],
    [head.due, date(invoice.dueDate)],
    [head.delivered, date(invoice.deliveryDate)],
    [head.period, periodText(invoice.period, wording)],
    [head.currency, invoice.currency],
    [head.type, phrase(traits, ', ')],
    [correction || invoice.kind === 'credit_note' ? head.corrects : head.follows, phrase(earlier, '\n')],
    [head.correction, how && phrase(how, ' · ')],
    [head.replacedNet, amount(correction?.replacedNet ?? null)],
    [head.replacedTax, amount(correction?.replacedTax ?? null)],
  ]);
}

function totalsOf(invoice: ShownInvoice, { labels, amount }: Wording): Fact[] {
  const { totals, net, tax, gross, withheld, currency } = invoice;
  const names = labels.totals;
  const money = (value: Amount): string | null => value && phrase([amount(value), currency]);
  const unlessZero = (value: Amount): string | null => (isZero(value) ? null : money(value));
  const [discounts, charges] = [unlessZero(negate(totals.discounts)), unlessZero(totals.charges)];

  // `gross` is computed, so a total that is neither it nor the amount payable would otherwise be hidden.
  const stated = readDecimal(invoice.total);
  const isShown = [gross, totals.payable].some(
    (shown) => shown !== null && stated !== null && isWithin('0', absolute(shown), absolute(stated)),
  );

  return factsOf([
    [names.lines, (discounts ?? charges) && money(totals.lines)],
    [names.discounts, discounts],
    [names.charges, charges],
    [names.net, money(net)],
    [names.tax, money(tax)],
    [names.gross, money(gross)],
    [names.withheld, unlessZero(negate(withheld))],
    [names.stated, isShown ? null : (money(stated) ?? invoice.total)],
    [names.expenses, unlessZero(totals.expenses)],
    [names.prepaid, unlessZero(negate(totals.prepaid))],
    [names.retained, unlessZero(negate(totals.retained))],
    [names.rounding, unlessZero(totals.rounding)],
    [names.payable, money(totals.payable) ?? invoice.amountPayable],
  ]);
}

function paymentOf({ paymentMethod, accounts, paymentTerms }: ShownInvoice, { labels }: Wording): Fact[] {
  return factsOf([
    [labels.payment.method, paymentMethod && labels.methods[paymentMethod]],
    [labels.payment.account, phrase(accounts.map(accountText), '\n')],
    [labels.payment.terms, paymentTerms],
  ]);
}

function signatureOf({ format, signature, signer }: ShownInvoice, { labels }: Wording): Fact[] {
  // Nobody has looked for a signature in a file that was typed.
  if (format === 'typed') return [];

  return factsOf([
    [labels.signature.state, labels.signature[signature]],
    [labels.signature.signer, signer && phrase([signer.name, signer.organisation, signer.identifier], ', ')],
    [labels.signature.issuer, signer?.issuer ?? null],
  ]);
}
