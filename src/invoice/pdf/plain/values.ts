import { expectPlain } from './allowance.js';

/** A name is a string with its slash, as written. `true`, `false` and `null` are those words. */
export type Value = number | string | Text | Reference | Value[] | Dictionary | Stream;

export type Dictionary = Map<string, Value>;

export class Reference {
  constructor(
    readonly number: number,
    readonly generation: number,
  ) {}
}

export class Stream {
  constructor(
    readonly dictionary: Dictionary,
    /** Still encoded. */
    readonly data: Buffer,
  ) {}
}

const ESCAPE = /\\(?:([0-7]{1,3})|([()\\]))?/g;
const UTF_16_MARK = '\xfe\xff';
const PRINTABLE = /^[ -~]*$/;
// oxlint-disable-next-line no-control-regex -- the high byte of each character is zero
const PRINTABLE_UTF_16 = /^(?:\0[ -~])*$/;

/** A string of the PDF. Few are ever needed, so it is decoded when asked for. */
export class Text {
  constructor(
    readonly written: string,
    readonly isHex: boolean,
  ) {}

  /** Plain text is printable ASCII, in one byte a character or in two. */
  decode(): string {
    expectPlain(!this.isHex || this.written.length % 2 === 0);

    const bytes = this.isHex ? Buffer.from(this.written, 'hex').toString('latin1') : unescaped(this.written);
    if (PRINTABLE.test(bytes)) return bytes;

    const units = bytes.slice(UTF_16_MARK.length);
    expectPlain(bytes.startsWith(UTF_16_MARK) && PRINTABLE_UTF_16.test(units));

    return units.replaceAll('\0', '');
  }
}

function unescaped(written: string): string {
  return written.replace(ESCAPE, (_, octal?: string, character?: string) => {
    if (octal !== undefined) return String.fromCharCode(parseInt(octal, 8) % 256);
    expectPlain(character !== undefined);

    return character;
  });
}

/** An offset, a size or a count. */
export function wholeNumber(value: Value | undefined): number {
  expectPlain(typeof value === 'number' && Number.isSafeInteger(value) && value >= 0);

  return value;
}

export function wholeNumbers(value: Value | undefined): number[] {
  expectPlain(Array.isArray(value));

  return value.map(wholeNumber);
}
