import { readFileSync } from 'node:fs';
import type { EmbeddedFont, PDF, PdfRef } from '@libpdf/core';
import { wrap } from './wrap.js';

/** The build copies the fonts here. Like the reading process, they are found from `src` as well as from `dist`. */
const FONTS = new URL('../../../dist/invoice/paper/fonts/', import.meta.url);
const STAND_IN = '□';

/** Such as a soft hyphen or a joiner of no width. */
const INVISIBLE = /\p{Default_Ignorable_Code_Point}/gu;

interface Glyph {
  hex: string;
  /** At size 1. */
  width: number;
}

/** One weight of Source Sans, which has the Latin, Greek and Cyrillic alphabets, embedded in one PDF. */
export class Typeface {
  /** Some text had a character that the font lacks. */
  hasLostLetters = false;

  readonly #font: EmbeddedFont;
  readonly #glyphs = new Map<string, Glyph>();

  constructor(
    pdf: PDF,
    readonly name: 'Regular' | 'Semibold',
  ) {
    this.#font = pdf.embedFont(new Uint8Array(readFileSync(new URL(`SourceSans3-${name}.ttf`, FONTS))));
  }

  get ref(): PdfRef {
    return this.#font.ref;
  }

  /** The methods below take the lines that this returns. */
  lines(text: string, size: number, width: number): string[] {
    // Glyphs are set one after another, so an accent has to be joined to its letter first.
    const composed = text.replace(INVISIBLE, '').normalize();

    return wrap(composed, width / size, (character) => this.#glyph(character).width);
  }

  width(line: string, size: number): number {
    let width = 0;
    for (const character of line) width += this.#glyph(character).width;

    return width * size;
  }

  /** As a PDF string of glyph numbers, in which nothing of the text can be taken for an operator. */
  encode(line: string): string {
    return `<${Array.from(line, (character) => this.#glyph(character).hex).join('')}>`;
  }

  #glyph(character: string): Glyph {
    const known = this.#glyphs.get(character);
    if (known) return known;

    // The font has one glyph for both blanks, and text that is copied from the PDF should get the ordinary one.
    const wanted = /\s/.test(character) ? ' ' : character;
    const drawn = this.#font.canEncode(wanted) ? wanted : STAND_IN;
    const [id = 0] = this.#font.encodeTextToGids(drawn);
    const glyph = { hex: id.toString(16).padStart(4, '0'), width: this.#font.widthOfTextAtSize(drawn, 1) };

    this.hasLostLetters ||= drawn !== wanted;
    this.#glyphs.set(character, glyph);

    return glyph;
  }
}
