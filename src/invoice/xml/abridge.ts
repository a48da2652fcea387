// Removes the parts of an invoice that nobody reads before parsing: checking with a regular expression that they are
// well formed is several times cheaper than building their tree. The expression accepts only very plain XML. Anything
// else, valid or not, is left in for the parser to judge.
import { UNREAD_PARTS } from '../formats/unread-parts.js';

/** Larger documents are not abridged, because the regular expression's stack grows with the text that it matches. */
const MAX_BYTES = 256 * 1024;
const MAX_DEPTH = 12;

/** Kept low, because the check for duplicate attributes compares each with all that follow it. */
const MAX_ATTRIBUTES = 6;

/** Replaces removed elements. It is itself an element, so it is still an error where none may be, as after the root. */
const STAND_IN = '<_/>';

const BLANK = String.raw`[ \t\r\n]`;
const PREFIX = String.raw`[A-Za-z_][\w.-]*:`;
const NAME = String.raw`[A-Za-z_][\w.:-]*`;

/**
 * Bytes that plain text may not hold, given valid UTF-8. `>` may end `]]>`, and 0xEF may start U+FFFE or U+FFFF, none
 * of which XML allows.
 */
const NOT_PLAIN = String.raw`<>&\0-\x08\x0b\x0c\x0e-\x1f\xef`;
const TEXT = `[^${NOT_PLAIN}]*`;
const ENTITY = '&(?:amp|lt|gt|quot|apos);';

/**
 * Comments, CDATA and processing instructions, which may hold text that looks like an element. An unterminated one
 * matches to the end of the input, so that nothing is scanned twice.
 */
const OPAQUE = String.raw`<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|<\?[^]*?(?:\?>|$)`;

/** The pattern of a plain element. Each nesting level has two capture groups: its name, and its latest attribute's. */
function element(name: string, level: number): string {
  const [sameName, sameAttribute] = [`\\${level * 2 + 1}`, `\\${level * 2 + 2}`];
  const value = `(?:"[^"${NOT_PLAIN}]*"|'[^'${NOT_PLAIN}]*')`;
  const attribute = `${BLANK}+(${NAME})=${value}(?![^<>]*${BLANK}${sameAttribute}=)`;
  const child = level + 1 < MAX_DEPTH ? `${element(NAME, level + 1)}|${ENTITY}` : ENTITY;

  return `<(${name})(?:${attribute}){0,${MAX_ATTRIBUTES}}${BLANK}*(?:>${TEXT}(?:(?:${child})${TEXT})*</${sameName}>|/>)`;
}

const PART = `(?:${PREFIX})?(?:${UNREAD_PARTS.join('|')})`;

/**
 * Matches a run of plain parts, which is removed, or text to step over. A part that is not plain matches to the end of
 * the input, or else the parts nested in it would each be scanned again.
 */
const SKIPPED = new RegExp(`(?:${element(PART, 0)}${BLANK}*)+|<${PART}(?:>|${BLANK})[^]*|${OPAQUE}`, 'g');

/**
 * Takes UTF-8 XML from its root element on, and removes `UNREAD_PARTS`. Well-formedness is the same before and after.
 */
export function abridge(xml: Buffer): Buffer {
  if (xml.length > MAX_BYTES) return xml;

  const text = xml.toString('latin1');
  let abridged = '';
  let keptFrom = 0;

  for (let match; (match = SKIPPED.exec(text));) {
    if (match[1] === undefined) continue;

    abridged += text.slice(keptFrom, match.index) + STAND_IN;
    keptFrom = SKIPPED.lastIndex;
  }

  return keptFrom === 0 ? xml : Buffer.from(abridged + text.slice(keptFrom), 'latin1');
}
