import { AS2_LIMITS } from '../limits.js';
import { cleanText, decodeHeaderText, type Headers, isPrintableAscii, parseValue, quote, textOf } from './headers.js';

/**
 * A name that is not plain ASCII is written as RFC 2231 says, with no ASCII version beside it: given both, Python's
 * reader takes the ASCII one.
 */
export function dispositionOf(fileName: string): string {
  if (isPrintableAscii(fileName) && !/["\\]|=\?/.test(fileName)) return `attachment; filename=${quote(fileName)}`;

  const escaped = encodeURIComponent(fileName.toWellFormed()).replace(
    /['()*]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );

  return `attachment; filename*=UTF-8''${escaped}`;
}

/** The name is the partner's text, and may hold a path. */
export function fileNameOf(headers: Headers): string | undefined {
  const name =
    parameterOf(headers.get('content-disposition'), 'filename') || parameterOf(headers.get('content-type'), 'name');

  return name === '' ? undefined : cleanText(name, AS2_LIMITS.fileNameChars);
}

/** RFC 2231: `name*` is escaped and starts with its character set, and `name*0`, `name*1*` and so on are pieces. */
function parameterOf(header: string | undefined, name: string): string {
  const { parameters } = parseValue(header);
  let charset: string | undefined;
  let bytes = '';

  for (let index = 0; ; index++) {
    const escaped = parameters.get(`${name}*${index}*`) ?? (index === 0 ? parameters.get(`${name}*`) : undefined);
    let piece = escaped ?? parameters.get(`${name}*${index}`);
    if (piece === undefined) break;

    if (escaped !== undefined && index === 0) {
      const prefix = /^([^']*)'[^']*'/.exec(escaped);
      charset = prefix?.[1] ?? '';
      piece = escaped.slice(prefix?.[0].length);
    }

    bytes +=
      escaped === undefined
        ? piece
        : piece.replace(/%([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  }

  if (charset === undefined) return decodeHeaderText(bytes || (parameters.get(name) ?? ''));

  try {
    return new TextDecoder(charset, { ignoreBOM: true }).decode(Buffer.from(bytes, 'latin1'));
  } catch {
    // An unknown character set is no reason to refuse a document.
    return textOf(Buffer.from(bytes, 'latin1'));
  }
}
