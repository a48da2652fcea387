import { Type } from 'typebox';
import { getDocument } from '../../../queue/documents/documents.js';
import { confirmSeller, setAccountsConfirmed, type InvoiceRef } from '../../../queue/invoices/confirm.js';
import type { App, GatewayContext } from '../../context.js';
import { DocumentSchema } from '../../document-schemas.js';
import { Fields } from '../../schemas.js';

const COMMON = {
  tags: ['Documents'],
  params: Type.Object({ id: Type.String(), index: Type.Integer({ minimum: 0, maximum: 2 ** 31 - 1 }) }),
  querystring: Fields({}),
  response: { 200: DocumentSchema },
};

function refOf({ tenantId, params }: { tenantId: string; params: { id: string; index: number } }): InvoiceRef {
  return { tenantId, documentId: params.id, index: params.index };
}

export function confirmationRoutes(app: App, { queue: { store } }: GatewayContext): void {
  app.post(
    '/v1/documents/:id/invoices/:index/confirm-seller',
    {
      schema: {
        ...COMMON,
        operationId: 'confirmSeller',
        summary: 'Say that a received invoice really is from its seller',
        body: Fields({
          recordTaxId: Type.Optional(
            Type.Boolean({
              description:
                "Also confirms the seller's tax id as that of the peer that sent it, if the peer has none or claims it.",
            }),
          ),
        }),
      },
    },
    async (request) => {
      await confirmSeller(store, refOf(request), request.body.recordTaxId === true, request.audit);

      return getDocument(store, request.tenantId, request.params.id);
    },
  );

  app.put(
    '/v1/documents/:id/invoices/:index/confirmed-accounts',
    { schema: { ...COMMON, operationId: 'confirmAccounts', summary: "Say that its accounts really are the seller's" } },
    async (request) => {
      await setAccountsConfirmed(store, refOf(request), true, request.audit);

      return getDocument(store, request.tenantId, request.params.id);
    },
  );

  app.delete(
    '/v1/documents/:id/invoices/:index/confirmed-accounts',
    { schema: { ...COMMON, operationId: 'unconfirmAccounts', summary: 'Take that confirmation back' } },
    async (request) => {
      await setAccountsConfirmed(store, refOf(request), false, request.audit);

      return getDocument(store, request.tenantId, request.params.id);
    },
  );
}
