import type { ReceivedMail } from '../../../mail/index.js';
import { holdsSecret, secretsQuotedIn, withoutSecrets } from '../../../peers/mail/message-id.js';
import type { QueueContext } from '../../../queue/context.js';
import { findEnvelope } from '../../../queue/documents/envelopes.js';
import { failBounced } from '../../../queue/outbox/bounce.js';

/**
 * Fails the document that a bounce is about, and says whether there was one. Anybody can write a bounce, so it counts
 * only if it quotes the secret of a mail of the mailbox's tenant. That may be another company's mail, since companies
 * share their tenant's server, whose address one company's mailbox may read.
 */
export async function takeBounce(
  queue: QueueContext,
  { tenantId, companyId }: { tenantId: string; companyId: string | null },
  { bounce }: Pick<ReceivedMail, 'bounce'>,
): Promise<boolean> {
  if (!bounce) return false;

  for (const { documentId, secret } of secretsQuotedIn(bounce.quoted)) {
    const envelope = await findEnvelope<{ messageId?: string }>(queue.store, { tenantId, documentId });
    if (!holdsSecret(envelope?.facts.messageId ?? '', secret)) continue;

    await failBounced(queue, { tenantId, documentId }, withoutSecrets(bounce.words));

    return true;
  }

  queue.store.log.debug({ tenantId, companyId }, 'A bounce quotes the secret of no mail that was sent from here');

  return false;
}
