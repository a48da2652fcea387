import type { IncomingMessage } from 'node:http';
import { PassThrough, type Readable, type Writable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { Busboy } from '@fastify/busboy';
import { deferred } from '../../base/deferred.js';
import { messageOf } from '../../base/errors.js';
import { Problem } from '../../base/problem.js';
import { MAX_STR8_BYTES } from '../../p2p/wire/payload.js';
import { CHUNK_BYTES, smallBody, stageBody, type Body, type BodyRef } from '../../queue/documents/bodies.js';
import type { Store } from '../../store/store.js';
import { formFilename } from './form-filename.js';

const DEFAULT_CONTENT_TYPE = 'application/octet-stream';
const MULTIPART_LIMITS = { fields: 32, fieldSize: 1024, parts: 64 };

export interface Upload {
  body: Body;
  contentType: string;
  filename: string | undefined;
}

/** How a request carries its document. */
export interface Wrapping {
  contentType: string;
  isGzip: boolean;
  isMultipart: boolean;
  declaredBytes: number | undefined;
}

/** Refuses what the headers alone rule out, before any of the body is read. */
export function wrappingOf({ headers }: IncomingMessage, contentType: string | undefined, maxBytes: number): Wrapping {
  const encoding = headers['content-encoding']?.toLowerCase() ?? 'identity';
  if (!['identity', 'gzip', 'x-gzip'].includes(encoding)) {
    throw new Problem('unsupported_media_type', `Content-Encoding "${encoding}" is not supported. Use gzip, or none.`);
  }

  const isGzip = encoding !== 'identity';
  const isMultipart = /^multipart\/form-data\b/i.test(contentType ?? '');
  const declaredBytes = headers['content-length'] === undefined ? undefined : Number(headers['content-length']);

  if ((declaredBytes ?? 0) > (isGzip || isMultipart ? withWrapping(maxBytes) : maxBytes)) throw tooLarge(maxBytes);
  if (declaredBytes === 0) throw emptyDocument();

  return {
    contentType: isMultipart ? (contentType ?? '') : checkedType(contentType),
    isGzip,
    isMultipart,
    declaredBytes,
  };
}

/** Reads the document's bytes unchanged. One larger than a chunk is streamed to the database, not held in memory. */
export async function readUpload(
  store: Store,
  ref: BodyRef,
  request: IncomingMessage,
  { contentType, isGzip, isMultipart, declaredBytes = Infinity }: Wrapping,
  maxBytes: number,
): Promise<Upload> {
  if (!isGzip && !isMultipart && declaredBytes <= CHUNK_BYTES) {
    return { body: smallBody(await readWhole(request)), contentType, filename: undefined };
  }

  const stream = decoded(request, isGzip, maxBytes);

  try {
    const file = isMultipart
      ? await onlyFile(stream, contentType, maxBytes)
      : { chunks: stream, contentType, filename: undefined };
    const body = await stageBody(store, ref, limited(file.chunks, maxBytes));
    if (body.size === 0) throw emptyDocument();

    return { body, contentType: file.contentType, filename: file.filename };
  } finally {
    stream.destroy();
  }
}

function readWhole(request: IncomingMessage): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    if (request.destroyed) reject(cutShort());

    request.on('data', (chunk: Buffer) => chunks.push(chunk));
    request.on('end', () => resolve(chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks)));
    request.on('error', () => reject(cutShort()));
  });
}

/** Pipes the request into a separate stream, which can be destroyed while the connection stays open for the answer. */
function decoded(request: IncomingMessage, isGzip: boolean, maxBytes: number): Readable {
  const stream = isGzip ? createGunzip() : new PassThrough();

  if (request.destroyed) throw cutShort();

  // Keeps an early error from crashing the process. The stream's reader still gets that error.
  stream.on('error', () => undefined);
  request.on('error', () => stream.destroy(cutShort()));
  request.pipe(stream);
  abortPast(withWrapping(maxBytes), request, stream, maxBytes);

  return stream;
}

/**
 * Fails `target` once `source` has passed `mostBytes`. Gzip padding and form fields do not count towards the document's
 * size, so without this limit a request could be endless.
 */
function abortPast(mostBytes: number, source: Readable, target: Writable, maxBytes: number): void {
  let bytes = 0;

  source.on('data', (chunk: Buffer) => {
    bytes += chunk.length;
    if (bytes > mostBytes) target.destroy(tooLarge(maxBytes));
  });
}

async function* limited(chunks: AsyncIterable<Buffer>, maxBytes: number): AsyncGenerator<Buffer> {
  let bytes = 0;

  try {
    for await (const chunk of chunks) {
      bytes += chunk.length;
      if (bytes > maxBytes) throw tooLarge(maxBytes);

      yield chunk;
    }
  } catch (error) {
    throw unreadable(error);
  }
}

interface FilePart {
  chunks: AsyncIterable<Buffer>;
  contentType: string;
  filename: string | undefined;
}

/**
 * The one file of a multipart form. Its chunks end only when the whole form has been read, so a second file or a
 * truncated form fails the upload and no document is stored.
 */
async function onlyFile(stream: Readable, formType: string, maxBytes: number): Promise<FilePart> {
  const first = deferred<FilePart>();
  const chunks = new PassThrough();
  let files = 0;

  const fail = (error: unknown): void => {
    first.reject(unreadable(error));
    chunks.destroy(unreadable(error));
  };

  for (const part of [stream, chunks]) part.on('error', fail);

  try {
    // Busboy would cut an encoded name at a slash of its base64.
    const form = new Busboy({ headers: { 'content-type': formType }, limits: MULTIPART_LIMITS, preservePath: true });

    form.on('file', (_field, file, filename, _encoding, contentType) => {
      file.on('error', fail);
      if (++files > 1) return fail(new Problem('invalid_request', 'The form has several files. Send one a request.'));

      file.pipe(chunks, { end: false });
      first.resolve({ chunks, contentType, filename: formFilename(filename) });
    });

    form.on('finish', () => {
      if (files === 0)
        fail(new Problem('empty_document', 'The form has no file. With curl, use -F file=@invoice.xml.'));
      else chunks.end();
    });

    form.on('partsLimit', () => fail(new Error(`it has more than ${MULTIPART_LIMITS.parts} parts`)));
    form.on('error', fail);

    stream.pipe(form);
    abortPast(withWrapping(maxBytes), stream, form, maxBytes);
  } catch (error) {
    fail(error);
  }

  const file = await first.promise;

  return { ...file, contentType: checkedType(file.contentType) };
}

function checkedType(contentType = ''): string {
  if (contentType.length > MAX_STR8_BYTES || !/^[\t -~]*$/.test(contentType)) {
    throw new Problem('invalid_request', `Content-Type may have at most ${MAX_STR8_BYTES} ASCII characters.`);
  }

  return contentType.replaceAll('\t', ' ') || DEFAULT_CONTENT_TYPE;
}

/** Room for a form's boundaries, and for gzip making incompressible bytes slightly larger. */
function withWrapping(maxBytes: number): number {
  return maxBytes * 1.001 + 64 * 1024;
}

function tooLarge(maxBytes: number): Problem {
  return new Problem('too_large', `A document may have at most ${maxBytes} bytes (VALIJA_MAX_DOCUMENT_BYTES).`, {
    facts: { limit: maxBytes },
  });
}

function emptyDocument(): Problem {
  return new Problem('empty_document', 'The document is empty. With curl, use --data-binary @invoice.xml.');
}

function cutShort(): Problem {
  return new Problem('malformed_request', 'The connection closed before the whole body had arrived.');
}

function unreadable(error: unknown): Problem {
  if (error instanceof Problem) return error;

  return new Problem('malformed_request', `The gzip or multipart body cannot be read: ${messageOf(error)}.`);
}
