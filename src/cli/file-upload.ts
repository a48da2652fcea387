import { constants, createReadStream } from 'node:fs';
import { access, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { messageOf } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { printable } from '../base/text.js';
import type { SendInput } from '../client/index.js';
import { contentTypeOf } from '../base/content-types.js';
import { CommandError, EXIT } from './exit-codes.js';
import { failureOf, type Failure } from './failures.js';
import { showProgress, sizeText } from './terminal.js';

export interface FileUpload {
  file: string;
  input: SendInput;
}

/** Throws if the file cannot be sent. */
export async function uploadOf(file: string, fields: Omit<SendInput, 'body'>): Promise<FileUpload> {
  const size = await sizeOf(file);

  const input: SendInput = {
    ...fields,
    body: () => createReadStream(file),
    size,
    filename: printable(basename(file), LIMITS.filenameLength),
    contentType: fields.contentType ?? contentTypeOf(file),
    onProgress: ({ sentBytes }) =>
      showProgress(`${Math.floor((100 * sentBytes) / size)}% of ${sizeText(size)}  ${file}`),
  };

  return { file, input };
}

async function sizeOf(file: string): Promise<number> {
  const stats = await access(file, constants.R_OK)
    .then(() => stat(file))
    .catch((error: unknown) => {
      throw new CommandError(`${file} cannot be read, so nothing was sent: ${messageOf(error)}.`);
    });

  if (stats.isFile() && stats.size > 0) return stats.size;

  throw new CommandError(`${file} is ${stats.isFile() ? 'empty' : 'not a file'}, so nothing was sent.`);
}

/** Throws an unexpected error again. */
export function failureOfUpload(error: unknown): Failure {
  const changed = error instanceof RangeError && new CommandError('It changed while it was being sent.', 'failed');
  const failure = failureOf(changed || error);
  if (!failure) throw error;

  return failure;
}

/** After a failure of the gateway or the API key, the remaining files are skipped: they would fail in the same way. */
export function reasonToSkip(earlier: { failure?: Failure }[]): Failure | undefined {
  const fault = earlier.find(({ failure }) => failure && failure.exitCode !== EXIT.failed)?.failure;

  return fault && { ...fault, code: 'not_tried', detail: 'It was not tried.' };
}

export function exitCodeOf(results: { failure?: Failure }[]): number {
  const exitCodes = results.flatMap(({ failure }) => failure?.exitCode ?? []);

  return exitCodes.length === 0 ? EXIT.ok : Math.min(...exitCodes);
}

export function failureLines(file: string, { detail, advice = [] }: Failure): string[] {
  return [`${file}: ${detail}`, ...advice.map((line) => `  ${line}`)];
}

export function errorJsonOf(failure: Failure | undefined): object | null {
  return failure ? { code: failure.code, detail: failure.detail, advice: failure.advice } : null;
}
