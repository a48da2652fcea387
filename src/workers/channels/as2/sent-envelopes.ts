import { isDeepStrictEqual } from 'node:util';
import { bareMessageId, type OutgoingMessage, type WrittenMessage } from '../../../as2/index.js';
import { isAs2Facts, type As2Facts, type MessageForm } from '../../../peers/as2/facts.js';
import type { BodyRef } from '../../../queue/documents/bodies.js';
import { findEnvelope, readWrapping, saveEnvelope } from '../../../queue/documents/envelopes.js';
import type { Store } from '../../../store/store.js';
import type { Partnership } from './partnerships.js';
import { piecesOfEntity, placeOf, wrappingOf } from './wrappings.js';

/** Made of the document's id, so that it is the same at every attempt, even after a restore, and an MDN finds its document. */
export function messageIdOf(documentId: string): string {
  return `<${documentId}@valija>`;
}

export function documentIdOf(messageId: string): string | undefined {
  return /^(doc_[0-9a-f]+)@valija$/.exec(bareMessageId(messageId))?.[1];
}

export async function findFacts(store: Store, ref: BodyRef): Promise<As2Facts | undefined> {
  const facts = (await findEnvelope(store, ref))?.facts;

  return isAs2Facts(facts) ? facts : undefined;
}

export interface Attempt {
  message: OutgoingMessage;
  written: WrittenMessage;
  /** What the attempts before it have left. */
  earlier: As2Facts | undefined;
}

/** Commits what any MDN for this attempt will be judged by. Earlier attempts with other MICs stay, each with its evidence. */
export async function recordAttempt(
  store: Store,
  ref: BodyRef,
  partnership: Partnership,
  attempt: Attempt,
): Promise<As2Facts> {
  const { message, written, earlier } = attempt;
  const kept = earlier?.forms.filter(({ mics }) => !mics.every((mic) => written.acceptedMics.includes(mic))) ?? [];
  const signers = [...(earlier?.mdnSigners ?? []), ...partnership.certificates.map(({ fingerprint }) => fingerprint)];

  let end = 0;
  const moved = kept.map(({ wrapping, ...form }) => {
    const start = end;
    end += wrapping?.size ?? 0;

    return { ...form, wrapping: wrapping && { ...wrapping, start } };
  });

  const facts: As2Facts = {
    ...earlier,
    protocol: 'as2',
    messageId: message.messageId,
    from: message.from,
    to: message.to,
    mdnMode: partnership.settings.mdn,
    forms: [...moved, formOf(partnership, attempt, end)],
    mdnSigners: [...new Set(signers)],
  };

  // The signed part is the same to the byte, so the evidence of the earlier attempt serves this one too.
  if (isDeepStrictEqual(facts, earlier)) return facts;

  const stored = end > 0 ? await readWrapping(store, ref) : undefined;
  const pieces = kept.flatMap(({ wrapping }) =>
    wrapping && stored ? [stored.subarray(wrapping.start, wrapping.start + wrapping.size)] : [],
  );
  const wrapping = await wrappingOf(store, ref.tenantId, [...pieces, ...piecesOfEntity(written.signedEntity)]);

  await saveEnvelope(store, ref, { facts, answer: null, wrapping });

  return facts;
}

function formOf(
  { settings }: Partnership,
  { message: { sign, encrypt }, written }: Attempt,
  start: number,
): MessageForm {
  return {
    mics: written.acceptedMics,
    signature: sign ? { certificate: sign.identity.certificate.fingerprint, digest: settings.digest } : null,
    encryption: encrypt ? { certificate: encrypt.certificate.fingerprint, cipher: settings.cipher } : null,
    compression: settings.compression,
    wrapping: placeOf(written.signedEntity, start),
  };
}
