import {
  AS2_LIMITS,
  judgeMdn,
  readCertificate,
  readStoredMdn,
  sameMic,
  verifyEvidence,
  type As2Certificate,
  type Mdn,
} from '../../as2/index.js';
import { MAX_PAYLOAD_BYTES } from '../../p2p/limits.js';
import type { Original, SealedArchive } from '../sealed-archive.js';
import { AS2_FILES, type RecordedFacts } from './files.js';

/** Room for the largest document in base64, with its signature. */
const MAX_MESSAGE_BYTES = 2 * MAX_PAYLOAD_BYTES;
const MAX_MDN_BYTES = AS2_LIMITS.mdnBytes + AS2_LIMITS.headerBytes;

type Signer = Pick<As2Certificate, 'subject' | 'fingerprint'>;

/** What an AS2 document's archive proves. The fingerprints must still be compared with those that are known. */
export interface As2Proof extends RecordedFacts {
  channel: 'as2';
  /** The name of the original inside the archive. Null if it had been erased. */
  filename: string | null;
  /** Who signed a message that holds exactly these bytes. */
  sender: Signer | null;
  /** Who signed an MDN that accepts a message with this Message-ID. */
  receiver: Signer | null;
  /** Whether the MIC in that signed MDN was shown to be that of these bytes. */
  receiverSignedForBytes: boolean;
  mdn: { disposition: string; mic: string | null } | null;
  /** The Device ID of whoever sealed the archive. */
  sealedBy: string;
}

export async function as2ProofOf(archive: SealedArchive, sealedBy: string): Promise<As2Proof> {
  const facts = readFacts(await archive.text(AS2_FILES.facts));
  const original = await archive.original();
  if (original && (original.sha256 !== facts.sha256 || original.size !== facts.size))
    throw new Error('The original is not the document that the archive names.');

  const mdn = archive.has(AS2_FILES.mdn)
    ? await readStoredMdn(await archive.bytes(AS2_FILES.mdn, MAX_MDN_BYTES))
    : undefined;
  const receiver = mdn && (await checkMdn(archive, mdn, facts.messageId));
  const sender = archive.has(AS2_FILES.message) ? await checkMessage(archive, original, mdn, receiver) : undefined;

  if (!sender && !receiver) throw new Error('It has neither a signed message nor a signed MDN.');
  if (!sender && archive.has(AS2_FILES.sender)) throw new Error(`It has no ${AS2_FILES.message}.`);
  if (!receiver && archive.has(AS2_FILES.receiver)) throw new Error('It has no signed MDN.');

  const mic = mdn?.mic ?? null;

  return {
    channel: 'as2',
    ...facts,
    filename: original?.filename ?? null,
    sender: signerOf(sender),
    receiver: signerOf(receiver),
    receiverSignedForBytes: receiver !== undefined && mic !== null && (sender !== undefined || isMicOf(original, mic)),
    mdn: mdn ? { disposition: mdn.disposition.text, mic } : null,
    sealedBy,
  };
}

function readFacts(json: string): RecordedFacts {
  const { documentId, exportedBy, messageId, from, to, sha256, size } = JSON.parse(json) as Record<string, unknown>;

  return {
    documentId: String(documentId),
    exportedBy: exportedBy === 'sender' ? 'sender' : 'receiver',
    messageId: String(messageId),
    from: String(from),
    to: String(to),
    sha256: String(sha256),
    size: Number(size),
  };
}

/** Checks all but the MIC. Returns the MDN's signer, if it is signed. */
async function checkMdn(archive: SealedArchive, mdn: Mdn, messageId: string): Promise<As2Certificate | undefined> {
  const verdict = await judgeMdn(mdn, {
    messageId,
    mics: mdn.mic === undefined ? [] : [mdn.mic],
    partnerCertificates: mdn.signed ? [readCertificate(await archive.text(AS2_FILES.receiver))] : [],
    allowUnsigned: true,
    allowSha1: true,
    allowMissingMic: true,
  });

  if (verdict.outcome === 'invalid') throw new Error(verdict.reason);
  if (verdict.outcome === 'refused') throw new Error(`The MDN refuses the message: ${verdict.reason}`);

  return verdict.signer;
}

/** Checks the signature, that the message holds the original, and that a signed MDN has its MIC. Returns the signer. */
async function checkMessage(
  archive: SealedArchive,
  original: Original | undefined,
  mdn: Mdn | undefined,
  receiver: As2Certificate | undefined,
): Promise<As2Certificate> {
  if (!original) throw new Error('It has no original.');

  const sender = readCertificate(await archive.text(AS2_FILES.sender));

  const { steps } = await verifyEvidence({
    message: await archive.bytes(AS2_FILES.message, MAX_MESSAGE_BYTES),
    mdn: receiver && mdn?.mic !== undefined ? mdn.entity : undefined,
    documentSha256: original.sha256,
    senderCertificates: [sender],
    receiverCertificates: receiver ? [receiver] : [],
    maxUnpackedBytes: MAX_MESSAGE_BYTES,
  });

  const broken = steps.find(({ holds }) => !holds);
  if (!broken) return sender;

  throw new Error(
    broken.step === 'document' ? `The sender did not sign this original. ${broken.detail}` : broken.detail,
  );
}

/** Only the MIC of a message that was neither signed nor encrypted is that of the document alone. */
function isMicOf(original: Original | undefined, mic: string): boolean {
  return original !== undefined && sameMic(`${Buffer.from(original.sha256, 'hex').toString('base64')}, sha256`, mic);
}

function signerOf(certificate: As2Certificate | undefined): Signer | null {
  return certificate ? { subject: certificate.subject, fingerprint: certificate.fingerprint } : null;
}
