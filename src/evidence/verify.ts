import { openPromise, type ZipFile } from 'yauzl';
import { messageOf } from '../base/errors.js';
import { receiptStatement, verifyReceipt, type Receipt } from '../p2p/wire/receipt.js';
import { AS2_FILES } from './as2/files.js';
import { as2ProofOf, type As2Proof } from './as2/verify.js';
import { FILES } from './seal.js';
import { SealedArchive } from './sealed-archive.js';
import { checkSenderSignature, type SenderFacts } from './sender-signature.js';

/** What a zcatp2p document's archive proves. The Device IDs must still be compared with those that the two companies gave each other. */
export interface Proof {
  documentId: string;
  /** The name of the original document inside the archive. */
  filename: string;
  sha256: string;
  size: number;
  senderDeviceId: string;
  receiverDeviceId: string;
  storedAt: string;
  exportedBy: 'sender' | 'receiver';
  /** The sender has signed the document, or has sealed this archive. Otherwise only the receiver names it. */
  senderProved: boolean;
  /** Null if the archive has no signature of the sender's over the document. */
  signedBySender: SenderFacts | null;
}

export type Verdict = ({ valid: true } & (Proof | As2Proof)) | { valid: false; problem: string };

/** Checks an evidence ZIP with no gateway and no network. */
export async function verifyEvidence(path: string): Promise<Verdict> {
  let zip: ZipFile | undefined;

  try {
    zip = await openPromise(path, { autoClose: false, strictFileNames: true }).catch((cause: unknown) => {
      throw new Error(`It cannot be opened as a ZIP: ${messageOf(cause)}`, { cause });
    });

    return { valid: true, ...(await proofOf(await SealedArchive.list(path, zip))) };
  } catch (error) {
    return { valid: false, problem: messageOf(error) };
  } finally {
    zip?.close();
  }
}

async function proofOf(archive: SealedArchive): Promise<Proof | As2Proof> {
  const isAs2 = archive.has(AS2_FILES.facts);
  archive.requireOnly(Object.values<string>(isAs2 ? AS2_FILES : FILES));

  // Check the seal first, so that nothing in a tampered archive is trusted.
  const exporter = await archive.checkSeal();

  return isAs2 ? as2ProofOf(archive, exporter) : receiptProofOf(archive, exporter);
}

async function receiptProofOf(archive: SealedArchive, exporter: string): Promise<Proof> {
  const shown = JSON.parse(await archive.text(FILES.receipt)) as Record<string, unknown>;
  const receipt = checkedReceipt(shown, await archive.text(FILES.certificate));
  const { documentId, sha256, size, senderDeviceId, receiverDeviceId, storedAt } = receipt;

  if (![senderDeviceId, receiverDeviceId].includes(exporter)) {
    throw new Error(`It was sealed by ${exporter}, which is neither the sender nor the receiver.`);
  }

  const signedBySender = 'senderSignature' in shown ? checkSenderSignature(shown.senderSignature, receipt) : null;

  return {
    documentId,
    filename: await checkedOriginal(archive, receipt),
    sha256,
    size,
    senderDeviceId,
    receiverDeviceId,
    storedAt: storedAt.toISOString(),
    exportedBy: exporter === senderDeviceId ? 'sender' : 'receiver',
    senderProved: signedBySender !== null || exporter === senderDeviceId,
    signedBySender,
  };
}

function checkedReceipt(shown: Record<string, unknown>, certificate: string): Receipt {
  const receipt = {
    senderDeviceId: String(shown.senderDeviceId),
    receiverDeviceId: String(shown.receiverDeviceId),
    documentId: String(shown.documentId),
    sha256: String(shown.sha256),
    size: Number(shown.size),
    storedAt: new Date(String(shown.storedAt)),
    signature: Buffer.from(String(shown.signature), 'base64'),
  };

  const isSigned =
    shown.certificate === certificate &&
    shown.statement === receiptStatement(receipt).toString('base64') &&
    verifyReceipt(receipt, certificate);
  if (!isSigned) throw new Error('The receiver did not sign this receipt.');

  return receipt;
}

/** Checks the original document against the receipt, and returns its name in the archive. */
async function checkedOriginal(archive: SealedArchive, { sha256, size }: Receipt): Promise<string> {
  const original = await archive.original();
  if (!original) throw new Error('It has no original.');

  if (original.size !== size || original.sha256 !== sha256)
    throw new Error('The original is not the document that the receiver signed for.');

  return original.filename;
}
