import type { PdfObjects } from '../attachments.js';
import { expectPlain } from './allowance.js';
import { type Entry, readCrossReference } from './cross-reference.js';
import { decode } from './decode.js';
import { Parser, type Source, sourceOf } from './parser.js';
import { Reference, Stream, Text, type Value, wholeNumber } from './values.js';

const INDEX_ENTRY = /[\t\n\r ]{0,8}(\d{1,9})[\t\n\r ]{1,8}(\d{1,9})(?![\d.])/y;

interface ObjectStream {
  /** What follows the index. */
  content: Source;
  index: { number: number; offset: number }[];
}

/** The objects of a plain PDF, each parsed when it is first needed. Any method may throw `NotPlain`. */
export class PlainObjects implements PdfObjects<Stream> {
  readonly catalog: unknown;
  readonly #file: Source;
  readonly #entries: Map<number, Entry>;
  readonly #objects = new Map<number, Value>();
  readonly #objectStreams = new Map<number, ObjectStream>();

  constructor(file: Source) {
    const { entries, trailer } = readCrossReference(file);
    this.#file = file;
    this.#entries = entries;

    this.catalog = this.get(trailer, 'Root');
    expectPlain(trailer.get('Root') instanceof Reference && this.get(this.catalog, 'Pages') instanceof Map);

    // The library reads these two as it opens a PDF, and refuses the PDF if their streams are odd or huge.
    const lowest = [...entries.keys()].reduce((one, other) => Math.min(one, other));
    this.#follow(new Reference(lowest, 0));
    this.get(trailer, 'Info');
  }

  get(holder: unknown, key: string): Value | undefined {
    const dictionary = holder instanceof Stream ? holder.dictionary : holder;

    return dictionary instanceof Map ? this.#follow(dictionary.get(key) as Value | undefined) : undefined;
  }

  itemsOf(value: unknown): unknown[] {
    const items = (Array.isArray(value) ? value : [value]) as Value[];
    this.#file.allowance.spend(items.length);

    return items.map((item) => this.#follow(item));
  }

  textOf(value: unknown): string | undefined {
    if (!(value instanceof Text)) return undefined;
    this.#file.allowance.spend(value.written.length);

    return value.decode();
  }

  isStream(value: unknown): value is Stream {
    return value instanceof Stream;
  }

  #follow(value: Value | undefined): Value | undefined {
    if (!(value instanceof Reference)) return value;

    const entry = this.#entries.get(value.number) ?? null;
    if (entry === null) return undefined;
    expectPlain(value.generation === ('generation' in entry ? entry.generation : 0));

    const object =
      this.#objects.get(value.number) ??
      ('offset' in entry ? this.#parseAt(entry.offset, value) : this.#parsePacked(entry, value));
    expectPlain(!(object instanceof Reference));
    this.#objects.set(value.number, object);

    return object;
  }

  #parseAt(offset: number, wanted: Reference, follow = (length: Value | undefined) => this.#lengthOf(length)): Value {
    const [found, value] = new Parser(this.#file, offset).object(follow);
    expectPlain(found.number === wanted.number && found.generation === wanted.generation);

    return value;
  }

  /** A length in an object of its own is not followed any further, so objects cannot wait for each other. */
  #lengthOf(length: Value | undefined): Value | undefined {
    return length instanceof Reference ? this.#parseAt(this.#offsetOf(length.number), length, () => undefined) : length;
  }

  #offsetOf(number: number): number {
    const entry = this.#entries.get(number) ?? null;
    expectPlain(entry !== null && 'offset' in entry);

    return entry.offset;
  }

  #parsePacked(place: { objectStream: number; index: number }, wanted: Reference): Value {
    const objectStream = this.#objectStreams.get(place.objectStream) ?? this.#unpack(place.objectStream);
    const listed = objectStream.index[place.index];
    expectPlain(listed?.number === wanted.number);

    // No `endobj` follows, so a number could be the start of a reference in a spelling that only the library knows.
    const value = new Parser(objectStream.content, listed.offset).value();
    expectPlain(typeof value !== 'number');

    return value;
  }

  #unpack(number: number): ObjectStream {
    const { allowance } = this.#file;
    const stream = this.#parseAt(this.#offsetOf(number), new Reference(number, 0));
    expectPlain(stream instanceof Stream && stream.dictionary.get('Type') === '/ObjStm');

    const bytes = decode(stream, allowance);
    const first = wholeNumber(stream.dictionary.get('First'));
    const parser = new Parser(sourceOf(bytes.subarray(0, first), allowance), 0);
    const objectStream: ObjectStream = { content: sourceOf(bytes.subarray(first), allowance), index: [] };

    for (let left = wholeNumber(stream.dictionary.get('N')); left > 0; left -= 1) {
      const { 1: listed, 2: offset } = parser.expect(INDEX_ENTRY);
      objectStream.index.push({ number: Number(listed), offset: Number(offset) });
    }

    this.#objectStreams.set(number, objectStream);

    return objectStream;
  }
}
