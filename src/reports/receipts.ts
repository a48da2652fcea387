import type { HostedCompanies } from '../accounts/hosted-companies.js';
import { found, Problem } from '../base/problem.js';
import { readCertificate } from '../p2p/identity/certificate.js';
import { receiptStatement, signReceipt, type ReceiptFacts } from '../p2p/wire/receipt.js';
import { PROOF_WORDS } from '../queue/documents/proof-words.js';
import type { ProofName } from '../queue/documents/provenance.js';
import { findStored, keepReceipt } from '../queue/inbox/receive.js';
import type { Document } from '../store/generated/client.js';
import type { Store } from '../store/store.js';

/** Everything needed to check a receipt with no gateway at hand. */
export interface ShownReceipt extends Omit<ReceiptFacts, 'storedAt'> {
  storedAt: string;
  algorithm: string;
  statement: string;
  signature: string;
  certificate: string;
}

const ALGORITHMS: Partial<Record<string, string>> = { ec: 'ecdsa-sha256', ed25519: 'ed25519' };

/** For an outbound document, the receipt that the peer signed. For an inbound document, the one that we gave. */
export async function getReceipt(
  store: Store,
  companies: HostedCompanies,
  tenantId: string,
  id: string,
): Promise<ShownReceipt> {
  const { prisma } = store;
  const document = found(await prisma.document.findFirst({ where: { id, tenantId } }), 'document');
  const company = await prisma.company.findFirstOrThrow({ where: { id: document.companyId, tenantId } });
  const { sha256, size, peerDeviceId, senderDocumentId, receiptSignature, receiptStoredAt } = document;

  if (document.channel === 'zcatp2p' && senderDocumentId !== null) {
    const parties = { senderDeviceId: peerDeviceId, receiverDeviceId: company.deviceId };
    const facts = { ...parties, documentId: senderDocumentId, sha256, size, storedAt: document.createdAt };

    const key = { namespace: peerDeviceId, key: senderDocumentId };

    // Release 0.1.0 kept none. Such a receipt is signed when it is first asked for, and kept from then on.
    const signature =
      (await findStored(store, company.id, key, document))?.signature ??
      (await keepReceipt(store, company.id, key, signReceipt(facts, companies.identityOf(company))));

    return show(facts, signature, company.certificatePem);
  }

  if (receiptSignature && receiptStoredAt) {
    const parties = { senderDeviceId: company.deviceId, receiverDeviceId: peerDeviceId };
    const facts = { ...parties, documentId: document.firstId ?? id, sha256, size, storedAt: receiptStoredAt };
    const peer = await prisma.peerCertificate.findFirstOrThrow({ where: { tenantId, deviceId: peerDeviceId } });

    return show(facts, Buffer.from(receiptSignature), peer.certificatePem);
  }

  throw new Problem('receipt_unavailable', whyNoReceipt(document));
}

function whyNoReceipt({ channel, status, proof }: Document): string {
  if (channel !== 'zcatp2p') {
    const isProved = proof !== null && ['delivered', 'received', 'filed'].includes(status);
    const known = isProved ? `All that is known: ${PROOF_WORDS[proof as ProofName].en}.` : `It is ${status}.`;

    return `Its channel is ${channel}, so it has no signed zcatp2p receipt. ${known}`;
  }

  return ['delivered', 'received'].includes(status)
    ? 'The peer speaks plain zcatp2p, which has acknowledgements but no signed receipts.'
    : `The document is ${status}; it gets its receipt when it is delivered.`;
}

function show(facts: ReceiptFacts, signature: Buffer, certificate: string): ShownReceipt {
  const keyType = readCertificate(certificate).publicKey.asymmetricKeyType ?? 'unknown';

  return {
    ...facts,
    storedAt: facts.storedAt.toISOString(),
    algorithm: ALGORITHMS[keyType] ?? `${keyType}-sha256`,
    statement: receiptStatement(facts).toString('base64'),
    signature: signature.toString('base64'),
    certificate,
  };
}
