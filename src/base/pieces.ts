export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Regroups chunks of any size into pieces of exactly `pieceBytes`. The last piece may be shorter. */
export async function* piecesOf(chunks: Chunks, pieceBytes: number): AsyncGenerator<Buffer, void> {
  let held: Buffer[] = [];
  let heldBytes = 0;

  for await (const chunk of chunks) {
    let rest = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);

    while (heldBytes + rest.length >= pieceBytes) {
      const head = rest.subarray(0, pieceBytes - heldBytes);
      yield heldBytes === 0 ? head : Buffer.concat([...held, head]);

      rest = rest.subarray(head.length);
      held = [];
      heldBytes = 0;
    }

    if (rest.length > 0) held.push(rest);
    heldBytes += rest.length;
  }

  if (heldBytes > 0) yield Buffer.concat(held);
}
