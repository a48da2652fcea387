import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { type Layout, layoutOf } from '../layout.js';
import { Unreadable } from '../unreadable.js';
import { peekProlog, type Prolog, type PrologScan, scanProlog } from './prolog.js';
import { isKnownRoot } from './roots.js';

export interface DecodedXml {
  /** Without a byte-order mark. */
  text: string;
  rootOffset: number;
}

/**
 * Declarations that say nothing about an 8-bit file's bytes. .NET declares UTF-16 however the XML is saved, and
 * templates declare UTF-8 or ASCII whatever is put into them.
 */
const UNINFORMATIVE = /^(utf-?(8|16|32)(le|be)?|unicode|(iso-10646-)?ucs-?[24]|(us-)?ascii|ansi)$/i;

/** Files that declare Latin-1 are mostly from Windows, whose code page adds `€` and quotation marks to it. */
const LATIN_1 = /^(iso[-_]?8859[-_]?1|latin-?1)$/i;
const WINDOWS = 'windows-1252';
const REPLACEMENT_CHARACTER = '\ufffd';

/** Wide characters settle the encoding. For other files the declaration does, unless the bytes plainly contradict it. */
export function decodeXml(bytes: Buffer): DecodedXml {
  const layout = layoutOf(bytes);
  if (layout === null || !bytes.includes('<')) throw notXml();

  const text = layout.units === '8-bit' ? decodeNarrow(bytes, layout) : decodeWide(bytes, layout);

  return { text, rootOffset: checked(scanProlog(text)).rootOffset };
}

export function countLines(text: string): number {
  let lines = 1;
  for (let offset = text.indexOf('\n'); offset !== -1; offset = text.indexOf('\n', offset + 1)) lines += 1;

  return lines;
}

function decodeWide(bytes: Buffer, { units }: Layout): string {
  const text = iconv.decode(bytes, units);
  if (!text.isWellFormed()) throw wrongEncoding(units.toUpperCase(), text.toWellFormed());

  return text;
}

function decodeNarrow(bytes: Buffer, layout: Layout): string {
  const { declaredEncoding } = checked(peekProlog(bytes, layout));
  const declared = layout.markBytes > 0 ? 'UTF-8' : (declaredEncoding?.trim() ?? 'UTF-8');
  const content = bytes.subarray(layout.markBytes);

  if (isAscii(content)) return content.toString('latin1');
  if (!UNINFORMATIVE.test(declared)) return decodeDeclared(content, declared);

  return isUtf8(content) ? content.toString() : decodeUndeclared(content);
}

function decodeDeclared(bytes: Buffer, encoding: string): string {
  const text = iconv.encodingExists(encoding) ? iconv.decode(bytes, LATIN_1.test(encoding) ? WINDOWS : encoding) : null;
  const isSound = text !== null && !text.includes(REPLACEMENT_CHARACTER);

  // Text of one byte a character is almost never valid UTF-8 by chance. A few Chinese characters may well be.
  if (isUtf8(bytes) && (!isSound || text.length === bytes.length)) return bytes.toString();
  if (isSound) return text;
  if (text !== null) throw wrongEncoding(encoding, text);

  const unknown = `The XML declares the encoding "${encoding}", which is not known. Save it as UTF-8.`;

  throw new Unreadable('unsupported', unknown);
}

/** Bytes that are not UTF-8 are from Windows, unless most of their letters are UTF-8: then the file is damaged. */
function decodeUndeclared(bytes: Buffer): string {
  const asUtf8 = bytes.toString();
  const asWindows = iconv.decode(bytes, WINDOWS);
  let brokenLessSound = 0;

  for (const [character] of asUtf8.matchAll(/\P{ASCII}/gu)) {
    brokenLessSound += character === REPLACEMENT_CHARACTER ? 1 : -1;
  }

  if (brokenLessSound <= 0 || asWindows.includes(REPLACEMENT_CHARACTER)) throw wrongEncoding('UTF-8', asUtf8);

  return asWindows;
}

function checked(scan: PrologScan): Prolog {
  if (scan === 'not_xml') throw notXml();
  if (scan === 'unfinished') throw new Unreadable('malformed', 'The XML ends before its root element.');

  if (!isKnownRoot(scan.rootName)) {
    throw new Unreadable('not_an_invoice', `<${scan.rootName}> is not the root of a known invoice format.`);
  }

  return scan;
}

function notXml(): Unreadable {
  return new Unreadable('not_an_invoice', 'The content is not XML.');
}

function wrongEncoding(encoding: string, text: string): Unreadable {
  const line = countLines(text.slice(0, text.indexOf(REPLACEMENT_CHARACTER)));

  return new Unreadable(
    'malformed',
    `Line ${line} of the XML is not valid ${encoding}. Its declaration must name the encoding that it was saved in.`,
  );
}
