import iconv from 'iconv-lite';
import { LIMITS } from '../../base/limits.js';
import { printable } from '../../base/text.js';

/** RFC 2047. Blanks between two such words are not part of the text. */
const ENCODED_WORD = /=\?([\w-]+)(?:\*[\w-]+)?\?([bq])\?([^?]*)\?=(?:\s+(?==\?))?/gi;

/** The name of a form's file, without its folder. .NET and mail libraries encode a name that is not ASCII. */
export function formFilename(written: string | undefined): string | undefined {
  const name = (written ?? '').replace(ENCODED_WORD, decodeWord).replace(/^.*[/\\]/s, '');

  return /^\.{0,2}$/.test(name) ? undefined : printable(name, LIMITS.filenameLength);
}

function decodeWord(word: string, charset: string, encoding: string, text: string): string {
  if (!iconv.encodingExists(charset)) return word;
  if (encoding.toLowerCase() === 'b') return iconv.decode(Buffer.from(text, 'base64'), charset);

  const bytes = text
    .replaceAll('_', ' ')
    .replace(/=([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));

  return iconv.decode(Buffer.from(bytes, 'latin1'), charset);
}
