import { constants } from 'node:fs';
import { open, type FileHandle } from 'node:fs/promises';

const HEAD_BYTES = 64 * 1024;

/** A ZIP's last record may be followed by a comment this long. */
const TAIL_BYTES = 66 * 1024;

/** A PDF may also have `%%EOF` near its start, and after each revision. */
const PDF_TAIL_BYTES = 1024;

/** Opens for reading, without following a symbolic link or blocking on a named pipe. */
export function openPlainFile(path: string | Buffer): Promise<FileHandle> {
  return open(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
}

/**
 * Says why a file looks incomplete, for formats that mark their end (XML, PDF, ZIP). This catches writers that
 * `inodesBeingWritten` misses: those on another machine, those that close between writes, and those that crashed.
 */
export async function signOfBeingCutShort(path: string | Buffer, name: string): Promise<string | undefined> {
  const handle = await openPlainFile(path);

  try {
    const { size } = await handle.stat();
    if (size === 0) return 'it is empty';

    const head = await textAt(handle, 0, HEAD_BYTES);
    const tail = await textAt(handle, Math.max(0, size - TAIL_BYTES), TAIL_BYTES);

    if (head.startsWith('%PDF-'))
      return tail.replaceAll('\0', '').slice(-PDF_TAIL_BYTES).includes('%%EOF') ? undefined : 'the PDF has no end mark';

    if (head.startsWith('PK\x03\x04')) return tail.includes('PK\x05\x06') ? undefined : 'the ZIP has no directory';

    return signInXml(head, tail, /\.(xml|xsig)$/i.test(name), size <= HEAD_BYTES);
  } finally {
    await handle.close();
  }
}

async function textAt(handle: FileHandle, position: number, length: number): Promise<string> {
  const { buffer, bytesRead } = await handle.read(Buffer.alloc(length), 0, length, position);

  return buffer.toString('latin1', 0, bytesRead);
}

function signInXml(rawHead: string, rawTail: string, isNamedXml: boolean, isAllInHead: boolean): string | undefined {
  // Dropping NUL bytes makes UTF-16 and UTF-32 markup read as ASCII, and removes preallocated, unwritten space.
  const head = rawHead.replaceAll('\0', '').replace(/^[\xEF\xBB\xBF\xFE\xFF\s]*/, '');
  const tail = rawTail.replaceAll('\0', '');

  if (isNamedXml && head === '') return 'it is blank';
  if (!head.startsWith(isNamedXml ? '<' : '<?xml')) return undefined;

  const markup = head.replace(/<!--[^]*?(-->|$)|<\?[^]*?(\?>|$)/g, '');
  const [, root, attributes = ''] = /<([^\t\n\r !/<>]+)((?:"[^"]*"|'[^']*'|[^"'<>])*>)?/.exec(markup) ?? [];
  if (root === undefined) return isAllInHead ? 'the XML has no root element' : undefined;

  const isClosed =
    attributes.endsWith('/>') ||
    tail
      .split(`</${root}`)
      .slice(1)
      .some((rest) => /^\s*>/.test(rest));

  return isClosed ? undefined : 'the XML does not close its root element';
}
