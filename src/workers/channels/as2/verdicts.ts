// What an MDN means for the document that it answers, whether it came on the same connection or later.
import { judgeMdn, type Mdn, type MdnVerdict } from '../../../as2/index.js';
import type { As2Facts } from '../../../peers/as2/facts.js';
import type { BodyRef } from '../../../queue/documents/bodies.js';
import { amendFacts, saveAnswer } from '../../../queue/documents/envelopes.js';
import type { Store } from '../../../store/store.js';
import type { Delivered, RefusedForGood, RefusedForNow } from '../carrier.js';
import { deliveryError } from '../delivery-error.js';
import type { ReadyPartnership } from './partnerships.js';
import { replaceableCertificate } from './rollover.js';

const SAYS_TEMPORARY = /\btemporar(?:y|ily)\b|\b(?:try again|retry) later\b/i;
const SAYS_REPEATED =
  /\bduplicate[ -](?:message|document)|\bmessage\b[^.]{0,200}\balready (?:been )?(?:received|processed)/i;

export interface SentMessage {
  partnership: ReadyPartnership;
  ref: BodyRef;
  facts: As2Facts;
}

/** The partner cannot use a certificate, and the message is to go again with the other. */
export interface OtherCertificate {
  outcome: 'other_certificate';
}

export type Conclusion = Delivered | RefusedForGood | RefusedForNow | OtherCertificate;

export function judge({ partnership: { settings, certificates }, facts }: SentMessage, mdn: Mdn): Promise<MdnVerdict> {
  return judgeMdn(mdn, {
    messageId: facts.messageId,
    mics: facts.forms.flatMap(({ mics }) => mics),
    partnerCertificates: certificates,
    allowUnsigned: !settings.signedMdn,
    allowSha1: settings.allowSha1 || settings.digest === 'sha1',
    // A repeat's MDN says nothing of what the partner made of the first copy.
    allowMissingMic: settings.allowMissingMic && !mdn.disposition.modifier?.includes('duplicate'),
  });
}

/** Notes in the envelope what the MDN tells, and says what becomes of the document. `isBusy`: HTTP said to try again. */
export async function conclude(
  store: Store,
  sent: SentMessage,
  mdn: Mdn,
  verdict: MdnVerdict,
  isBusy = false,
): Promise<Conclusion> {
  const { partnership, ref, facts } = sent;
  const signer = verdict.outcome === 'invalid' ? undefined : verdict.signer?.fingerprint;

  if (signer !== undefined && !facts.mdnSigners.includes(signer)) {
    await amendFacts<As2Facts>(store, ref, { mdnSigners: [...facts.mdnSigners, signer] });
  }

  if (verdict.outcome === 'delivered') {
    const kind = signer !== undefined && mdn.mic !== undefined ? 'mdn' : 'unsigned_mdn';

    return { outcome: 'delivered', proof: { kind, answer: mdn.entity } };
  }

  const blamed = replaceableCertificate(partnership, facts, mdn);
  const refused = facts.refusedCertificates ?? [];

  // With none left to try the list is emptied, so that the next try has all certificates again.
  if (blamed !== undefined || refused.length > 0) {
    await amendFacts<As2Facts>(store, ref, { refusedCertificates: blamed === undefined ? [] : [...refused, blamed] });
  }

  if (blamed !== undefined) return { outcome: 'other_certificate' };
  if (verdict.outcome === 'invalid')
    return { outcome: 'refused_for_now', error: deliveryError('invalid_mdn', explain(verdict)) };

  await saveAnswer(store, ref, mdn.entity);

  return refusalOf(verdict, mdn, isBusy);
}

function refusalOf(
  { outcome, reason }: MdnVerdict,
  { disposition }: Mdn,
  isBusy: boolean,
): RefusedForGood | RefusedForNow {
  // Sending it again would get the same answer for ever, and sending it anew might double it.
  if (outcome === 'duplicate' || disposition.modifier?.includes('duplicate') || SAYS_REPEATED.test(reason)) {
    const message = `The partner reports that it has this message already, but gives no proof of its content. Ask it before sending the file anew. It says: ${reason}`;

    return { outcome: 'refused_for_good', error: deliveryError('already_received', message) };
  }

  return isBusy || SAYS_TEMPORARY.test(reason)
    ? { outcome: 'refused_for_now', error: deliveryError('peer_unavailable', `The partner says: ${reason}`) }
    : { outcome: 'refused_for_good', error: deliveryError('mdn_error', `The partner says: ${reason}`) };
}

function explain({ problem, reason }: Extract<MdnVerdict, { outcome: 'invalid' }>): string {
  return problem === 'missing_mic' ? `${reason} If the partner never gives one, set "as2.allowMissingMic".` : reason;
}
