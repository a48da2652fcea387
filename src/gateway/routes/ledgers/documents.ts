import { setReviewed } from '../../../queue/ledger/decisions.js';
import { giveUpDocument } from '../../../queue/outbox/give-up.js';
import type { App, GatewayContext } from '../../context.js';
import { DocumentSchema } from '../../document-schemas.js';
import { Fields, IdParams } from '../../schemas.js';

const shared = { tags: ['Documents'], params: IdParams, querystring: Fields({}), response: { 200: DocumentSchema } };

export function recoveryRoutes(app: App, { queue }: GatewayContext): void {
  app.post(
    '/v1/documents/:id/give-up',
    {
      schema: {
        ...shared,
        operationId: 'giveUpDocument',
        summary: 'Fail a queued document now, even if the peer may have it, so that its lane moves on',
      },
    },
    (request) => giveUpDocument(queue, request.tenantId, request.params.id, request.audit),
  );

  app.put(
    '/v1/documents/:id/review',
    {
      schema: { ...shared, operationId: 'reviewDocument', summary: 'Say that a recovered document has been looked at' },
    },
    (request) => setReviewed(queue.store, request.tenantId, request.params.id, true, request.audit),
  );

  app.delete(
    '/v1/documents/:id/review',
    { schema: { ...shared, operationId: 'unreviewDocument', summary: 'Undo a review' } },
    (request) => setReviewed(queue.store, request.tenantId, request.params.id, false, request.audit),
  );
}
