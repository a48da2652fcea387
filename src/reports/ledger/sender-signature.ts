import { showSenderSignature, type SharedFacts, type ShownSenderSignature } from '../../evidence/sender-signature.js';
import { decodeOriginRecord } from '../../p2p/wire/origin.js';
import type { Document } from '../../queue/documents/documents.js';
import type { Store } from '../../store/store.js';

/** Undefined for a sent document, and for one whose sender does not sign. */
export async function findSenderSignature(
  { sql }: Store,
  { direction, companyId }: Pick<Document, 'direction' | 'companyId'>,
  receipt: SharedFacts,
): Promise<ShownSenderSignature | undefined> {
  if (direction !== 'inbound') return undefined;

  const [kept] = await sql<{ origin: Buffer; certificatePem: string }[]>`
    select origin, certificate_pem from duplicate_keys
    join peer_certificates on peer_certificates.tenant_id = duplicate_keys.tenant_id and device_id = namespace
    where key = ${receipt.documentId} and company_id = ${companyId} and namespace = ${receipt.senderDeviceId}
      and origin is not null`;

  return kept && showSenderSignature(receipt, decodeOriginRecord(kept.origin), kept.certificatePem);
}
