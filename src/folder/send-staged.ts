import { ValijaError } from '../client/index.js';
import type { Report, TrayContext } from './context.js';
import { stillWritten, withContent, type Failure } from './staged-content.js';
import type { Route, StagedFile } from './staging.js';

/** Error codes that mean the file itself is refused, so it goes to failed/. After any other error it is retried. */
const REFUSALS = [
  'empty_document',
  'too_large',
  'unknown_recipient',
  'ambiguous_recipient',
  'invalid_request',
  'idempotency_conflict',
];

/** The gateway has the file. */
export interface Success extends Pick<Report, 'kind' | 'documentId'> {
  /** Follows the file's path in the output. */
  told: string;
  /** Goes beside the file, for whoever sees only the folder. */
  note?: string;
}

export type Outcome = Success | Failure;

/** Rejects if the gateway refuses the file, or if it should be retried later: `isRefusal` tells which. */
export function sendStaged(
  { valija, layout, signal }: TrayContext,
  staged: StagedFile,
  { from, to, idempotencyKey, sha256 }: Route,
  isRepeat: boolean,
): Promise<Outcome> {
  return withContent<Outcome>(layout, staged, isRepeat, async (content) => {
    const document = await valija.send({ ...content.request(sha256), from, to, idempotencyKey, signal });
    const { id } = document;

    return document.sha256 === (await content.sha256())
      ? { kind: 'sent', documentId: id, told: `is with the gateway, as ${id}.` }
      : stillWritten(layout, `What it held before was sent as ${id}: tell the recipient.`);
  });
}

/** A 413 from a proxy carries none of the gateway's error codes, but also means that the file is too large. */
export function isRefusal(error: unknown): error is ValijaError {
  return (
    error instanceof ValijaError &&
    (REFUSALS.includes(error.code) || (error.code === 'unexpected_answer' && error.status === 413))
  );
}

/** For `catch`: turns a refusal into its reason, and throws any other error again. */
export function asFailure(error: unknown, hasNamedPeer: boolean): Failure {
  if (!isRefusal(error)) throw error;

  const { code, detail } = error;
  const refused = `The gateway refused it (${code}).`;
  if (hasNamedPeer || !code.endsWith('_recipient')) return { failure: `${refused} ${detail}` };

  // The gateway's advice is about the API's `to` parameter. Reword it for somebody who drops files.
  const cause = detail.replace('There is no "to"', "It is in no peer's folder").replace(/ Set "to".*$/s, '');

  return {
    failure: `${refused} ${cause} Drop it into outbox/<peer>/, or see that exactly one peer has its buyer's tax id.`,
  };
}
