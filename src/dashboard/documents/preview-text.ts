export const PREVIEW_BYTES = 64 * 1024;

const BYTE_ORDER_MARKS = { 'utf-8': [0xef, 0xbb, 0xbf], 'utf-16le': [0xff, 0xfe], 'utf-16be': [0xfe, 0xff] };

/** Stops the download once there is enough, because a document may have a hundred megabytes. */
export async function readBeginning({ body }: Response): Promise<Uint8Array> {
  const beginning = new Uint8Array(PREVIEW_BYTES);
  const reader = body?.getReader();
  let length = 0;

  while (reader && length < PREVIEW_BYTES) {
    const { done, value } = await reader.read();
    if (done) break;

    const piece = value.subarray(0, PREVIEW_BYTES - length);
    beginning.set(piece, length);
    length += piece.length;
  }

  await reader?.cancel();

  return beginning.subarray(0, length);
}

/** Null for bytes that are not text. */
export function decodeText(bytes: Uint8Array): string | null {
  const marked = Object.entries(BYTE_ORDER_MARKS).find(([, mark]) =>
    mark.every((byte, index) => bytes[index] === byte),
  );

  // With `stream`, a character that was cut in half at the end is dropped instead of counting as invalid.
  const decode = (encoding: string): string => new TextDecoder(encoding).decode(bytes, { stream: true });
  const first = decode(marked?.[0] ?? 'utf-8');

  // Western accounting programs that do not write UTF-8 write Windows-1252, or a subset of it.
  const text = !marked && first.includes('\ufffd') ? decode('windows-1252') : first;

  return text.startsWith('%PDF-') || text.includes('\0') ? null : text;
}
