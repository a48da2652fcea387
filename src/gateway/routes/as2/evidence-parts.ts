import { wholeEntity } from '../../../as2/index.js';
import { Problem } from '../../../base/problem.js';
import type { As2Parts } from '../../../evidence/as2/write.js';
import { readBody } from '../../../queue/documents/bodies.js';
import { findAs2Exchange, readSignedMessage } from '../../../reports/as2/exchange.js';
import type { Store } from '../../../store/store.js';

interface Subject {
  id: string;
  status: string;
  sha256: string;
  size: number;
  contentErasedAt: string | null;
}

/** What an AS2 document's evidence holds. Throws if nothing signed is left of it. */
export async function as2PartsOf(store: Store, tenantId: string, document: Subject): Promise<As2Parts> {
  const { id, status, sha256, size, contentErasedAt } = document;
  const ref = { tenantId, documentId: id };

  const exchange = ['delivered', 'received'].includes(status) ? await findAs2Exchange(store, ref) : undefined;
  if (!exchange)
    throw new Problem('receipt_unavailable', `The document is ${status}; it gets its MDN when it is delivered.`);

  const { facts, form, signer, mdn, mdnSigner } = exchange;
  const signed = contentErasedAt === null ? await readSignedMessage(store, ref, form) : undefined;
  const content = { size, open: () => readBody(store, ref, size) };
  const message = signed && signer && { entity: wholeEntity(signed, content), signer };

  if (!message && !mdnSigner) {
    throw signer
      ? new Problem('content_erased', "The tenant's retention erased the signed message, and there is no signed MDN.")
      : new Problem('receipt_unavailable', 'Neither its AS2 message nor an MDN was signed, so nothing can be proved.');
  }

  const { messageId, from, to } = facts;
  const exportedBy = status === 'delivered' ? 'sender' : 'receiver';

  return {
    facts: { documentId: id, exportedBy, messageId, from, to, sha256, size },
    message,
    mdn: mdn && { entity: mdn.entity, signer: mdnSigner },
  };
}
