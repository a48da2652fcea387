import { DOCUMENT_LIMITS } from '../limits.js';
import { Unreadable } from '../unreadable.js';
import { type Notation, Segment } from './segment.js';

const USUAL_NOTATION: Notation = {
  component: ':',
  element: '+',
  release: '?',
  terminator: "'",
  encoding: 'windows-1252',
};

/** The character sets that `UNB` can name and that are not part of Windows-1252 or UTF-8. */
const ENCODINGS = new Map(
  Object.entries({ UNOD: 2, UNOE: 5, UNOF: 7, UNOG: 3, UNOH: 4, UNOI: 6, UNOJ: 8, UNOK: 9, UNOL: 15 }).map(
    ([name, part]) => [name, `iso-8859-${part}`],
  ),
);

/** Blanks, the padding and end-of-file mark of old systems, and the byte-order mark of a file that was appended. */
// oxlint-disable-next-line no-control-regex -- those characters are what it is for
const FILLER = /[ \t\r\n\0\x1a\xef\xbb\xbf]*/y;
const LINE_BREAKS = /[\r\n]/g;
const TAG = /^[A-Z][A-Z\d]{2}(?![A-Za-z\d])/;

/** Cuts EDIFACT into segments. Line breaks mean nothing, wherever they are: many systems wrap at 80 columns. */
export class Scanner {
  readonly #text: string;
  #notation = USUAL_NOTATION;
  #offset = 0;
  #count = 0;

  /** `text` has a character for each byte. */
  constructor(text: string) {
    this.#text = text;
  }

  /** Null at the end. */
  next(): Segment | null {
    this.#skipFiller();
    if (this.#text.startsWith('UNA', this.#offset)) this.#readNotation();
    if (this.#offset >= this.#text.length) return null;

    const segment = this.#readSegment();

    if (segment.tag === 'UNB') {
      const encoding = ENCODINGS.get(segment.qualifier ?? '') ?? USUAL_NOTATION.encoding;
      this.#notation = { ...this.#notation, encoding };
    }

    return segment;
  }

  /** The bytes of an object, which follow its `UNO` segment and may be anything. */
  takeObject(length: number): Buffer {
    const start = /^\r?\n/.exec(this.#text.slice(this.#offset, this.#offset + 2))?.[0].length ?? 0;

    // A line break after `UNO` belongs to the object only if `UNP` then comes in the right place.
    for (const offset of [this.#offset + start, this.#offset]) {
      if (!/^\s*UNP/.test(this.#text.slice(offset + length, offset + length + 16))) continue;

      this.#offset = offset + length;

      return Buffer.from(this.#text.slice(offset, offset + length), 'latin1');
    }

    throw this.malformed(`announces an object of ${length} bytes, but no UNP segment follows them`);
  }

  /** Blames the latest segment. */
  malformed(fault: string): Unreadable {
    return new Unreadable('malformed', `Segment ${this.#count} of the EDIFACT ${fault}.`);
  }

  #skipFiller(): void {
    FILLER.lastIndex = this.#offset;
    if (FILLER.test(this.#text)) this.#offset = FILLER.lastIndex;
  }

  #readNotation(): void {
    // The fifth character is reserved and usually a space, which some programs leave out.
    const advice = this.#text.slice(this.#offset + 3, this.#offset + 9);
    const length = /^.{4}[^ *][\r\nU]/s.test(advice) ? 5 : 6;
    const release = advice.charAt(3);

    this.#notation = {
      ...USUAL_NOTATION,
      component: advice.charAt(0),
      element: advice.charAt(1),
      release: release === ' ' ? '' : release,
      terminator: advice.charAt(length - 1) || USUAL_NOTATION.terminator,
    };
    this.#offset += 'UNA'.length + length;
    this.#skipFiller();
  }

  #readSegment(): Segment {
    const { edifactSegments, edifactSegmentBytes } = DOCUMENT_LIMITS;
    const end = this.#endOfSegment();
    this.#count += 1;

    if (this.#count > edifactSegments) {
      throw new Unreadable('too_large', `The EDIFACT has more than ${edifactSegments} segments.`);
    }

    if (end - this.#offset > edifactSegmentBytes) {
      throw new Unreadable('too_large', `Segment ${this.#count} of the EDIFACT is over ${edifactSegmentBytes} bytes.`);
    }

    const written = this.#text.slice(this.#offset, end).replace(LINE_BREAKS, '');
    if (!TAG.test(written)) throw this.malformed(`starts with "${written.slice(0, 20)}", which is no tag`);

    this.#offset = end + 1;

    return new Segment(written, this.#notation);
  }

  /** The last segment may lack its terminator. If that is because the file is cut short, its trailers are missing too. */
  #endOfSegment(): number {
    const { terminator } = this.#notation;
    let end = this.#text.indexOf(terminator, this.#offset);

    while (end !== -1 && this.#isReleased(end)) end = this.#text.indexOf(terminator, end + 1);

    return end === -1 ? this.#text.length : end;
  }

  #isReleased(position: number): boolean {
    const { release, terminator } = this.#notation;
    let isReleased = false;

    for (let offset = position - 1; offset >= this.#offset; offset -= 1) {
      const character = this.#text.charAt(offset);

      if (character === release) isReleased = !isReleased;
      else if (character === terminator || (character !== '\r' && character !== '\n')) break;
    }

    return isReleased;
  }
}
