import type { IncomingMessage } from 'node:http';
import { PassThrough, type Readable } from 'node:stream';
import { Busboy, type BusboyFileStream, type BusboyInstance } from '@fastify/busboy';
import { contentTypeOf } from '../../../base/content-types.js';
import { messageOf } from '../../../base/errors.js';
import { LIMITS } from '../../../base/limits.js';
import { Problem } from '../../../base/problem.js';
import type { GuestFile } from '../../../lifecycle/uploads/guest-uploads.js';
import { formFilename } from '../../bodies/form-filename.js';

/**
 * A browser shows no answer until it has sent everything. So a form may pass the limits of a request by this factor: its
 * last files are then read and dropped, and the guest is told which. Beyond that, the upload is broken off.
 */
const OVERRUN = 5;

interface FilePart extends Omit<GuestFile, 'content'> {
  stream: BusboyFileStream;
}

/** Throws if the request is no multipart form. */
export function openForm({ headers }: IncomingMessage, maxFileBytes: number): BusboyInstance {
  const type = headers['content-type'] ?? '';
  const limits = {
    fileSize: maxFileBytes,
    parts: LIMITS.guestUploads.request.files * OVERRUN,
    fields: 8,
    fieldSize: 64,
  };

  if (!/^multipart\/form-data\b/i.test(type))
    throw new Problem('unsupported_media_type', 'This is no form with files.');

  try {
    // Busboy would cut an encoded name at a slash of its base64.
    return new Busboy({ headers: { 'content-type': type }, limits, preservePath: true });
  } catch (error) {
    throw unreadable(error);
  }
}

/** The files of a form, as they arrive. A file's `content` ends only if all of it has come. */
export async function* filesOfForm(request: IncomingMessage, form: BusboyInstance): AsyncGenerator<GuestFile> {
  const { bytes } = LIMITS.guestUploads.request;
  const parts = new PassThrough({ objectMode: true });

  let direction: GuestFile['direction'] = 'inbound';
  let arriving: Readable | undefined;
  let tooManyParts: Problem | undefined;
  let bytesSoFar = 0;

  const fail = (error: unknown): void => {
    const problem = unreadable(error);

    arriving?.destroy(problem);
    parts.destroy(problem);
  };

  form.on('field', (name, value) => {
    if (name === 'direction') direction = value === 'outbound' ? 'outbound' : 'inbound';
  });

  form.on('file', (_field, stream, written) => {
    const filename = formFilename(written) ?? null;

    arriving = stream.on('error', fail);

    // The type goes by the name, as in a ZIP, so a stranger chooses no header of a later download.
    parts.write({ stream, direction, filename, contentType: contentTypeOf(filename ?? '') } satisfies FilePart);
  });

  form.on('finish', () => parts.end());
  form.on('partsLimit', () => (tooManyParts = new Problem('too_large', 'The form has too many parts.')));
  form.on('error', fail);
  parts.on('error', () => undefined);

  if (request.destroyed) fail('the connection is closed');

  request.on('error', fail).pipe(form);
  request.on('data', (chunk: Buffer) => {
    bytesSoFar += chunk.length;
    if (bytesSoFar > bytes * OVERRUN && !parts.destroyed) fail('it is too large');
  });

  for await (const { stream, ...facts } of parts as AsyncIterable<FilePart>) {
    // A browser sends a part with no name when no file was chosen.
    if (facts.filename !== null) yield { ...facts, content: wholeContent(stream) };

    stream.resume();
  }

  if (tooManyParts) throw tooManyParts;
}

async function* wholeContent(stream: BusboyFileStream): AsyncGenerator<Buffer> {
  try {
    yield* stream as AsyncIterable<Buffer>;
  } catch (error) {
    throw unreadable(error);
  }

  if (stream.truncated) throw new Problem('too_large', 'The file is too large.');
}

function unreadable(cause: unknown): Problem {
  return new Problem('malformed_request', `The form cannot be read: ${messageOf(cause)}`);
}
