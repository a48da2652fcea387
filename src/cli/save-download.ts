import { createWriteStream, existsSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import contentDisposition from 'content-disposition';
import { safeName } from '../archive/zip.js';
import { messageOf } from '../base/errors.js';
import { ValijaError } from '../client/errors.js';
import { CommandError } from './exit-codes.js';
import { showProgress, sizeText } from './terminal.js';

/** An earlier download may be the very file that was handed in, so none is ever replaced. */
export function requireNewFile(file: string): void {
  if (!existsSync(dirname(file))) throw new CommandError(`There is no folder ${dirname(file)}.`);
  if (existsSync(file))
    throw new CommandError(`${file} exists already. Give --output the name of a new file.`, 'failed');
}

/** The file gets its name only once it is whole. By default that is the gateway's name for it, in this folder. */
export async function saveDownload(
  response: Response,
  output: string | undefined,
): Promise<{ file: string; size: number }> {
  const file = output ?? offeredName(response);
  const partial = `${file}.${process.pid}.part`;
  let size = 0;

  async function* pieces(): AsyncGenerator<Uint8Array> {
    try {
      for await (const piece of (response.body ?? []) as AsyncIterable<Uint8Array>) {
        size += piece.length;
        showProgress(`${sizeText(size)} of ${file}`);
        yield piece;
      }
    } catch (error) {
      const detail = `The download broke off after ${sizeText(size)}, so nothing was saved: ${messageOf(error)}.`;

      throw new ValijaError(0, 'network_error', detail, { cause: error });
    }
  }

  requireNewFile(file);

  try {
    await pipeline(pieces(), createWriteStream(partial, { flush: true }));
    requireNewFile(file);
    await rename(partial, file);
  } finally {
    showProgress('');
    await rm(partial, { force: true });
  }

  return { file, size };
}

/** It comes from a company's name, so it must lead to no other folder, and make no hidden file. */
function offeredName({ headers }: Response): string {
  const { filename = '' } = contentDisposition.parse(headers.get('content-disposition') ?? 'attachment').parameters;

  return safeName(filename).replace(/^[.-]/, '_');
}
