import type { Upload } from './upload.js';

const STORAGE_KEY = 'valija.unsentFiles';

interface Notes {
  userId: string;
  uploads: Upload[];
}

/** Keeps, for this tab, which files are unsent and why. Nothing of their content is stored. */
export function noteUnsent(userId: string, all: Upload[]): void {
  const uploads = all
    .filter(({ step }) => step.name !== 'sent')
    .map(({ id, companyId, name, idempotencyKey, mayBeSent, step }): Upload => ({
      ...{ id, companyId, name, idempotencyKey, mayBeSent },
      step: { name: 'lost', code: 'code' in step ? step.code : undefined },
    }));

  sessionStorage.setItem(STORAGE_KEY, JSON.stringify({ userId, uploads } satisfies Notes));
}

export function notedUnsent(userId: string): Upload[] {
  const notes = JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? 'null') as Notes | null;

  return notes?.userId === userId ? notes.uploads : [];
}
