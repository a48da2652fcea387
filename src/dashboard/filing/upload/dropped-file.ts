import type { UploadedFile, UploadInput } from '../../../client/index.js';

export type Choices = Pick<UploadInput, 'companyId' | 'direction' | 'unpack' | 'strict'>;

export type Step =
  | { name: 'waiting' }
  | { name: 'uploading'; sentShare: number }
  | { name: 'answered'; result: UploadedFile }
  /** The request as a whole failed. If that was for a temporary cause, the file may have been filed all the same. */
  | { name: 'failed'; explanation: string; isTemporary: boolean }
  /** The page was reloaded before the file was known to be filed. */
  | { name: 'lost' };

/** A line of the Upload screen: a dropped file or, once the gateway has unpacked a ZIP, one of the files in it. */
export interface DroppedFile {
  id: string;
  name: string;
  choices: Choices;
  /** What to upload for it. Undefined once the page has lost the bytes. */
  source?: { file: File; entry: string | null };
  step: Step;
}

export type State = 'busy' | UploadedFile['outcome'] | 'unknown';

export function stateOf({ step }: DroppedFile): State {
  if (step.name === 'answered') return step.result.outcome;
  if (step.name === 'failed') return step.isTemporary ? 'unknown' : 'refused';

  return step.name === 'lost' ? 'unknown' : 'busy';
}

export function isBusy(file: DroppedFile): boolean {
  return stateOf(file) === 'busy';
}

export function needsAttention(file: DroppedFile): boolean {
  return ['refused', 'unknown'].includes(stateOf(file));
}

export function problemCodeOf({ step }: DroppedFile): string | undefined {
  return step.name === 'answered' ? step.result.problem?.code : undefined;
}

/** Whether the same request may end differently: now, once there is room, or once its company has been added. */
export function isWorthRetrying(file: DroppedFile): boolean {
  const { step, source } = file;
  const code = problemCodeOf(file) ?? '';
  const hasFailed = step.name === 'failed' || ['storage_quota', 'request_timeout'].includes(code);
  const lacksCompany = step.name === 'answered' && code === 'unknown_company' && step.result.invoiceCount > 0;

  return (hasFailed || lacksCompany) && source !== undefined;
}
