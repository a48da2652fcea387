import { ValijaError, type SendCheck, type SendInput, type Valija } from '../../client/index.js';
import { codeOf, explainProblem, isTemporaryError } from '../api/problems.js';
import { isReadable, withinRateLimit } from './file-requests.js';
import { FILE_UNREADABLE, newKey, type Reading, type Upload } from './upload.js';

/** What has become of a file after a request. */
export type Outcome = Pick<Upload, 'step'> & Partial<Upload>;

export interface UploadRequest extends Pick<SendInput, 'onProgress'> {
  valija: Valija;
  upload: Upload;
  file: File;
  signal: AbortSignal;
}

/** A dry run. It carries the file's idempotency key, and so also finds out whether an unanswered try was stored. */
export async function checkUpload(request: UploadRequest): Promise<Outcome> {
  const { valija, upload, file, signal } = request;
  if (!(await isReadable(file))) return { step: { name: 'lost', code: FILE_UNREADABLE } };

  try {
    const check = await withinRateLimit(signal, () => valija.checkSend(inputOf(request)));
    const known = { reading: check, mayBeSent: false };

    return check.repeats === null
      ? { ...known, step: { name: 'checked', file, check } }
      : { ...known, step: { name: 'sent', check, documentId: check.repeats } };
  } catch (error) {
    // The key has sent other bytes, or these to another peer. With a new key, the check warns of what was sent before.
    if (codeOf(error) === 'idempotency_conflict')
      return { idempotencyKey: newKey(), mayBeSent: false, step: { name: 'checking', file } };

    // The gateway looks for the buyer only if the key has not been used.
    const reading = readingIn(error);

    return { reading: reading ?? upload.reading, mayBeSent: upload.mayBeSent && !reading, step: refusal(file, error) };
  }
}

/**
 * Sends a file to the very recipient that its check has shown. A file that has gained a warning since then, as when a
 * colleague has just sent it, goes back to be checked.
 */
export async function sendUpload(request: UploadRequest, check: SendCheck, confirmed: string[]): Promise<Outcome> {
  const { valija, file, signal } = request;
  if (!(await isReadable(file))) return { mayBeSent: false, step: { name: 'lost', code: FILE_UNREADABLE } };

  const input = { ...inputOf(request), to: check.recipient.id, strict: confirmed.length === 0 };

  try {
    if (!input.strict) {
      const { warnings } = await withinRateLimit(signal, () => valija.checkSend({ ...input, onProgress: undefined }));
      if (warnings.some(({ code }) => !confirmed.includes(code)))
        return { mayBeSent: false, step: { name: 'checking', file } };
    }

    const document = await withinRateLimit(signal, () => valija.send(input));

    return { mayBeSent: false, step: { name: 'sent', check, documentId: document.id, document } };
  } catch (error) {
    const needsCheck = ['has_warnings', 'idempotency_conflict'].includes(codeOf(error) ?? '');
    const isOverLimit = error instanceof ValijaError && error.status === 429;

    return {
      mayBeSent: isTemporaryError(error) && !isOverLimit,
      step: needsCheck ? { name: 'checking', file } : refusal(file, error),
    };
  }
}

function inputOf({ upload, file, signal, onProgress }: UploadRequest): SendInput {
  const { companyId: from, to, replyTo, idempotencyKey } = upload;

  return { from, to, replyTo, idempotencyKey, body: file, filename: file.name, signal, onProgress };
}

function refusal(file: File, error: unknown): Upload['step'] {
  return { name: 'refused', file, code: codeOf(error) ?? '', explanation: explainProblem(error) };
}

function readingIn(error: unknown): Reading | undefined {
  return error instanceof ValijaError && 'invoices' in error.problem ? (error.problem as Reading) : undefined;
}
