/** The folder cannot be used until a person has mended something. */
export class FolderError extends Error {}

export function notADirectory(path: string): FolderError {
  return new FolderError(`${path} must be a directory, not a link or a file.`);
}

export function hasErrorCode(error: unknown, ...codes: string[]): boolean {
  return codes.includes((error as NodeJS.ErrnoException | undefined)?.code ?? '');
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
