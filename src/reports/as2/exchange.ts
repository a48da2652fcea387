import {
  As2Error,
  readStoredMdn,
  verifyMdn,
  type As2Certificate,
  type Mdn,
  type SignedEntity,
} from '../../as2/index.js';
import { keptCertificates } from '../../peers/as2/certificates.js';
import { answeredForm, isAs2Facts, type As2Facts, type MessageForm } from '../../peers/as2/facts.js';
import type { BodyRef } from '../../queue/documents/bodies.js';
import { findEnvelope, readWrapping } from '../../queue/documents/envelopes.js';
import type { Store } from '../../store/store.js';

/** A document's AS2 message and its MDN, whichever side sent it. */
export interface As2Exchange {
  facts: As2Facts;
  /** The form that the MDN answers, or else the latest. */
  form: MessageForm;
  /** The sender's certificate, if the message is signed. */
  signer: As2Certificate | undefined;
  /** The receiver's certificate, if the message was encrypted. */
  recipient: As2Certificate | undefined;
  /** The MDN that proves the delivery, or else the last that was trusted. Its `entity` is the evidence. */
  mdn: Mdn | undefined;
  /** The receiver's certificate, if the MDN is signed. */
  mdnSigner: As2Certificate | undefined;
}

/** Undefined unless the document was received over AS2, or an attempt was made to send it so. */
export async function findAs2Exchange(store: Store, ref: BodyRef): Promise<As2Exchange | undefined> {
  const { facts, answer } = (await findEnvelope(store, ref)) ?? {};
  if (!isAs2Facts(facts)) return undefined;

  const mdn = answer ? await readStoredMdn(answer) : undefined;
  const form = answeredForm(facts, mdn?.mic);
  if (!form) return undefined;

  const { signature, encryption } = form;
  const named = [signature?.certificate ?? [], encryption?.certificate ?? [], facts.mdnSigners].flat();
  const certificates = await keptCertificates(store, ref.tenantId, named);
  const mdnSigners = certificates.filter(({ fingerprint }) => facts.mdnSigners.includes(fingerprint));

  return {
    facts,
    form,
    signer: certificates.find(({ fingerprint }) => fingerprint === signature?.certificate),
    recipient: certificates.find(({ fingerprint }) => fingerprint === encryption?.certificate),
    mdn,
    mdnSigner: mdn && (await signerOf(mdn, mdnSigners)),
  };
}

/**
 * The signed message, which `wholeEntity` completes with the document's bytes. Undefined if it was not signed, or
 * retention has erased it.
 */
export async function readSignedMessage(
  store: Store,
  ref: BodyRef,
  { wrapping: place }: MessageForm,
): Promise<SignedEntity | undefined> {
  const wrapping = place && (await readWrapping(store, ref));
  if (!wrapping) return undefined;

  const { start, size, documentAt } = place;
  const bytes = wrapping.subarray(start, start + size);

  return documentAt === null
    ? { whole: bytes }
    : { before: bytes.subarray(0, documentAt), after: bytes.subarray(documentAt) };
}

async function signerOf(mdn: Mdn, candidates: As2Certificate[]): Promise<As2Certificate | undefined> {
  try {
    return (await verifyMdn(mdn, candidates)).certificate;
  } catch (error) {
    if (error instanceof As2Error) return undefined;

    throw error;
  }
}
