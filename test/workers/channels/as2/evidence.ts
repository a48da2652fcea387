import { verifyEvidence, wholeEntity } from '../../../../src/as2/index.js';
import { findAs2Exchange, readSignedMessage } from '../../../../src/reports/as2/exchange.js';

/** The steps that fail when what a gateway has kept of a document is verified as a third party would. */
export async function flawsOfEvidence(site, { api }, { id }) {
  const { store } = site.main.queue;
  const ref = { tenantId: (await api.get('/v1/tenant')).id, documentId: id };
  const { facts, form, signer, mdn, mdnSigner } = await findAs2Exchange(store, ref);

  const { steps } = await verifyEvidence({
    message: wholeEntity(await readSignedMessage(store, ref, form), await api.content(id)),
    mdn: mdn.entity,
    messageId: facts.messageId,
    documentSha256: (await api.document(id)).sha256,
    senderCertificates: [signer],
    receiverCertificates: [mdnSigner],
  });

  return steps.filter(({ holds }) => !holds);
}
