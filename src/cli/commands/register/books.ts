import { describeQuarter, type Quarter } from '../../../base/calendar/quarters.js';
import type { Answer, Valija } from '../../../client/index.js';
import { DOUBT_WORDS } from '../../../reports/books/doubt-words.js';
import { choose, collect, companyOf } from '../../choose.js';
import { tenantClient } from '../../connection.js';
import { EXIT } from '../../exit-codes.js';
import type { Invocation } from '../../invocation.js';
import { matching } from '../../matching.js';
import { columns, table } from '../../terminal.js';
import { readVariable } from '../../variables.js';
import { quarterIn, quarterText } from './operands.js';
import { paragraph } from './words.js';

const NAMED_ITEMS = 5;

const KIND_TITLES = {
  missing: 'Missing from the book:',
  doubtful: 'In the book, but doubtful:',
  left_out: 'Rightly left out:',
};

type Book = Answer<'getBook'>;
type Doubt = Book['doubts'][number];

interface Subject {
  valija: Valija;
  company: { id: string; name: string };
  quarter: Quarter;
}

export async function checkBooks(invocation: Invocation): Promise<number> {
  const { valija, company, quarter } = await subjectOf(invocation);
  const book = await valija.call('getBook', { params: { id: company.id }, query: quarter });
  const closing = closingOf(book);
  const close = `valija books close ${quarterText(book)} --company ${company.id} --fingerprint=${book.fingerprint}`;

  invocation.answer(book, [
    `${company.name}, from 1 January to the end of ${describeQuarter(book)}. Amounts are in euros.`,
    '',
    ...totalLines(book.totals),
    ...doubtLines(book, ['missing', 'doubtful', 'left_out']),
    ...paragraph(cautionsOf(book)),
    '',
    closing ? `The quarter was closed at ${closing.closedAt}.` : `The quarter is open. To close it as it is: ${close}`,
  ]);

  return EXIT.ok;
}

export async function closeQuarter(invocation: Invocation): Promise<number> {
  const { valija, company, quarter } = await subjectOf(invocation);
  const body = { ...quarter, fingerprint: invocation.text('fingerprint') };
  const book = await valija.call('closeQuarter', { params: { id: company.id }, body });
  const closing = closingOf(book);

  invocation.answer(book, [
    `${describeQuarter(book)} of ${company.name} is closed${closing ? `, as it was at ${closing.closedAt}` : ''}.`,
    '',
    ...totalLines(closing?.totals ?? []),
    ...doubtLines(book, ['missing']),
  ]);

  return EXIT.ok;
}

export async function reopenQuarter(invocation: Invocation): Promise<number> {
  const { valija, company, quarter } = await subjectOf(invocation);
  const book = await valija.call('reopenQuarter', { params: { id: company.id }, body: quarter });

  invocation.answer(book, [`${describeQuarter(book)} of ${company.name} is open.`]);

  return EXIT.ok;
}

/** A retired company's books stay, so it can be named too. */
export async function subjectOf(invocation: Invocation): Promise<Subject> {
  const quarter = quarterIn(invocation, invocation.operand);
  const valija = await tenantClient(invocation);
  const text = readVariable(invocation, 'company');
  if (text === undefined) return { valija, quarter, company: await companyOf(valija, invocation) };

  const active = matching(await collect(valija.iterate('listCompanies')), text);
  const candidates: Subject['company'][] =
    active.length > 0 ? active : await collect(valija.iterate('listRetiredCompanies'));

  return { valija, quarter, company: choose('company', candidates, text, '--company') };
}

export function doubtLines({ doubts }: Book, kinds: Doubt['kind'][]): string[] {
  return kinds.flatMap((kind) => {
    const rows = doubts
      .filter((doubt) => doubt.kind === kind)
      .map((doubt) => [doubt.count, DOUBT_WORDS[doubt.code].en, itemsText(doubt)]);

    return rows.length === 0 ? [] : ['', KIND_TITLES[kind], ...columns(rows).map((line) => `  ${line}`)];
  });
}

export function cautionsOf({ isTooLarge, restore }: Pick<Book, 'isTooLarge' | 'restore'>): (string | false | null)[] {
  return [
    isTooLarge && 'The file is over 4 MB, which is more than the tax agency takes.',
    restore &&
      `A backup of ${restore.takenAt} was restored. Invoices, and the reception numbers after ${restore.lastKeptNumber}, may have been lost.`,
  ];
}

function closingOf({ closings, quarter }: Book): Book['closings'][number] | undefined {
  return closings.find((closing) => closing.quarter === quarter);
}

function totalLines(totals: Book['totals']): string[] {
  return table(
    ['QUARTER', 'SIDE', 'RATE', 'ROWS', 'BASE', 'VAT', 'SURCHARGE', 'DEDUCTIBLE', 'SELF-CHARGED'],
    totals.map(({ quarter, side, rate, rows, base, tax, surcharge, deductible, selfCharged }) => [
      ...[`Q${quarter}`, side, rate, rows, base, tax, surcharge],
      ...(side === 'received' ? [deductible, selfCharged] : [null, null]),
    ]),
    'No invoices.',
  );
}

function itemsText({ code, items }: Doubt): string {
  const named = items
    .slice(0, NAMED_ITEMS)
    .map(({ label, detail }) => (code.endsWith('_gap') && detail !== null ? `${label} to ${detail}` : label));

  return [...named, ...(items.length > named.length ? ['…'] : [])].join(', ');
}
