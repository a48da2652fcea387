import { messageOf } from '../../base/errors.js';
import { isUnavailable } from '../../store/database-errors.js';
import { hasErrorCode } from '../../store/embedded/files.js';

/** Why a backup fails, and what the operator does about it. The codes are part of the API. */
export const REMEDIES = {
  disk_full:
    'Older backups are untouched. Free space, as by deleting the oldest of them, or back up to a larger disk. It needs room for one backup more than are kept.',
  directory: "Check that the directory exists, that its disk is mounted, and that Valija's user may write there.",
  verification: 'The file was deleted, and older backups are untouched. Check the disk, or back up to another.',
  database: 'Check that Postgres runs, and has three connections to spare.',
  interrupted: 'Find out why the process ended: look for a restart, a power cut or a lack of memory at that time.',
  other: 'Mend the cause that it names. Older backups are untouched.',
};

export type FailureCode = keyof typeof REMEDIES;

export interface Failure {
  code: FailureCode;
  message: string;
}

export class BackupError extends Error {
  constructor(
    readonly code: FailureCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function failureOf(error: unknown): Failure {
  if (error instanceof BackupError) return { code: error.code, message: error.message };

  const cause = messageOf(error).replace(/\.?$/, '.');

  if (hasErrorCode(error, 'ENOSPC', 'EDQUOT')) return { code: 'disk_full', message: `The disk is full: ${cause}` };
  if (isUnavailable(error)) return { code: 'database', message: `The database could not be read: ${cause}` };
  if (hasErrorCode(error, 'ENOENT', 'ENOTDIR', 'EACCES', 'EPERM', 'EROFS', 'EIO', 'ESTALE'))
    return { code: 'directory', message: `The file cannot be written: ${cause}` };

  return { code: 'other', message: cause };
}
