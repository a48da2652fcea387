import { isZipOfFiles, unzip, UnzipError } from '../archive/unzip.js';
import { isPartOfReport, isReport } from './bounce.js';
import { isDecoration } from './decoration.js';
import { oneLine, UnreadableMail } from './errors.js';
import { MAIL_LIMITS } from './limits.js';
import { type Mime, type ParseBudget, parseMime } from './parse-mime.js';

const MAX_FILENAME_CHARACTERS = 255;
const UNKNOWN_TYPE = 'application/octet-stream';

/** For a part without a name. */
const EXTENSIONS: Record<string, string | undefined> = {
  'application/pdf': '.pdf',
  'application/xml': '.xml',
  'application/zip': '.zip',
  'image/jpeg': '.jpg',
  'image/png': '.png',
  'message/rfc822': '.eml',
  'text/html': '.html',
  'text/plain': '.txt',
  'text/xml': '.xml',
};

export interface Attachment {
  /** Without folders, and never empty. */
  filename: string;
  /** As the sender declared it. A file from a ZIP has `application/octet-stream`. */
  contentType: string;
  bytes: Buffer;
  /** It was in a mail inside the mail, so what is proved of the From says nothing of its author. */
  isForwarded: boolean;
  /** Why this ZIP, mail or winmail.dat is left as it came. */
  notUnpacked?: { code: UnzipError['code']; message: string };
}

export interface Contents {
  attachments: Attachment[];
  /** The mail's own text, and then that of each forwarded mail. */
  texts: string[];
}

/** Spent on what fails to unpack too, so that the work for one mail is bounded. */
interface Budget {
  parsing: ParseBudget;
  files: number;
  bytes: number;
}

export function contentsOf(mime: Mime, parsing: ParseBudget): Promise<Contents> {
  const budget = { parsing, files: MAIL_LIMITS.unpackedFiles, bytes: MAIL_LIMITS.unpackedBytes };

  return openAll(filesOf(mime, false), [mime.text], 0, budget);
}

function filesOf(mime: Mime, isForwarded: boolean): Attachment[] {
  const parts = isReport(mime) ? mime.parts.filter((part) => !isPartOfReport(part)) : mime.parts;

  return parts
    .filter((part) => !isDecoration(part))
    .map(({ filename = '', contentType: declared, bytes }) => {
      const contentType = /^[\w.+-]{1,100}\/[\w.+-]{1,100}$/.test(declared) ? declared : UNKNOWN_TYPE;

      return { filename: filenameOf(filename, contentType), contentType, bytes, isForwarded };
    });
}

async function openAll(files: Attachment[], texts: string[], depth: number, budget: Budget): Promise<Contents> {
  const all: Contents = { attachments: [], texts };

  for (const file of files) {
    const inner = await open(file, depth, budget).catch((error: unknown) => keptWhole(file, error));

    all.attachments.push(...inner.attachments);
    all.texts.push(...inner.texts);
  }

  return all;
}

async function open(file: Attachment, depth: number, budget: Budget): Promise<Contents> {
  const { filename, contentType, bytes } = file;

  if (/^application\/(vnd\.)?ms-tnef$/.test(contentType) || /^winmail\.dat$/i.test(filename)) {
    throw new UnzipError('unsupported', "This is Outlook's own format. Ask the sender to write in HTML or plain text.");
  }

  const isZip = await isZipOfFiles(bytes);
  const isMail = /^message\/(rfc822|global)$/.test(contentType) || /\.eml$/i.test(filename);
  if (!isZip && !isMail) return { attachments: [file], texts: [] };

  if (depth >= MAIL_LIMITS.unpackDepth) {
    throw new UnzipError('too_large', `It is inside ${MAIL_LIMITS.unpackDepth} other mails or ZIPs.`);
  }

  if (isZip) return openAll(await unzipAll(file, budget), [], depth + 1, budget);

  spend(budget, 1, bytes.length);
  const mime = await parseMime(bytes, budget.parsing);
  const files = filesOf(mime, true);
  spend(budget, files.length, 0);

  return openAll(files, [mime.text], depth + 1, budget);
}

/** All of a ZIP's files or, by throwing, none: half of them beside the ZIP itself would be filed twice. */
async function unzipAll({ bytes: zip, isForwarded }: Attachment, budget: Budget): Promise<Attachment[]> {
  const limits = { maxFiles: budget.files, maxFileBytes: budget.bytes, maxTotalBytes: budget.bytes };
  const files: Attachment[] = [];

  try {
    for await (const { name, bytes } of unzip(zip, limits)) {
      spend(budget, 1, bytes.length);
      if (bytes.length === 0) continue;

      files.push({ filename: filenameOf(name, UNKNOWN_TYPE), contentType: UNKNOWN_TYPE, bytes, isForwarded });
    }
  } catch (error) {
    // A damaged file may have been inflated before that showed, and Deflate packs about a thousand to one at best.
    if (error instanceof UnzipError && error.code === 'damaged') {
      budget.bytes -= Math.min(zip.length * 1_000, budget.bytes, MAIL_LIMITS.unpackedBytes / 4);
    }

    throw error;
  }

  if (files.length === 0) throw new UnzipError('damaged', 'The ZIP holds no files.');

  return files;
}

function spend(budget: Budget, files: number, bytes: number): void {
  if (files > budget.files || bytes > budget.bytes) {
    const { unpackedFiles, unpackedBytes } = MAIL_LIMITS;

    throw new UnzipError('too_large', `A mail may unpack to ${unpackedFiles} files and ${unpackedBytes} bytes.`);
  }

  budget.files -= files;
  budget.bytes -= bytes;
}

function keptWhole(file: Attachment, error: unknown): Contents {
  if (!(error instanceof UnzipError || error instanceof UnreadableMail)) throw error;

  const code = error instanceof UnzipError ? error.code : error.code === 'malformed' ? 'damaged' : 'too_large';

  return { attachments: [{ ...file, notUnpacked: { code, message: error.message } }], texts: [] };
}

/** A name that is too long loses its start, and so keeps its extension. */
function filenameOf(declared: string, contentType: string): string {
  const name = (declared.split(/[/\\]/).at(-1) ?? '').normalize('NFC').slice(-MAX_FILENAME_CHARACTERS);

  return oneLine(name, MAX_FILENAME_CHARACTERS) || `attachment${EXTENSIONS[contentType] ?? ''}`;
}
