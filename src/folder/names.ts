import { extname } from 'node:path';
import type { Document } from '../client/index.js';
import { extensionOf } from '../base/content-types.js';

export const REASON_SUFFIX = '.reason.txt';

/** File systems allow 255 bytes. This leaves room for a suffix that makes the name unique, and for `REASON_SUFFIX`. */
const KEPT_NAME_BYTES = 200;

/** Short, because many Windows programs cannot open a path of over 260 characters. */
const INBOUND_STEM_BYTES = 100;
const ID_CHARACTERS = 12;
const COMPANY_NAME_BYTES = 60;

const TEMPORARY_NAME = /^[.~]|~$|^#.*#$|\.(tmp|temp|part|partial|filepart|crdownload|download|swp|lock|lck|\$\$\$)$/i;
const SYSTEM_NAME = /^(thumbs\.db|ehthumbs\.db|desktop\.ini|@eaDir|\$recycle\.bin|Icon\r)$/i;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³])(?= *\.)/i;

/** Windows runs these on a double click, and acts on some as soon as it shows their folder. */
const ACTIVE_EXTENSION =
  /^\.(exe|com|scr|pif|cpl|dll|msi|msp|msc|bat|cmd|ps1|vbs|vbe|js|jse|wsf|wsh|hta|jar|reg|chm|lnk|url|scf|desktop)$/i;

/** Names that are never sent: temporary files, system files, and a .reason.txt moved back along with a failed file. */
export function isIgnored(name: string): boolean {
  return TEMPORARY_NAME.test(name) || SYSTEM_NAME.test(name) || name.endsWith(REASON_SUFFIX);
}

/** Syncthing gives such a name to the older of two versions of a file that were written on different machines. */
export function isConflictCopy(name: string): boolean {
  return /\.sync-conflict-\d{8}-\d{6}/.test(name);
}

/** A company's name, as the start of a directory's name that is safe on Windows, macOS and Linux. */
export function companyStem(name: string): string {
  const stem = name
    .normalize('NFC')
    .replace(/[^\p{L}\p{N}._-]+/gu, ' ')
    .replace(/^[ ._-]+/, '')
    .replace(WINDOWS_DEVICE, '$1_');

  return cut(stem, COMPANY_NAME_BYTES).trimEnd() || 'Company';
}

/** Falls back to Latin-1, in which old programs write names. Decoding those as UTF-8 would lose their accents. */
export function decodeName(bytes: Buffer): string {
  const text = bytes.toString();

  return Buffer.from(text).equals(bytes) ? text : bytes.toString('latin1');
}

/** Replaces control characters and lone surrogates, which the gateway refuses in a name and a terminal may act on. */
export function printable(text: string): string {
  return text.toWellFormed().replace(/\p{Cc}/gu, '\uFFFD');
}

/** The user's own file name, shortened only if it is too long. `mark` is inserted before the extension. */
export function keptName(name: string, mark = ''): string {
  const extension = extensionIn(name);

  return cut(name.slice(0, name.length - extension.length), KEPT_NAME_BYTES) + mark + extension;
}

/**
 * Makes a peer's file name safe for any file system and shell. It ends in random digits of the document's id, which the
 * peer cannot choose, so it clashes with no other name, even ignoring case or counting files taken long ago.
 */
export function inboundName({ id, filename, contentType }: Pick<Document, 'id' | 'filename' | 'contentType'>): string {
  const base = ((filename ?? '').split(/[/\\]/).at(-1) ?? '').normalize('NFC').replace(/[. ]+$/, '');
  const given = extensionIn(base);
  const isUsable = given !== '' && !ACTIVE_EXTENSION.test(given) && !isIgnored(`name${given}`);

  const stem = (isUsable ? base.slice(0, -given.length) : base)
    .replace(/[^\p{L}\p{N} ._-]+/gu, '_')
    .replace(/\.{2,}/g, '.')
    .replace(/^[ ._-]+/, '')
    .replace(WINDOWS_DEVICE, '$1_');

  const unique = id.slice(-ID_CHARACTERS).replace(/\W/g, '_');

  return `${cut(stem, INBOUND_STEM_BYTES) || 'document'}_${unique}${isUsable ? given : extensionOf(contentType)}`;
}

function extensionIn(name: string): string {
  return /^\.[a-z\d]{1,8}$/i.exec(extname(name))?.[0] ?? '';
}

/** Cuts text to at most `bytes` of UTF-8, never in the middle of a character. */
function cut(text: string, bytes: number): string {
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(bytes)).read);
}
