import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { firstCharacters } from '../base/text.js';
import { SpreadsheetError } from './error.js';

const FIX = 'Save it as "CSV UTF-8"';

/** Longer marks come first, because the UTF-32LE mark starts with the UTF-16LE mark. */
const BYTE_ORDER_MARKS = {
  fffe0000: 'utf-32le',
  '0000feff': 'utf-32be',
  efbbbf: 'utf-8',
  fffe: 'utf-16le',
  feff: 'utf-16be',
};

const BINARY_SIGNATURES = {
  d0cf11e0: 'an old workbook (.xls), or one with a password',
  '255044462d': 'a PDF',
};

/** A file does not name its code page. These patterns are how other code pages look when misread as Windows-1252. */
const NOT_WINDOWS_1252 = new RegExp(
  [
    // MS-DOS, Macintosh and Central European letters
    '\\p{L}[¢£¤¥‚‡†ƒ„ˆ‰‹˜¡¦§¨±³¹¾¿]\\p{L}',
    '\\p{Ll}[—–]\\p{Ll}|\\p{Ll}[ŽŒŸ‚‡]',
    // Greek and Cyrillic words
    '[À-ÿ]{5}',
    // UTF-8 in a file that is not UTF-8 throughout
    'Ã[\\u00a1-\\u00bf‘“‰]',
  ].join('|'),
  'u',
);

// oxlint-disable-next-line no-control-regex -- these are what tells binary data from text
const CONTROL_CHARACTER = /[\0-\x08\x0e-\x19\x1b]/;

/** A byte-order mark settles the encoding, then `charset`, then the bytes themselves. */
export function decodeText(bytes: Buffer, charset: string | undefined): { text: string; encoding: string } {
  const binary = startOf(bytes, BINARY_SIGNATURES);
  if (binary !== undefined) throw new SpreadsheetError('format', `The file is ${binary}. ${FIX} or as .xlsx.`);

  const stated = startOf(bytes, BYTE_ORDER_MARKS) ?? charset?.toLowerCase();
  const encoding = stated ?? detectEncoding(bytes);
  const unknown = `The charset "${encoding}" is not known. Name one such as utf-8 or windows-1252.`;
  if (!iconv.encodingExists(encoding)) throw new SpreadsheetError('encoding', unknown);

  const text = iconv.decode(bytes, encoding).toWellFormed();
  if (CONTROL_CHARACTER.test(text))
    throw new SpreadsheetError('format', `The file holds binary data, not CSV. ${FIX}.`);

  const isGuess = stated === undefined && encoding === 'windows-1252';
  const flaw = /\ufffd/.exec(text) ?? (isGuess ? NOT_WINDOWS_1252.exec(text) : null);
  if (flaw !== null) throw wrongEncoding(text, flaw.index, encoding);

  // MS-DOS programs end a file with Ctrl-Z.
  return { text: text.endsWith('\x1a') ? text.slice(0, -1) : text, encoding };
}

function startOf(bytes: Buffer, meanings: Record<string, string>): string | undefined {
  const start = bytes.toString('hex', 0, 8);

  return Object.entries(meanings).find(([hex]) => start.startsWith(hex))?.[1];
}

/** Headers are mostly ASCII, so in UTF-16 every other byte of the start is zero. */
function detectEncoding(bytes: Buffer): string {
  const start = bytes.subarray(0, 256);
  const isMostlyZero = (parity: number): boolean =>
    start.filter((byte, index) => byte === 0 && index % 2 === parity).length > start.length / 4;

  if (isMostlyZero(1)) return 'utf-16le';
  if (isMostlyZero(0)) return 'utf-16be';

  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

function wrongEncoding(text: string, offset: number, encoding: string): SpreadsheetError {
  const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
  const before = Array.from((lines.at(-1) ?? '').slice(-24)).slice(-12);
  const excerpt = before.join('') + firstCharacters(text.slice(offset), 12).replace(/[\r\n][^]*/, '');

  return new SpreadsheetError(
    'encoding',
    `Line ${lines.length} does not read as ${encoding}: "${excerpt.toWellFormed()}". ${FIX}, or name its charset.`,
  );
}
