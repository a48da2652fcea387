import type { FastifyRequest } from 'fastify';
import { Type } from 'typebox';
import { LIMITS } from '../../../base/limits.js';
import { found } from '../../../base/problem.js';
import { findTyped, setDiscarded, typeInvoice, untypeInvoice, type Amendment } from '../../../queue/filing/amend.js';
import type { App, GatewayContext } from '../../context.js';
import { DocumentSchema } from '../../document-schemas.js';
import { Day, Fields, IdParams, Name, Named, Nullable, OneOf, TaxId, Time } from '../../schemas.js';

const COMMON = { tags: ['Documents'], params: IdParams, querystring: Fields({}), response: { 200: DocumentSchema } };

const Amount = Type.String({ pattern: '^-?\\d{1,12}(\\.\\d{1,4})?$', description: 'A decimal with a point.' });
const Rate = Type.String({ pattern: '^(100|\\d{1,2}(\\.\\d{1,4})?)$', description: 'In percent.' });
const Short = Type.String({ maxLength: 60, pattern: '\\S' });

const TYPED_FIELDS = {
  direction: OneOf(['inbound', 'outbound'], 'A purchase or a sale. Only an upload or a mailed file can change it.'),
  kind: Type.Optional(OneOf(['invoice', 'credit_note'], "Default `invoice`. A credit note's amounts may be positive.")),
  party: Fields({ name: Type.Optional(Nullable(Name)), taxId: Type.Optional(Nullable(TaxId)) }),
  series: Type.Optional(Nullable(Short)),
  number: Short,
  issueDate: Day,
  dueDate: Type.Optional(Nullable(Day)),
  currency: Type.Optional(Type.String({ pattern: '^[A-Z]{3}$', description: 'Default `EUR`.' })),
  taxes: Type.Array(
    Fields({
      type: Type.Optional(OneOf(['vat', 'igic', 'ipsi', 'surcharge', 'other'], 'Default `vat`.')),
      rate: Rate,
      base: Amount,
      amount: Type.Optional({ ...Amount, description: 'Default: from the base and the rate.' }),
    }),
    { minItems: 1, maxItems: LIMITS.typedTaxRows },
  ),
  withholding: Type.Optional(
    Nullable(Fields({ rate: Rate, base: Type.Optional(Amount), amount: Type.Optional(Amount) })),
  ),
  account: Type.Optional(Nullable({ ...Short, description: 'The account to pay into.' })),
};

function amendmentOf({ tenantId, params, audit }: FastifyRequest<{ Params: { id: string } }>): Amendment {
  return { tenantId, documentId: params.id, audit };
}

export function amendmentRoutes(app: App, { queue }: GatewayContext): void {
  app.get(
    '/v1/documents/:id/typed-invoice',
    {
      schema: {
        ...COMMON,
        operationId: 'getTypedInvoice',
        summary: 'Read what was typed for it',
        response: {
          200: Named('TypedInvoice', { fields: Type.Object(TYPED_FIELDS), typedBy: Type.String(), typedAt: Time }),
        },
      },
    },
    async ({ tenantId, params }) => {
      const typed = found(await findTyped(queue.store, tenantId, params.id), 'typed invoice');

      return { ...typed, typedAt: typed.typedAt.toISOString() };
    },
  );

  app.put(
    '/v1/documents/:id/typed-invoice',
    {
      schema: {
        ...COMMON,
        operationId: 'typeInvoice',
        summary: 'Type or correct the facts of a file from which no invoice can be read. Totals are computed',
        body: Fields(TYPED_FIELDS),
      },
    },
    (request) => typeInvoice(queue, amendmentOf(request), request.body, request.member.actor.id ?? ''),
  );

  app.delete(
    '/v1/documents/:id/typed-invoice',
    { schema: { ...COMMON, operationId: 'untypeInvoice', summary: 'Take the typed facts away' } },
    (request) => untypeInvoice(queue, amendmentOf(request)),
  );

  app.put(
    '/v1/documents/:id/discard',
    {
      schema: {
        ...COMMON,
        operationId: 'discardDocument',
        summary: 'Make an upload or a mailed file count for nothing',
      },
    },
    (request) => setDiscarded(queue, amendmentOf(request), true),
  );

  app.delete(
    '/v1/documents/:id/discard',
    { schema: { ...COMMON, operationId: 'restoreDocument', summary: 'Undo a discard' } },
    (request) => setDiscarded(queue, amendmentOf(request), false),
  );
}
