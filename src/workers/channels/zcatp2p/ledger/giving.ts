// Gives a sender back what it has lost.
import { ProtocolError } from '../../../../p2p/errors.js';
import { signReceipt } from '../../../../p2p/wire/receipt.js';
import { CHUNK_BYTES, readChunk } from '../../../../queue/documents/bodies.js';
import { keepReceipt } from '../../../../queue/inbox/receive.js';
import { Allowance } from '../../../../queue/ledger/allowance.js';
import { findReceivedEntries, type ReceivedEntry } from '../../../../queue/ledger/entries.js';
import type { Question, RecalledDocument, Reply } from '../questions.js';
import type { Partners } from './partners.js';

/** The bodies in one answer. In base64, and with the largest signatures, they still fit a frame. */
const BYTES_PER_ANSWER = 2 * CHUNK_BYTES;

/** Answers for the first ids, as many as fit. */
export async function giveDocuments(partners: Partners, { ids }: Question<'recall'>): Promise<Reply<'recall'>> {
  const { queue, ref } = partners;
  const entries = await findReceivedEntries(queue.store, ref, ids);
  const allowance = await Allowance.of(queue.store, ref);
  const documents: (RecalledDocument | null)[] = [];
  let bytes = 0;

  for (const entry of ids.map((id) => entries.get(id))) {
    bytes += Math.min(entry?.size ?? 0, CHUNK_BYTES);
    if (bytes > BYTES_PER_ANSWER) break;

    documents.push(entry ? await give(partners, entry, allowance) : null);
  }

  await allowance.commit();

  return { documents };
}

export async function giveChunk(
  { queue: { store }, ref }: Partners,
  { id, index }: Question<'chunk'>,
): Promise<Reply<'chunk'>> {
  const entry = (await findReceivedEntries(store, ref, [id])).get(id);
  if (!entry?.origin || index * CHUNK_BYTES >= entry.size)
    throw new ProtocolError('The peer asked for a chunk that it was not offered.');
  if (entry.content !== 'kept') return { withheld: entry.content };

  const allowance = await Allowance.of(store, ref);
  const withheld = allowance.take(entry.storedAt, Math.min(CHUNK_BYTES, entry.size - index * CHUNK_BYTES), 0);
  if (withheld) return { withheld };

  await allowance.commit();

  return { bytes: (await readChunk(store, { ...ref, documentId: entry.documentId }, index)).toString('base64') };
}

/** The receipt is always given. The sender's signature names the file, so it is history like the body. */
async function give(partners: Partners, entry: ReceivedEntry, allowance: Allowance): Promise<RecalledDocument> {
  const { key: id, sha256, size, storedAt, origin, content } = entry;
  const receipt = (entry.receipt ?? (await signFirstReceipt(partners, entry))).toString('base64');
  const facts = { id, sha256, size, storedAt: storedAt.getTime(), receipt };

  if (!origin) return { ...facts, origin: null, content: { withheld: content === 'kept' ? 'not_signed' : content } };

  if (content !== 'kept') {
    return {
      ...facts,
      origin: allowance.barTo(storedAt) ? null : origin.toString('base64'),
      content: { withheld: content },
    };
  }

  const withheld = allowance.take(storedAt, Math.min(size, CHUNK_BYTES));
  if (withheld) return { ...facts, origin: null, content: { withheld } };

  const start = await readChunk(partners.queue.store, { ...partners.ref, documentId: entry.documentId }, 0);

  return { ...facts, origin: origin.toString('base64'), content: { start: start.toString('base64') } };
}

/** For a document that release 0.1.0 or the company's former firm received, neither of which left its receipt here. */
function signFirstReceipt(
  { queue, ref, link }: Partners,
  { key, sha256, size, storedAt }: ReceivedEntry,
): Promise<Buffer> {
  const parties = { senderDeviceId: ref.deviceId, receiverDeviceId: link.local.deviceId };
  const signature = signReceipt({ ...parties, documentId: key, sha256, size, storedAt }, link.local);

  return keepReceipt(queue.store, ref.companyId, { namespace: ref.deviceId, key }, signature);
}
