import type { Bytes } from './route.js';

const PIECE_BYTES = 256 * 1024;

type ByteStream = ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>;

/** A function is called once for each attempt, and must give the same bytes each time. */
export type UploadBody = Bytes | (() => ByteStream | Promise<ByteStream>);

export interface Progress {
  /** Starts again from 0 with each attempt. */
  sentBytes: number;
  totalBytes: number | undefined;
}

export interface Upload {
  body: UploadBody;
  /** The size of a streamed body, if known. It lets the gateway refuse an oversized body before it is sent. */
  size?: number | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
}

/** What an upload needs of the exchange that it is part of. */
export interface UploadWatch {
  signal: AbortSignal;
  onActivity(): void;
  /** Ends the exchange with an error from the caller's own body source. Such an error is not retried. */
  fail(error: unknown): void;
}

export function sizeOf({ body, size }: Upload): number | undefined {
  if (typeof body === 'function') return size;
  if (typeof body === 'string') return new TextEncoder().encode(body).length;

  return 'size' in body ? body.size : body.byteLength;
}

/** Reads the body no faster than the connection takes it. */
export function streamOf(upload: Upload, watch: UploadWatch): ReadableStream<Uint8Array> {
  const totalBytes = sizeOf(upload);
  const pieces = piecesOf(upload.body);
  let sentBytes = 0;

  // The signal also aborts when the exchange fails. Nobody reads on after that, so close the source here.
  watch.signal.addEventListener('abort', () => void pieces.return().catch(() => undefined));

  return new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        try {
          const { done, value } = await pieces.next();
          watch.signal.throwIfAborted();
          sentBytes += value?.length ?? 0;

          // The gateway commits once it has `totalBytes`, so check that the source has ended before sending the last
          // piece.
          const hasMore = !done && sentBytes === totalBytes && !(await pieces.next()).done;

          if (totalBytes !== undefined && (done ? sentBytes < totalBytes : hasMore || sentBytes > totalBytes))
            throw new RangeError(`The body does not have the ${totalBytes} bytes that were given as its size.`);

          if (done) {
            controller.close();
            return;
          }

          watch.onActivity();
          upload.onProgress?.({ sentBytes, totalBytes });
          controller.enqueue(value);
        } catch (error) {
          watch.fail(error);
          controller.error(error);
        }
      },
    },
    { highWaterMark: 0 },
  );
}

/**
 * Browsers stream a request only over HTTP/2, so they are given a Blob. A File is still read from disk as it is sent.
 */
export async function blobOf({ body }: Upload): Promise<Blob> {
  if (body instanceof Blob) return body;

  const pieces: Uint8Array<ArrayBuffer>[] = [];
  for await (const piece of piecesOf(body)) pieces.push(new Uint8Array(piece));

  return new Blob(pieces);
}

async function* piecesOf(body: UploadBody): AsyncGenerator<Uint8Array, void> {
  for await (const chunk of await chunksOf(body)) {
    for (let start = 0; start < chunk.length; start += PIECE_BYTES) yield chunk.subarray(start, start + PIECE_BYTES);
  }
}

async function chunksOf(body: UploadBody): Promise<Uint8Array[] | AsyncIterable<Uint8Array>> {
  if (typeof body === 'string') return [new TextEncoder().encode(body)];
  if (ArrayBuffer.isView(body)) return [body];
  if (typeof body !== 'function' && !('stream' in body)) return [new Uint8Array(body)];

  const stream: ByteStream = typeof body === 'function' ? await body() : body.stream();

  return 'getReader' in stream ? readAll(stream) : stream;
}

/** Not every browser can iterate over a stream. */
async function* readAll(stream: ReadableStream<Uint8Array>): AsyncGenerator<Uint8Array> {
  const reader = stream.getReader();

  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    await reader.cancel();
  }
}
