import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { CERTIFICATE_READ_BYTES, certificateText } from '../../../base/as2/certificate-text.js';
import { messageOf } from '../../../base/errors.js';
import { CommandError } from '../../exit-codes.js';

export async function readCertificateFile(path: string): Promise<string> {
  return certificateText(await readStart(path));
}

/** A password is taken only from a file, because other users of the machine can see a command's arguments. */
export async function readPasswordFile(path: string | undefined): Promise<string | undefined> {
  return path === undefined ? undefined : (await readStart(path)).toString().replace(/\r?\n$/, '');
}

async function readStart(path: string): Promise<Buffer> {
  try {
    return await buffer(createReadStream(path, { end: CERTIFICATE_READ_BYTES }));
  } catch (error) {
    throw new CommandError(`${path} cannot be read: ${messageOf(error)}`);
  }
}
