import { Type } from 'typebox';
import { bookDocument, unbookDocument } from '../../../queue/documents/booking.js';
import type { App, GatewayContext } from '../../context.js';
import { DocumentSchema, Reference } from '../../document-schemas.js';
import { Fields, IdParams } from '../../schemas.js';

const PATH = '/v1/documents/:id/booking';

export function bookingRoutes(app: App, { queue: { store } }: GatewayContext): void {
  const common = { tags: ['Documents'], params: IdParams, querystring: Fields({}), response: { 200: DocumentSchema } };

  app.put(
    PATH,
    {
      schema: {
        ...common,
        operationId: 'bookDocument',
        summary: 'Mark a received document as booked. If it was booked under another reference, this is refused',
        body: Fields({ reference: Type.Optional(Reference) }),
      },
    },
    ({ tenantId, params, body, audit }) => bookDocument(store, tenantId, params.id, body.reference, audit),
  );

  app.delete(
    PATH,
    { schema: { ...common, operationId: 'unbookDocument', summary: 'Undo a booking, with its reference' } },
    ({ tenantId, params, audit }) => unbookDocument(store, tenantId, params.id, audit),
  );
}
