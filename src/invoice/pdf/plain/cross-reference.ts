import { expectPlain } from './allowance.js';
import { decode } from './decode.js';
import { BLANKS, Parser, type Source } from './parser.js';
import { type Dictionary, Stream, wholeNumber, wholeNumbers } from './values.js';

/** Where an object is: at an offset of the file, within an object stream, or nowhere. */
export type Entry = { offset: number; generation: number } | { objectStream: number; index: number } | null;

export interface CrossReference {
  /** By object number. */
  entries: Map<number, Entry>;
  trailer: Dictionary;
}

const TAIL_BYTES = 256;
const TAIL = new RegExp(String.raw`startxref[\t\n\r ]+(\d{1,10})[\t\n\r ]+%%EOF${BLANKS}$`);
const TABLE = /xref[\t\n\r ]{1,8}/y;
const SUBSECTION = /(\d{1,9}) (\d{1,9}) ?(?:\r\n|\r|\n)/y;
const TABLE_ENTRY = /(\d{10}) (\d{5}) ([nf]) ?(?:\r\n|\r|\n)/y;
const TRAILER = /[\t\n\r ]{0,8}trailer[\t\n\r ]{0,8}(?=<<)/y;
const WIDEST_FIELD_BYTES = 6;

/** Joins the file's sections, from its last update back to its first version. An object's newest entry counts. */
export function readCrossReference(file: Source): CrossReference {
  const entries = new Map<number, Entry>();
  const visited = new Set<number>();

  const sectionAt = (offset: number): CrossReference => {
    expectPlain(!visited.has(offset));
    visited.add(offset);

    const parser = new Parser(file, offset);
    const section = parser.accept(TABLE) ? readTable(parser) : readStream(parser, file);
    expectPlain(!section.trailer.has('Encrypt'));

    return section;
  };

  const join = (section: CrossReference): void => {
    for (const [number, entry] of section.entries) if (!entries.has(number)) entries.set(number, entry);
  };

  const newest = sectionAt(wholeNumber(Number(TAIL.exec(file.text.slice(-TAIL_BYTES))?.[1])));

  for (let section = newest; ; section = sectionAt(wholeNumber(section.trailer.get('Prev')))) {
    // A hybrid file's table calls some objects free, and a stream beside it says where they are.
    if (section.trailer.has('XRefStm')) join(sectionAt(wholeNumber(section.trailer.get('XRefStm'))));
    join(section);

    if (!section.trailer.has('Prev')) return { entries, trailer: newest.trailer };
  }
}

function readTable(parser: Parser): CrossReference {
  const entries = new Map<number, Entry>();

  while (!parser.accept(TRAILER)) {
    const [first = 0, count = 0] = parser.expect(SUBSECTION).slice(1).map(Number);

    for (let number = first; number < first + count; number += 1) {
      const { 1: offset, 2: generation, 3: use } = parser.expect(TABLE_ENTRY);

      // Some writers give object 0's entry the number 1, and the library then renumbers all that follow.
      expectPlain(!entries.has(number) && !(number === 1 && generation === '65535'));
      entries.set(number, use === 'f' ? null : { offset: Number(offset), generation: Number(generation) });
    }
  }

  const trailer = parser.value();
  expectPlain(trailer instanceof Map);

  return { entries, trailer };
}

function readStream(parser: Parser, { allowance }: Source): CrossReference {
  const [, stream] = parser.object((length) => length);
  expectPlain(stream instanceof Stream && stream.dictionary.get('Type') === '/XRef');

  const trailer = stream.dictionary;
  const size = wholeNumber(trailer.get('Size'));
  const ranges = wholeNumbers(trailer.get('Index') ?? [0, size]);
  const widths = wholeNumbers(trailer.get('W'));
  expectPlain(ranges.length % 2 === 0 && widths.length === 3 && Math.max(...widths) <= WIDEST_FIELD_BYTES);

  const rows = decode(stream, allowance);
  const entries = new Map<number, Entry>();
  let offset = 0;

  const nextField = (width: number): number | undefined => {
    offset += width;
    expectPlain(offset <= rows.length);

    return width === 0 ? undefined : rows.readUIntBE(offset - width, width);
  };

  for (let range = 0; range < ranges.length; range += 2) {
    const [first = 0, count = 0] = ranges.slice(range, range + 2);
    allowance.spend(count);

    for (let index = 0; index < count; index += 1) {
      expectPlain(!entries.has(first + index));
      entries.set(first + index, entryOf(widths.map(nextField)));
    }
  }

  return { entries, trailer };
}

function entryOf([type = 1, place = 0, position = 0]: (number | undefined)[]): Entry {
  if (type === 1) return { offset: place, generation: position };
  if (type === 2) return { objectStream: place, index: position };
  expectPlain(type === 0);

  return null;
}
