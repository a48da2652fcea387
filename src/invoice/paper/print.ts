// Lays a sheet out as a PDF. Only a reading process imports this file.
import type { Block, Fact, PartyBox, TableBlock } from './blocks.js';
import { wordingOf } from './locale.js';
import { type Cell, Pages, type Style, WIDTH } from './pages.js';
import { sheetOf } from './sheet.js';
import type { ShownInvoice } from './shown-invoice.js';

const TITLE: Style = { size: 19, isBold: true };
const HEADING: Style = { size: 11, isBold: true };
const STRONG: Style = { size: 9.5, isBold: true };
const BODY: Style = { size: 9.5 };
const LABEL: Style = { size: 9.5, grey: 0.35 };
const SMALL: Style = { size: 8, grey: 0.35 };

const GAP = 14;
const LABEL_WIDTH = 125;
const LEAST_DESCRIPTION_WIDTH = 150;

/** A title, a table's headings and a first row, so that no title is left alone at the foot of a page. */
const BLOCK_START_HEIGHT = 75;
const TOTAL_HEIGHT = 17;

export function printInvoice(invoice: ShownInvoice, locale: string): Promise<Buffer> {
  const { title, mark, blocks } = sheetOf(invoice, locale);
  const words = wordingOf(locale).labels.page;
  const pages = new Pages();

  paragraph(pages, title, TITLE);
  if (mark !== null) paragraph(pages, mark, HEADING);

  for (const block of blocks) {
    pages.skip(GAP);

    if (block.title !== null) {
      pages.need(BLOCK_START_HEIGHT);
      paragraph(pages, block.title, HEADING);
      pages.skip(3);
    }

    printBlock(pages, block);
  }

  if (pages.hasLostLetters) {
    pages.skip(GAP);
    paragraph(pages, words.lostLetters, SMALL);
  }

  return pages.save(title, words.readingCopy, (page, count) => `${words.page} ${page} ${words.of} ${count}`);
}

function printBlock(pages: Pages, block: Block): void {
  if (block.type === 'parties') printParties(pages, block.parties);
  else if (block.type === 'facts') printFacts(pages, block.facts);
  else if (block.type === 'table') printTable(pages, block);
  else if (block.type === 'totals') printTotals(pages, block.facts);
  else for (const text of block.texts) paragraph(pages, text, BODY);
}

function paragraph(pages: Pages, text: string, style: Style): void {
  pages.row([{ x: 0, width: WIDTH, texts: [[text, style]] }]);
  pages.skip(2);
}

function styled(texts: string[], style: Style): Cell['texts'] {
  return texts.map((text) => [text, style]);
}

function printParties(pages: Pages, parties: PartyBox[]): void {
  for (let first = 0; first < parties.length; first += 2) {
    if (first > 0) pages.skip(GAP / 2);

    pages.row(
      parties.slice(first, first + 2).map(({ role, name, details }, column) => ({
        x: (column * WIDTH) / 2,
        width: WIDTH / 2 - GAP,
        texts: [[role, SMALL], ...styled(name === null ? [] : [name], HEADING), ...styled(details, BODY)],
      })),
    );
  }
}

function printFacts(pages: Pages, facts: Fact[]): void {
  for (const { label, value } of facts) {
    pages.row([
      { x: 0, width: LABEL_WIDTH - GAP, texts: [[label, LABEL]] },
      { x: LABEL_WIDTH, width: WIDTH - LABEL_WIDTH, texts: [[value, BODY]] },
    ]);
    pages.skip(1);
  }
}

function printTotals(pages: Pages, facts: Fact[]): void {
  const [x, width] = [WIDTH * 0.44, WIDTH * 0.28];

  pages.need(facts.length * TOTAL_HEIGHT);

  for (const [index, { label, value }] of facts.entries()) {
    const isLast = index === facts.length - 1;

    if (isLast) {
      pages.rule(0, x);
      pages.skip(3);
    }

    pages.row([
      { x, width, texts: [[label, isLast ? HEADING : LABEL]] },
      { x: x + width, width, isRight: true, texts: [[value, isLast ? HEADING : BODY]] },
    ]);
    pages.skip(2);
  }
}

function printTable(pages: Pages, table: TableBlock): void {
  const columns = columnsOf(pages, table);

  const printRow = (cells: string[], details: string[], style: Style, ruleGrey: number): void => {
    pages.row(
      columns.map((column, index) => ({
        ...column,
        texts: [[cells[index] ?? '', style], ...styled(index === 0 ? details : [], SMALL)],
      })),
    );
    pages.skip(2.5);
    pages.rule(ruleGrey);
    pages.skip(2.5);
  };

  pages.onNewPage = () => printRow(table.headings, [], STRONG, 0);
  pages.onNewPage();

  for (const { cells, details } of table.rows) printRow(cells, details, BODY, 0.85);
  pages.onNewPage = null;
}

/** Each column of figures is as wide as its widest, and the first column gets the rest. */
function columnsOf(pages: Pages, { headings, rows }: TableBlock): Omit<Cell, 'texts'>[] {
  const widths = headings.slice(1).map((heading, index) => {
    const widest = rows.reduce((most, { cells }) => Math.max(most, pages.measure(cells[index + 1] ?? '', BODY)), 0);

    return Math.ceil(Math.max(widest, pages.measure(heading, STRONG), 45)) + 1;
  });

  // If they leave too little, the widest are narrowed, and their text wraps.
  const taken = (most: number): number => widths.reduce((sum, width) => sum + GAP + Math.min(width, most), 0);
  let most = WIDTH;
  while (taken(most) > WIDTH - LEAST_DESCRIPTION_WIDTH) most -= 1;

  let right = WIDTH - taken(most);
  const columns: Omit<Cell, 'texts'>[] = [{ x: 0, width: right }];

  for (const width of widths.map((wanted) => Math.min(wanted, most))) {
    columns.push({ x: right + GAP, width, isRight: true });
    right += GAP + width;
  }

  return columns;
}
