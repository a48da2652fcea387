import { Type } from 'typebox';
import { LIMITS } from '../../base/limits.js';
import { BUSINESS_STATUSES } from '../../queue/documents/status-document.js';
import { documentAcceptor } from '../../queue/outbox/accept.js';
import { setInvoiceStatus } from '../../queue/outbox/set-status.js';
import type { App, GatewayContext } from '../context.js';
import { DocumentSchema } from '../document-schemas.js';
import { Day, Fields, IdParams, Nullable, OneOf } from '../schemas.js';
import { settingStatus } from '../../queue/register/payments.js';

const StatusBody = Fields({
  status: OneOf(BUSINESS_STATUSES),
  reason: Type.Optional(
    Nullable(
      Type.String({ maxLength: LIMITS.statusReasonLength, pattern: '\\S', description: 'Needed for `rejected`.' }),
    ),
  ),
  paidOn: Type.Optional(Nullable(Day)),
  effectiveOn: Type.Optional({
    ...Day,
    description: 'The day of the acceptance or rejection itself. Default: today. That of a payment is `paidOn`.',
  }),
  index: Type.Optional(
    Type.Integer({ minimum: 0, description: 'Its place in `invoices`. Needed when there are several.' }),
  ),
});

export function invoiceRoutes(app: App, { queue }: GatewayContext): void {
  const accept = documentAcceptor(queue);

  app.post(
    '/v1/documents/:id/invoice-status',
    {
      schema: {
        operationId: 'setInvoiceStatus',
        tags: ['Documents'],
        summary: 'Mark an invoice as accepted, rejected or paid. Over zcatp2p, its sender is told',
        params: IdParams,
        body: StatusBody,
        response: { 200: DocumentSchema },
      },
    },
    ({ tenantId, member, params, audit, body: { status, reason = null, paidOn = null, effectiveOn, index } }) =>
      setInvoiceStatus(
        queue,
        accept,
        { tenantId, sentBy: member.actor, documentId: params.id, index, audit },
        settingStatus(
          queue.store,
          { tenantId, documentId: params.id, index: index ?? 0 },
          { status, reason, paidOn },
          effectiveOn,
        ),
      ),
  );
}
