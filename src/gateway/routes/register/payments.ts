import type { FastifyRequest } from 'fastify';
import { Type } from 'typebox';
import { newId } from '../../../base/ids.js';
import { found } from '../../../base/problem.js';
import { PAYMENT_AMOUNT, PAYMENT_ID } from '../../../queue/documents/status-document.js';
import { documentAcceptor } from '../../../queue/outbox/accept.js';
import { setInvoiceStatus, type Decide } from '../../../queue/outbox/set-status.js';
import { currentRow, type TenantsInvoice } from '../../../queue/register/find-row.js';
import { addCollection, takeCollectionBack } from '../../../queue/register/collections.js';
import { addingPayment, takingPaymentBack } from '../../../queue/register/payments.js';
import { showEntries, type Entry } from '../../../reports/register/entries.js';
import type { App, GatewayContext } from '../../context.js';
import { Day, Fields } from '../../schemas.js';
import { EntrySchema, InvoiceParams } from './schemas.js';

const COMMON = { tags: ['Invoices'], params: InvoiceParams, querystring: Fields({}), response: { 200: EntrySchema } };
const PaymentParams = Type.Object({ ...InvoiceParams.properties, paymentId: Type.String() });

const PaymentBody = Fields({
  date: Day,
  amount: Type.Optional(
    Type.String({
      pattern: PAYMENT_AMOUNT.source,
      description: 'Negative for a refund. Default: all that is outstanding.',
    }),
  ),
  id: Type.Optional(
    Type.String({
      pattern: PAYMENT_ID.source,
      description: 'Your own. With it, repeating the request records nothing twice.',
    }),
  ),
});

type InvoiceRequest = Pick<FastifyRequest, 'tenantId' | 'member' | 'audit'> & { params: { id: string; index: number } };

export function invoiceOf({ tenantId, params }: Pick<InvoiceRequest, 'tenantId' | 'params'>): TenantsInvoice {
  return { tenantId, documentId: params.id, index: params.index };
}

export function paymentRoutes(app: App, { queue }: GatewayContext): void {
  const { store } = queue;
  const accept = documentAcceptor(queue);

  const show = async (request: InvoiceRequest): Promise<Entry> => {
    const row = await currentRow(store, invoiceOf(request));

    return found((await showEntries(store, [row], row.calendar))[0], 'invoice');
  };

  const changeStatus = async (request: InvoiceRequest, decide: Decide): Promise<Entry> => {
    await setInvoiceStatus(
      queue,
      accept,
      { ...invoiceOf(request), sentBy: request.member.actor, audit: request.audit },
      decide,
    );

    return show(request);
  };

  app.get(
    '/v1/documents/:id/invoices/:index/balance',
    {
      schema: {
        ...COMMON,
        operationId: 'getInvoiceBalance',
        summary: "Read an invoice's row of the list, with its payments and what is outstanding",
      },
    },
    (request) => show(request),
  );

  app.post(
    '/v1/documents/:id/invoices/:index/payments',
    {
      schema: {
        ...COMMON,
        operationId: 'addPayment',
        summary: 'Record a payment. Over zcatp2p, the seller is told',
        body: PaymentBody,
      },
    },
    (request) => changeStatus(request, addingPayment(store, invoiceOf(request), { id: newId('pay'), ...request.body })),
  );

  app.delete(
    '/v1/documents/:id/invoices/:index/payments/:paymentId',
    {
      schema: {
        ...COMMON,
        operationId: 'deletePayment',
        summary: 'Take a payment back. Over zcatp2p, the seller is told',
        params: PaymentParams,
      },
    },
    (request) => changeStatus(request, takingPaymentBack(request.params.paymentId)),
  );

  app.post(
    '/v1/documents/:id/invoices/:index/collections',
    {
      schema: {
        ...COMMON,
        operationId: 'addCollection',
        summary: 'Record that a sale was collected, in part or in full. Nobody is told',
        body: PaymentBody,
      },
    },
    async (request) => {
      await addCollection(store, invoiceOf(request), { id: newId('pay'), ...request.body }, request.audit);

      return show(request);
    },
  );

  app.delete(
    '/v1/documents/:id/invoices/:index/collections/:paymentId',
    {
      schema: { ...COMMON, operationId: 'deleteCollection', summary: 'Take a collection back', params: PaymentParams },
    },
    async (request) => {
      await takeCollectionBack(store, invoiceOf(request), request.params.paymentId, request.audit);

      return show(request);
    },
  );
}
