// Building a tree of an invoice's lines costs several times more than recognising that they are well formed. Only the
// plainest XML is recognised here. Whatever is not, sound or broken, stays for the parser to judge.
import { UNREAD_PARTS } from '../formats/unread-parts.js';

/** The pattern's stack grows with what it matches. */
const MAX_BYTES = 256 * 1024;
const MAX_DEPTH = 12;

/** Each is compared with all that follow it. */
const MAX_ATTRIBUTES = 6;

/** Where it stands, a tag is as right or as wrong as the elements were. */
const STAND_IN = '<_/>';

const BLANK = String.raw`[ \t\r\n]`;
const PREFIX = String.raw`[A-Za-z_][\w.-]*:`;
const NAME = String.raw`[A-Za-z_][\w.:-]*`;

/** Of UTF-8 that is valid. `>` may end `]]>`, and 0xEF starts U+FFFE and U+FFFF: XML allows none of the three. */
const NOT_PLAIN = String.raw`<>&\0-\x08\x0b\x0c\x0e-\x1f\xef`;
const TEXT = `[^${NOT_PLAIN}]*`;
const ENTITY = '&(?:amp|lt|gt|quot|apos);';

/** What only looks like an element. One that does not end takes the rest, so that nothing is scanned twice. */
const OPAQUE = String.raw`<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|<\?[^]*?(?:\?>|$)`;

/** Each level has two groups, counted from the outside: its name, and its latest attribute's. */
function element(name: string, level: number): string {
  const [sameName, sameAttribute] = [`\\${level * 2 + 1}`, `\\${level * 2 + 2}`];
  const value = `(?:"[^"${NOT_PLAIN}]*"|'[^'${NOT_PLAIN}]*')`;
  const attribute = `${BLANK}+(${NAME})=${value}(?![^<>]*${BLANK}${sameAttribute}=)`;
  const child = level + 1 < MAX_DEPTH ? `${element(NAME, level + 1)}|${ENTITY}` : ENTITY;

  return `<(${name})(?:${attribute}){0,${MAX_ATTRIBUTES}}${BLANK}*(?:>${TEXT}(?:(?:${child})${TEXT})*</${sameName}>|/>)`;
}

const PART = `(?:${PREFIX})?(?:${UNREAD_PARTS.join('|')})`;

/** A part that is not plain takes the rest too. Else the parts inside it would each be scanned again. */
const SKIPPED = new RegExp(`(?:${element(PART, 0)}${BLANK}*)+|<${PART}(?:>|${BLANK})[^]*|${OPAQUE}`, 'g');

/** UTF-8 XML from its root element on, less the parts that nobody reads. It is well formed if the whole is, and only then. */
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
