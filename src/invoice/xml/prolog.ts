// The prolog is stepped over here and never reaches the parser. So no DTD is ever read, and no entity is ever defined.
import iconv from 'iconv-lite';
import type { Layout } from '../layout.js';

export interface Prolog {
  declaredEncoding: string | null;
  /** Without its prefix. */
  rootName: string;
  /** In characters after the byte-order mark. In an 8-bit layout, `peekProlog` counts a byte as a character. */
  rootOffset: number;
}

export type PrologScan = Prolog | 'unfinished' | 'not_xml';

const FIRST_WINDOW_BYTES = 512;
const DECLARED_ENCODING = /^<\?xml\s[^>]*?encoding\s*=\s*["']([^"']*)["']/;
const BLANKS = /[ \t\r\n]*/y;
const NAME = /[\w.:\u0080-\uffff-]*/y;
const NAME_END = ' \t\r\n/>';
const DOCTYPE = '<!DOCTYPE';
const DOCTYPE_TOKEN = /["'[\]>]|<!--|<\?/g;
const CLOSERS: Record<string, string> = { '"': '"', "'": "'", '<!--': '-->', '<?': '?>' };

/** Decodes no more of the bytes than it takes to reach the root element. */
export function peekProlog(bytes: Buffer, { units, markBytes }: Layout): PrologScan {
  for (let end = markBytes + FIRST_WINDOW_BYTES; ; end *= 8) {
    const text =
      units === '8-bit' ? bytes.toString('latin1', markBytes, end) : iconv.decode(bytes.subarray(0, end), units);

    const scan = scanProlog(text);
    if (scan !== 'unfinished' || end >= bytes.length) return scan;
  }
}

export function scanProlog(text: string): PrologScan {
  let declaredEncoding: string | null = null;

  for (let offset = 0; offset !== -1;) {
    offset = endOfMatch(BLANKS, text, offset);
    if (offset === text.length) break;
    if (text[offset] !== '<') return 'not_xml';

    if (text.startsWith('<?', offset)) {
      const end = endOf('?>', text, offset + 2);
      if (end !== -1) declaredEncoding ??= DECLARED_ENCODING.exec(text.slice(offset, end))?.[1] ?? null;
      offset = end;
    } else if (text.startsWith('<!--', offset)) {
      offset = endOf('-->', text, offset + 4);
    } else if (text.startsWith(DOCTYPE, offset)) {
      offset = endOfDoctype(text, offset + DOCTYPE.length);
    } else if (text[offset + 1] === '!') {
      return text.length - offset < DOCTYPE.length ? 'unfinished' : 'not_xml';
    } else {
      return scanRoot(text, offset, declaredEncoding);
    }
  }

  return 'unfinished';
}

export function withoutPrefix(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

function scanRoot(text: string, rootOffset: number, declaredEncoding: string | null): PrologScan {
  const end = endOfMatch(NAME, text, rootOffset + 1);
  if (end === text.length) return 'unfinished';
  if (end === rootOffset + 1 || !NAME_END.includes(text.charAt(end))) return 'not_xml';

  return { declaredEncoding, rootName: withoutPrefix(text.slice(rootOffset + 1, end)), rootOffset };
}

/** A `>` ends the declaration unless it is quoted, commented or inside the brackets. */
function endOfDoctype(text: string, start: number): number {
  let isInBrackets = false;

  for (let offset = start; offset !== -1;) {
    DOCTYPE_TOKEN.lastIndex = offset;
    const token = DOCTYPE_TOKEN.exec(text)?.[0];
    if (token === undefined) break;

    offset = DOCTYPE_TOKEN.lastIndex;
    const closer = CLOSERS[token];

    if (closer !== undefined) offset = endOf(closer, text, offset);
    else if (token !== '>') isInBrackets = token === '[';
    else if (!isInBrackets) return offset;
  }

  return -1;
}

function endOf(closer: string, text: string, start: number): number {
  const offset = text.indexOf(closer, start);

  return offset === -1 ? -1 : offset + closer.length;
}

function endOfMatch(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  pattern.test(text);

  return pattern.lastIndex;
}
