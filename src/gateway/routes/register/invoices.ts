import { Type } from 'typebox';
import { narrowed } from '../../../accounts/access-scope.js';
import { LIMITS } from '../../../base/limits.js';
import { documentAcceptor } from '../../../queue/outbox/accept.js';
import { actInBulk, ACTIONS, OUTCOMES } from '../../../queue/register/bulk-actions.js';
import { INVOICE_ID, LEFT_OUT_REASONS } from '../../../queue/register/row.js';
import { updateRegister } from '../../../queue/register/update.js';
import { listInvoices, totalsOf } from '../../../reports/register/invoice-list.js';
import type { App, GatewayContext } from '../../context.js';
import { Day, DeliveryErrorSchema, Fields, ListOf, Named, Nullable, OneOf, PAGE_QUERY } from '../../schemas.js';
import { Currency, EntrySchema, INVOICE_FILTER, IsBehind, Money } from './schemas.js';

const tags = ['Invoices'];

const InvoiceListSchema = Named('InvoiceBalancePage', {
  ...ListOf(EntrySchema).properties,
  count: Type.Integer({ description: 'This and what follows are of the whole list, and not of the page.' }),
  sums: Type.Array(
    Type.Object({
      currency: Currency,
      count: Type.Integer(),
      net: Money,
      tax: Money,
      gross: Money,
      outstanding: { ...Money, description: 'Without rejected invoices.' },
      incomplete: Type.Integer({ description: 'How many give no net amount or tax, and so are only in `gross`.' }),
    }),
  ),
  leftOut: Type.Array(Type.Object({ reason: OneOf(LEFT_OUT_REASONS), count: Type.Integer() }), {
    description: 'Those that meet the filter, and are in no sum.',
  }),
  today: Day,
  isBehind: IsBehind,
});

const ActionBody = Fields({
  action: OneOf(
    ACTIONS,
    '`pay` marks them as paid in full. `collect` records that the rest of each sale was collected.',
  ),
  ids: Type.Array(Type.String({ pattern: INVOICE_ID.source }), { minItems: 1, maxItems: LIMITS.decidedInvoices }),
  date: Type.Optional({ ...Day, description: 'Of the acceptance, payment or collection. Default: today.' }),
  confirmWarnings: Type.Optional(Type.Boolean({ description: 'Includes the invoices that have a warning.' })),
});

const OutcomeSchema = Named('InvoiceActionOutcome', {
  id: Type.String(),
  outcome: OneOf(
    OUTCOMES,
    '`unchanged`: it was so already. `failed` has an `error`. The others say why it was left out.',
  ),
  error: Nullable(DeliveryErrorSchema),
});

export function invoiceListRoutes(app: App, { queue }: GatewayContext): void {
  const accept = documentAcceptor(queue);

  app.get(
    '/v1/invoices',
    {
      schema: {
        operationId: 'listInvoices',
        tags,
        summary: 'List invoices, each once however often it was stored, with their count and sums',
        querystring: Fields({ ...INVOICE_FILTER, ...PAGE_QUERY }),
        response: { 200: InvoiceListSchema },
      },
    },
    async ({ member, query, report }) => {
      const access = narrowed(member, query.companyId);

      return report(async (lent) => {
        const standing = await updateRegister(lent, access);
        const { today, isBehind } = standing;

        return {
          ...(await listInvoices(lent, access, query, standing)),
          ...(await totalsOf(lent, access, query)),
          today,
          isBehind,
        };
      });
    },
  );

  app.post(
    '/v1/invoices/actions',
    {
      schema: {
        operationId: 'actOnInvoices',
        tags,
        summary: 'Accept several invoices, mark them as paid or record their collection, with an outcome for each',
        querystring: Fields({}),
        body: ActionBody,
        response: { 200: Type.Object({ data: Type.Array(OutcomeSchema) }) },
      },
    },
    async ({ member, body, audit }) => ({ data: await actInBulk(queue, accept, member, body, audit) }),
  );
}
