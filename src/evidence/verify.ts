import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { text } from 'node:stream/consumers';
import { openPromise, type Entry, type ZipFile } from 'yauzl';
import { messageOf } from '../base/errors.js';
import { readCertificate } from '../p2p/identity/certificate.js';
import { MAX_PAYLOAD_BYTES } from '../p2p/limits.js';
import { receiptStatement, verifyReceipt, type Receipt } from '../p2p/wire/receipt.js';
import { digestOf, FILES, isSealOf, ORIGINAL_PREFIX, SEAL_LABEL } from './seal.js';

const MAX_ENTRIES = 32;
const MAX_TEXT_BYTES = 64 * 1024;

/** What the archive proves. The Device IDs must still be compared with those that the two companies gave each other. */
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
}

export type Verdict = ({ valid: true } & Proof) | { valid: false; problem: string };

/** Checks an evidence ZIP with no gateway and no network. */
export async function verifyEvidence(path: string): Promise<Verdict> {
  let zip: ZipFile | undefined;

  try {
    zip = await openPromise(path, { autoClose: false, strictFileNames: true }).catch((cause: unknown) => {
      throw new Error(`It cannot be opened as a ZIP: ${messageOf(cause)}`, { cause });
    });

    return { valid: true, ...(await proofOf(path, zip)) };
  } catch (error) {
    return { valid: false, problem: messageOf(error) };
  } finally {
    zip?.close();
  }
}

async function proofOf(path: string, zip: ZipFile): Promise<Proof> {
  const seal = zip.comment;
  if (!seal.startsWith(SEAL_LABEL))
    throw new Error('It has no seal: it is not evidence from Valija, or has been packed again.');

  const entries = await entriesOf(zip);
  const read = (name: string): Promise<string> => textOf(zip, entries, name);

  // Check the seal first, so that nothing in a tampered archive is trusted.
  const exporter = readCertificate(await read(FILES.exporter));
  const digest = await digestOf(createReadStream(path, { end: (await stat(path)).size - seal.length - 1 }));
  if (!isSealOf(seal, digest, exporter.publicKey)) throw new Error('The archive has been changed since it was sealed.');

  const receipt = checkedReceipt(await read(FILES.receipt), await read(FILES.certificate));
  const { documentId, sha256, size, senderDeviceId, receiverDeviceId, storedAt } = receipt;

  if (![senderDeviceId, receiverDeviceId].includes(exporter.deviceId)) {
    throw new Error(`It was sealed by ${exporter.deviceId}, which is neither the sender nor the receiver.`);
  }

  return {
    documentId,
    filename: await checkedOriginal(zip, entries, receipt),
    sha256,
    size,
    senderDeviceId,
    receiverDeviceId,
    storedAt: storedAt.toISOString(),
    exportedBy: exporter.deviceId === senderDeviceId ? 'sender' : 'receiver',
  };
}

async function entriesOf(zip: ZipFile): Promise<Entry[]> {
  if (zip.entryCount > MAX_ENTRIES) throw new Error(`It has more than ${MAX_ENTRIES} files.`);

  const entries: Entry[] = [];
  for await (const entry of zip.eachEntry()) entries.push(entry);

  // Refuse extra or duplicate files: a person might open one of them in place of the file that was verified.
  const known: string[] = Object.values(FILES);
  const names = entries.map(({ fileName }) => (fileName.startsWith(ORIGINAL_PREFIX) ? ORIGINAL_PREFIX : fileName));
  const stray = names.findIndex(
    (name, index) => names.indexOf(name) < index || ![ORIGINAL_PREFIX, ...known].includes(name),
  );
  if (stray !== -1) throw new Error(`It has a file too many: ${entries[stray]?.fileName ?? ''}.`);

  return entries;
}

async function textOf(zip: ZipFile, entries: Entry[], name: string): Promise<string> {
  const entry = entries.find(({ fileName }) => fileName === name);

  if (!entry) throw new Error(`It has no ${name}.`);
  if (entry.uncompressedSize > MAX_TEXT_BYTES) throw new Error(`Its ${name} has more than ${MAX_TEXT_BYTES} bytes.`);

  return text(await zip.openReadStreamPromise(entry));
}

function checkedReceipt(json: string, certificate: string): Receipt {
  const shown = JSON.parse(json) as Record<string, unknown>;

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
async function checkedOriginal(zip: ZipFile, entries: Entry[], { sha256, size }: Receipt): Promise<string> {
  const entry = entries.find(({ fileName }) => fileName.startsWith(ORIGINAL_PREFIX));
  if (!entry) throw new Error('It has no original.');

  const isSame =
    entry.uncompressedSize === size &&
    size <= MAX_PAYLOAD_BYTES &&
    (await digestOf(await zip.openReadStreamPromise(entry))).toString('hex') === sha256;
  if (!isSame) throw new Error('The original is not the document that the receiver signed for.');

  return entry.fileName;
}
