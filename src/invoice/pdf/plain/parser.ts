// PDF's syntax as the standard has it, less comments and escaped keys. It mends nothing: any doubt throws `NotPlain`.
import { PLAIN_PDF_LIMITS } from '../../limits.js';
import { type Allowance, expectPlain } from './allowance.js';
import { type Dictionary, Reference, Stream, Text, type Value, wholeNumber } from './values.js';

// Every repetition has a limit, so that no single match takes long.
export const BLANKS = String.raw`[\0\t\n\f\r ]{0,256}`;
const GAP = String.raw`[\t\n\r ]{1,8}`;
const REGULAR = String.raw`[^\0\t\n\f\r ()<>[\]{}/%]`;
const NUMBER = String.raw`[+-]?(?:\d{1,20}(?:\.\d{0,20})?|\.\d{1,20})`;

/** The groups are a name or word, a reference's two numbers, a number, a bracket, and the digits of a string in hex. */
const TOKEN = new RegExp(
  `${BLANKS}(?:(?:(/${REGULAR}{0,256}|true|false|null)|(\\d{1,9})${GAP}(\\d{1,5})${GAP}R|(${NUMBER}))(?!${REGULAR})` +
    String.raw`|(<<|\[|\()|<([\dA-Fa-f]{0,4096})>)`,
  'y',
);
const KEY_OR_END = new RegExp(`${BLANKS}(?:/([!-~]{0,256}?)(?!${REGULAR})|>>)`, 'y');
const ARRAY_END = new RegExp(`${BLANKS}]`, 'y');
const TO_PARENTHESIS = /(?:[^()\\]|\\.){0,4096}([()])/sy;
const OBJECT_START = new RegExp(`(\\d{1,9})${GAP}(\\d{1,5})${GAP}obj(?!${REGULAR})`, 'y');
const OBJECT_END = new RegExp(`${BLANKS}endobj(?!${REGULAR})`, 'y');
const STREAM_START = new RegExp(`${BLANKS}stream\\r?\\n`, 'y');
const STREAM_END = new RegExp(`${BLANKS}endstream`, 'y');

/** A file, or the content of an object stream. `text` has one character for each of its bytes. */
export interface Source {
  bytes: Buffer;
  text: string;
  allowance: Allowance;
}

export function sourceOf(bytes: Buffer, allowance: Allowance): Source {
  return { bytes, text: bytes.toString('latin1'), allowance };
}

/** Reads on from one place in a source. */
export class Parser {
  readonly #source: Source;
  #offset: number;

  constructor(source: Source, offset: number) {
    this.#source = source;
    this.#offset = offset;
  }

  /** Steps over a sticky pattern, if it matches here. */
  accept(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#offset;
    const match = pattern.exec(this.#source.text);
    if (match === null) return null;

    this.#source.allowance.spend(1, match[0].length);
    this.#offset = pattern.lastIndex;

    return match;
  }

  expect(pattern: RegExp): RegExpExecArray {
    const match = this.accept(pattern);
    expectPlain(match !== null);

    return match;
  }

  /** From `1 0 obj` to `endobj`. `follow` is for the length of a stream, which may be an object of its own. */
  object(follow: (length: Value | undefined) => Value | undefined): [Reference, Value] {
    const [, number, generation] = this.expect(OBJECT_START);
    let value = this.value();

    if (value instanceof Map && this.accept(STREAM_START)) {
      const start = this.#offset;
      this.#offset += wholeNumber(follow(value.get('Length')));
      value = new Stream(value, this.#source.bytes.subarray(start, this.#offset));
      this.expect(STREAM_END);
    }

    this.expect(OBJECT_END);

    return [new Reference(Number(number), Number(generation)), value];
  }

  value(depth = 0): Value {
    expectPlain(depth <= PLAIN_PDF_LIMITS.depth);

    const { 1: word, 2: object, 3: generation, 4: number, 5: bracket, 6: hex } = this.expect(TOKEN);

    if (word !== undefined) return word;
    if (object !== undefined) return new Reference(Number(object), Number(generation));
    if (number !== undefined) return Number(number);
    if (hex !== undefined) return new Text(hex, true);
    if (bracket === '(') return this.#literal();

    return bracket === '[' ? this.#array(depth + 1) : this.#dictionary(depth + 1);
  }

  #array(depth: number): Value[] {
    const items: Value[] = [];
    while (!this.accept(ARRAY_END)) items.push(this.value(depth));

    return items;
  }

  #dictionary(depth: number): Dictionary {
    const entries: Dictionary = new Map();

    for (let key; (key = this.expect(KEY_OR_END)[1]) !== undefined;) {
      // With a `#`, one key can be spelt in several ways.
      expectPlain(!entries.has(key) && !key.includes('#'));
      entries.set(key, this.value(depth));
    }

    return entries;
  }

  #literal(): Text {
    const start = this.#offset;
    for (let open = 1; open > 0;) open += this.expect(TO_PARENTHESIS)[1] === '(' ? 1 : -1;

    return new Text(this.#source.text.slice(start, this.#offset - 1), false);
  }
}
