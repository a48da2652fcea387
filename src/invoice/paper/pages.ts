// Places text on A4 pages, from the top down. Lengths are in points, and `x` counts from the left margin.
import { deflateSync } from 'node:zlib';
import { PDF, PdfArray, PdfDict, PdfName, type PdfRef } from '@libpdf/core';
import { repeatable } from './repeatable.js';
import { Typeface } from './typeface.js';

const PAGE = { width: 595, height: 842 };
const MARGIN = 48;
const TOP = PAGE.height - 66;
const BOTTOM = 58;
const LEADING = 1.35;

export const WIDTH = PAGE.width - 2 * MARGIN;

export interface Style {
  size: number;
  isBold?: true;
  /** From 0, which is black, to 1. */
  grey?: number;
}

export interface Cell {
  x: number;
  width: number;
  isRight?: boolean;
  texts: [text: string, style: Style][];
}

interface PlacedLine {
  cell: Cell;
  line: string;
  style: Style;
  /** From the top of the row to the bottom of this line. */
  depth: number;
}

const MARGINAL: Style = { size: 8, grey: 0.35 };

/**
 * Writes each page's operators itself, and compresses them when the page is full. The library's `drawText` keeps a
 * stream for every call, of which a long invoice would make hundreds of thousands.
 */
export class Pages {
  /** Called at the top of each further page, to repeat a table's headings. */
  onNewPage: (() => void) | null = null;

  readonly #pdf = PDF.create();
  readonly #regular = new Typeface(this.#pdf, 'Regular');
  readonly #bold = new Typeface(this.#pdf, 'Semibold');
  readonly #bodies: PdfRef[] = [];
  #operators: string[] = [];
  #y = TOP;

  get hasLostLetters(): boolean {
    return this.#regular.hasLostLetters || this.#bold.hasLostLetters;
  }

  /** The width of the widest line. */
  measure(text: string, style: Style): number {
    const face = this.#face(style);

    return face
      .lines(text, style.size, Infinity)
      .reduce((most, line) => Math.max(most, face.width(line, style.size)), 0);
  }

  skip(height: number): void {
    this.#y -= height;
  }

  /** Starts a new page unless this much fits on the present one. */
  need(height: number): void {
    if (this.#y - height < BOTTOM) this.#turn();
  }

  rule(grey: number, x = 0): void {
    const y = this.#y.toFixed(1);

    this.#operators.push(`${grey} G 0.5 w ${MARGIN + x} ${y} m ${MARGIN + WIDTH} ${y} l S`);
  }

  /** Cells side by side. A row stays on one page, unless it is taller than a third of one. */
  row(cells: Cell[]): void {
    const lines = cells.flatMap((cell) => this.#linesOf(cell)).sort((one, other) => one.depth - other.depth);
    const height = lines.at(-1)?.depth ?? 0;
    if (height < (TOP - BOTTOM) / 3) this.need(height);

    let top = this.#y;

    for (const { cell, line, style, depth } of lines) {
      if (top - depth < BOTTOM) {
        this.#turn();
        top = this.#y + depth - style.size * LEADING;
      }

      this.#write(line, style, cell, top - depth + style.size * (LEADING - 1));
    }

    this.#y = top - height;
  }

  /** Ends the last page, and writes `header` and `footer` on every page. Only the glyphs that were used are embedded. */
  async save(title: string, header: string, footer: (page: number, count: number) => string): Promise<Buffer> {
    const fonts = PdfDict.of({ Regular: this.#regular.ref, Semibold: this.#bold.ref });
    const resources = this.#pdf.register(PdfDict.of({ Font: fonts }));
    const [name = ''] = this.#regular.lines(title, MARGINAL.size, WIDTH * 0.7);

    this.#bodies.push(this.#takeStream());

    for (const [index, body] of this.#bodies.entries()) {
      this.#write(header, { ...MARGINAL, isBold: true }, { x: 0, width: WIDTH }, PAGE.height - 42);
      this.#write(name, MARGINAL, { x: 0, width: WIDTH }, 34);
      this.#write(footer(index + 1, this.#bodies.length), MARGINAL, { x: 0, width: WIDTH, isRight: true }, 34);

      const { dict } = this.#pdf.addPage(PAGE);
      dict.set('Resources', resources);
      dict.set('Contents', new PdfArray([body, this.#takeStream()]));
    }

    this.#pdf.setTitle(`${name} · ${header}`);
    this.#pdf.setProducer('Valija');

    return repeatable(await this.#pdf.save({ subsetFonts: true }));
  }

  #face({ isBold }: Style): Typeface {
    return isBold ? this.#bold : this.#regular;
  }

  #linesOf(cell: Cell): PlacedLine[] {
    let depth = 0;

    return cell.texts.flatMap(([text, style]) =>
      this.#face(style)
        .lines(text, style.size, cell.width)
        .map((line) => ({ cell, line, style, depth: (depth += style.size * LEADING) })),
    );
  }

  #write(line: string, style: Style, { x, width, isRight }: Omit<Cell, 'texts'>, y: number): void {
    const { size, grey = 0 } = style;
    const face = this.#face(style);
    const left = MARGIN + x + (isRight ? width - face.width(line, size) : 0);

    this.#operators.push(
      `BT ${grey} g /${face.name} ${size} Tf ${left.toFixed(1)} ${y.toFixed(1)} Td ${face.encode(line)} Tj ET`,
    );
  }

  #turn(): void {
    this.#bodies.push(this.#takeStream());
    this.#y = TOP;
    this.onNewPage?.();
  }

  #takeStream(): PdfRef {
    const packed = deflateSync(`${this.#operators.join('\n')}\n`);
    this.#operators = [];

    return this.#pdf.createStream({ Filter: PdfName.of('FlateDecode') }, new Uint8Array(packed));
  }
}
