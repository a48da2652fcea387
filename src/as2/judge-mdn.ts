import type { As2Certificate } from './certificates/certificate.js';
import { As2Error } from './errors.js';
import { bareMessageId } from './head.js';
import { type Mic, sameMic } from './mic.js';
import { parseEntity } from './mime/entity.js';
import type { Mdn } from './read-mdn.js';
import { type Signature, splitSigned, verifySigned } from './signed-entity.js';

export interface MdnExpectation {
  messageId: string;
  /** The `acceptedMics` of every attempt. */
  mics: readonly Mic[];
  partnerCertificates: readonly As2Certificate[];
  allowUnsigned?: boolean;
  allowSha1?: boolean;
  /** Many programs give no MIC for an unsigned message, or in an unsigned MDN. A wrong MIC is never allowed. */
  allowMissingMic?: boolean;
}

export type MdnProblem =
  | 'unsigned'
  | 'unknown_signer'
  | 'bad_signature'
  | 'weak_algorithm'
  | 'other_message'
  | 'missing_mic'
  | 'wrong_mic';

/**
 * - `delivered`: the partner has the document.
 * - `duplicate`: the partner says that it already has this Message-ID, and gives no MIC to show what it has.
 * - `refused`: the partner reports an error.
 * - `invalid`: the MDN proves nothing either way.
 */
export type MdnVerdict =
  | { outcome: 'delivered' | 'duplicate' | 'refused'; reason: string; signer: As2Certificate | undefined }
  | { outcome: 'invalid'; reason: string; problem: MdnProblem };

export async function judgeMdn(mdn: Mdn, expected: MdnExpectation): Promise<MdnVerdict> {
  const { disposition, mic } = mdn;
  const words = mdn.text === '' ? disposition.text : `${disposition.text}. ${mdn.text}`;

  // A partner that does not know us cannot sign its refusal as agreed, yet its words are the best clue.
  const invalid = (problem: MdnProblem, reason: string): MdnVerdict => ({
    outcome: 'invalid',
    problem,
    reason: disposition.status === 'error' ? `${reason} It says: ${words}` : reason,
  });

  let signature: Signature | undefined;
  try {
    signature = mdn.signed ? await verifyMdn(mdn, expected.partnerCertificates) : undefined;
  } catch (error) {
    if (!(error instanceof As2Error)) throw error;

    return invalid(
      error.code === 'unknown_signer' ? error.code : 'bad_signature',
      `The MDN is not trusted. ${error.message}`,
    );
  }

  if (signature === undefined && !expected.allowUnsigned) return invalid('unsigned', 'The MDN is not signed.');
  if (signature?.digest === 'sha1' && !expected.allowSha1)
    return invalid('weak_algorithm', 'The MDN is signed with SHA-1.');
  if (!answers(mdn, expected.messageId)) return invalid('other_message', 'The MDN does not name this message.');

  const verdict = { reason: words, signer: signature?.certificate };
  if (disposition.status === 'error') return { outcome: 'refused', ...verdict };

  if (mic !== undefined && !expected.mics.some((ours) => sameMic(ours, mic))) {
    return invalid('wrong_mic', `The MDN has the MIC ${mic}, which is not that of the message.`);
  }

  if (mic !== undefined || expected.allowMissingMic) return { outcome: 'delivered', ...verdict };
  if (disposition.modifier?.includes('duplicate')) return { outcome: 'duplicate', ...verdict };

  return invalid('missing_mic', 'The MDN has no MIC.');
}

export async function verifyMdn(mdn: Mdn, certificates: readonly As2Certificate[]): Promise<Signature> {
  if (!mdn.signed) throw new As2Error('unsigned', 'The MDN is not signed.');

  return verifySigned(await splitSigned(parseEntity(mdn.entity)), certificates);
}

export function answers({ originalMessageId }: Mdn, messageId: string): boolean {
  return originalMessageId !== undefined && bareMessageId(originalMessageId) === bareMessageId(messageId);
}
