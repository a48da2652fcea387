import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { isKnownRoot } from '../formats/roots.js';
import { Unreadable } from '../unreadable.js';
import { type Layout, layoutOf } from './layout.js';
import { peekProlog, type Prolog, type PrologScan, scanProlog } from './prolog.js';

export interface Utf8Xml {
  bytes: Buffer;
  rootOffset: number;
}

/** Any declared Unicode encoding is read as UTF-8 in an 8-bit file: .NET declares UTF-16 however the XML is saved. */
const UNICODE = /^(utf-?(8|16|32)(le|be)?|unicode|(iso-10646-)?ucs-?[24])$/i;
const REPLACEMENT_CHARACTER = '\ufffd';

/** A byte-order mark or wide characters settle the encoding; otherwise the declaration does, and UTF-8 by default. */
export function toUtf8(bytes: Buffer): Utf8Xml {
  const layout = layoutOf(bytes);
  if (layout === null || !bytes.includes('<')) throw notXml();
  if (layout.units !== '8-bit') return fromText(decodeWide(bytes, layout));

  const { declaredEncoding, rootOffset } = checked(peekProlog(bytes, layout));

  if (layout.markBytes === 0 && declaredEncoding !== null && !UNICODE.test(declaredEncoding)) {
    return fromText(decodeDeclared(bytes, declaredEncoding));
  }

  if (!isUtf8(bytes)) throw wrongEncoding('UTF-8', bytes.toString());

  return { bytes, rootOffset: layout.markBytes + rootOffset };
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

function decodeDeclared(bytes: Buffer, encoding: string): string {
  const unknown = `The XML declares the encoding "${encoding}", which is not known. Save it as UTF-8.`;
  if (!iconv.encodingExists(encoding)) throw new Unreadable('unsupported', unknown);

  const text = iconv.decode(bytes, encoding);
  if (text.includes(REPLACEMENT_CHARACTER)) throw wrongEncoding(encoding, text);

  return text;
}

function fromText(text: string): Utf8Xml {
  const { rootOffset } = checked(scanProlog(text));

  return { bytes: Buffer.from(text), rootOffset: Buffer.byteLength(text.slice(0, rootOffset)) };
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
