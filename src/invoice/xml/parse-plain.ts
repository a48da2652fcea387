// The quick way to a tree, for the plain XML that nearly all invoices are: elements with ASCII names that hold either
// text or other elements, and comments between them. Anything else, well formed or not, is left to libxml2, which is
// several times slower because every node has to be fetched from WebAssembly. A property test holds the two equal.
import { DOCUMENT_LIMITS } from '../limits.js';
import { type Attributes, Element, NO_ATTRIBUTES } from './element.js';

const BLANK = String.raw`[ \t\r\n]`;
const NAME = String.raw`[A-Za-z_][\w.-]{0,200}`;
const FORBIDDEN = String.raw`\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff`;
const QUOTED = `(?:"[^"<${FORBIDDEN}]*"|'[^'<${FORBIDDEN}]*')`;
const ATTRIBUTES = `(?:${BLANK}+${NAME}(?::${NAME})?${BLANK}*=${BLANK}*${QUOTED}){0,64}`;
const TEXT = `([^<${FORBIDDEN}]*)`;
const CDATA = String.raw`<!\[CDATA\[([^\]${FORBIDDEN}]*)\]\]>`;

/**
 * A start tag. If the element is empty or holds only text, the match goes on to its end. The groups are the prefix, the
 * name, the attributes, the slash of an empty element, and the text or else the one CDATA section.
 */
const START = new RegExp(
  `<(${NAME}:|)(${NAME})(${ATTRIBUTES})${BLANK}*(?:(/)>|>(?:(?:${TEXT}|${CDATA})</\\1\\2>)?)${BLANK}*`,
  'y',
);
const COMMENT = new RegExp(`<!--[^${FORBIDDEN}]*?--`, 'y');
const ATTRIBUTE = /\s+([^=\s]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/y;
const LINE_BREAK_OR_TAB = /\r\n|[\t\r\n]/g;
const REFERENCE = /&(?:(amp|lt|gt|quot|apos)|#(\d{1,7})|#x([\dA-Fa-f]{1,6}));|&/g;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** Parses from the root element at `start` to the end of the text. Null if the XML is not plain. */
export function parsePlain(xml: string, start: number): Element | null {
  // The same few attributes recur on every line of an invoice.
  const knownAttributes = new Map<string, Attributes>();
  let root: Element | null = null;
  let open: Element | null = null;
  let depth = 0;

  for (let offset = start; offset < xml.length; offset = afterBlanks(xml, offset)) {
    const second = xml[offset + 1];

    if (second === '!') {
      offset = afterComment(xml, offset);
    } else if (second === '/' && open !== null) {
      offset = afterEndTag(xml, offset, open);
      open = open.parent;
      depth -= 1;
    } else {
      START.lastIndex = offset;
      const match = START.exec(xml);
      if (match === null || (root !== null && open === null) || depth >= DOCUMENT_LIMITS.xmlDepth) return null;

      const written = match[3] ?? '';
      const text = match[5];
      const cdata = match[6];
      const attributes = written === '' ? NO_ATTRIBUTES : attributesOf(written, knownAttributes);
      const value = text === undefined ? withLineFeeds(cdata ?? '') : readText(text);
      if (attributes === null || value === null) return null;

      const element: Element = new Element(match[1] ?? '', match[2] ?? '', attributes, open, value);
      root ??= element;
      offset = START.lastIndex;

      if ((match[4] ?? text ?? cdata) === undefined) {
        open = element;
        depth += 1;
      }
    }

    if (offset === -1) return null;
  }

  return open === null ? root : null;
}

function afterBlanks(xml: string, start: number): number {
  let offset = start;

  for (; offset < xml.length; offset += 1) {
    const code = xml.charCodeAt(offset);
    if (code !== 0x20 && code !== 0x0a && code !== 0x09 && code !== 0x0d) break;
  }

  return offset;
}

/** -1 unless the end tag of `element` is here. */
function afterEndTag(xml: string, offset: number, { prefix, name }: Element): number {
  const nameOffset = offset + '</'.length + prefix.length;
  const end = nameOffset + name.length;
  const isMatch = xml.slice(offset + 2, nameOffset) === prefix && xml.slice(nameOffset, end) === name;

  return isMatch && xml[offset] === '<' && xml[end] === '>' ? end + 1 : -1;
}

/** -1 unless a comment is here. Its first `--` must be its end. */
function afterComment(xml: string, offset: number): number {
  COMMENT.lastIndex = offset;

  return COMMENT.test(xml) && xml[COMMENT.lastIndex] === '>' ? COMMENT.lastIndex + 1 : -1;
}

/** Null if a name is repeated or a reference is not allowed. */
function attributesOf(written: string, known: Map<string, Attributes>): Attributes | null {
  const earlier = known.get(written);
  if (earlier !== undefined) return earlier;

  const attributes = new Map<string, string>();
  ATTRIBUTE.lastIndex = 0;

  for (let match; (match = ATTRIBUTE.exec(written));) {
    const name = match[1] ?? '';
    const value = resolveReferences((match[2] ?? match[3] ?? '').replace(LINE_BREAK_OR_TAB, ' '));
    if (value === null || attributes.has(name)) return null;

    attributes.set(name, value);
  }

  known.set(written, attributes);

  return attributes;
}

function readText(text: string): string | null {
  return text.includes(']]>') ? null : resolveReferences(withLineFeeds(text));
}

function withLineFeeds(text: string): string {
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
}

/** Null if an `&` starts anything but one of XML's five entities or a character that XML allows. */
function resolveReferences(text: string): string | null {
  if (!text.includes('&')) return text;

  let resolved = '';
  let copiedTo = 0;

  for (const { 0: reference, 1: entity, 2: decimal, 3: hex, index } of text.matchAll(REFERENCE)) {
    const character = entity === undefined ? characterOf(Number(decimal ?? `0x${hex ?? ''}`)) : ENTITIES[entity];
    if (character === undefined) return null;

    resolved += text.slice(copiedTo, index) + character;
    copiedTo = index + reference.length;
  }

  return resolved + text.slice(copiedTo);
}

function characterOf(code: number): string | undefined {
  const isBlank = code === 0x09 || code === 0x0a || code === 0x0d;
  const isAllowed = isBlank || (code >= 0x20 && code < 0xd800) || (code >= 0xe000 && code <= 0x10ffff);

  return isAllowed && code !== 0xfffe && code !== 0xffff ? String.fromCodePoint(code) : undefined;
}
