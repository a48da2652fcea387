import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { type Amount, readDecimal } from '../model/decimal.js';

/** How an interchange is written. */
export interface Notation {
  component: string;
  element: string;
  /** Takes the special meaning from the character after it. Empty if the interchange has none. */
  release: string;
  terminator: string;
  /** Of values that are not valid UTF-8. */
  encoding: string;
}

const NOT_PRINTABLE_ASCII = /[^ -~]/;

/** One segment. Most are never looked into, so it is split into its values when first asked for one. */
export class Segment {
  /** Stands for a segment that is not there: it has no values. */
  static readonly NONE = new Segment('', { component: '', element: '', release: '', terminator: '', encoding: '' });

  readonly tag: string;
  readonly #written: string;
  readonly #notation: Notation;
  #elements: string[][] | undefined;

  /** `written` has a character for each byte, and no terminator. */
  constructor(written: string, notation: Notation) {
    this.tag = written.slice(0, 3);
    this.#written = written;
    this.#notation = notation;
  }

  /** The first value, which in most segments says what the others mean. */
  get qualifier(): string | null {
    return this.text(1);
  }

  /** Elements and components count from 1, as in the standard's directories. */
  text(element: number, component = 1): string | null {
    return this.#decode(this.#components(element)[component - 1] ?? '');
  }

  /** The components of an element that have a value, from `first` to `last`. */
  texts(element: number, first = 1, last = Infinity): string[] {
    return this.#components(element)
      .slice(first - 1, last)
      .map((value) => this.#decode(value))
      .filter((text) => text !== null);
  }

  /** EDIFACT has no thousands separator, so a comma is always the decimal mark. */
  numeral(element: number, component = 1): string | null {
    return this.text(element, component)?.replace(',', '.') ?? null;
  }

  decimal(element: number, component = 1): Amount {
    return readDecimal(this.numeral(element, component));
  }

  #components(element: number): string[] {
    return (this.#elements ??= split(this.#written, this.#notation))[element] ?? [];
  }

  #decode(value: string): string | null {
    if (!NOT_PRINTABLE_ASCII.test(value)) return value.trim() || null;

    // Programs write UTF-8 whatever character set they declare, and other text is almost never valid UTF-8 by chance.
    const bytes = Buffer.from(value, 'latin1');
    const text = isUtf8(bytes) ? bytes.toString() : iconv.decode(bytes, this.#notation.encoding);

    return text.replace(/\p{Cc}/gu, ' ').trim() || null;
  }
}

function split(written: string, { component, element, release }: Notation): string[][] {
  if (!written.includes(release)) return written.split(element).map((each) => each.split(component));

  const elements: string[][] = [];
  let components: string[] = [];
  let value = '';
  let copiedTo = 0;

  for (let offset = 0; offset < written.length; offset += 1) {
    const character = written[offset];
    if (character !== release && character !== component && character !== element) continue;

    value += written.slice(copiedTo, offset);
    copiedTo = offset + 1;

    if (character === release) {
      offset += 1;
      continue;
    }

    components.push(value);
    value = '';

    if (character === element) {
      elements.push(components);
      components = [];
    }
  }

  components.push(value + written.slice(copiedTo));
  elements.push(components);

  return elements;
}
