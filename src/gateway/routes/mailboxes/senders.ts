import { Type, type Static } from 'typebox';
import { getCompany } from '../../../accounts/companies.js';
import { mapPage } from '../../../base/pages.js';
import { readEmail } from '../../../base/read-email.js';
import { decideOnSender } from '../../../queue/mailboxes/decisions.js';
import { forgetSender, listSenders, SENDER_DECISIONS, type SenderDecision } from '../../../queue/mailboxes/senders.js';
import type { MailSender } from '../../../store/generated/client.js';
import type { App, GatewayContext } from '../../context.js';
import { Email, Fields, IdParams, ListOf, Named, NoContent, OneOf, PAGE_QUERY, Time } from '../../schemas.js';

const COMMON = { tags: ['Mailboxes'], params: IdParams, querystring: Fields({}) };

const decision = OneOf(SENDER_DECISIONS);
const SenderSchema = Named('MailSender', {
  id: Type.String(),
  companyId: Type.String(),
  address: Type.String(),
  decision,
  createdAt: Time,
});

function show(sender: MailSender): Static<typeof SenderSchema> {
  return { ...sender, decision: sender.decision as SenderDecision, createdAt: sender.createdAt.toISOString() };
}

export function mailSenderRoutes(app: App, { queue }: GatewayContext): void {
  const { store } = queue;

  app.get(
    '/v1/companies/:id/mail-senders',
    {
      schema: {
        ...COMMON,
        operationId: 'listMailSenders',
        summary: "List the addresses that are approved or blocked for a company. Its peers' addresses need no approval",
        querystring: Fields(PAGE_QUERY),
        response: { 200: ListOf(SenderSchema) },
      },
    },
    async ({ tenantId, params, query }) => {
      const { id: companyId } = await getCompany(store, tenantId, params.id);

      return mapPage(await listSenders(store, { tenantId, companyId }, query), show);
    },
  );

  app.post(
    '/v1/companies/:id/mail-senders',
    {
      schema: {
        ...COMMON,
        operationId: 'decideOnMailSender',
        summary: 'Approve or block an address. What waits from it is filed or discarded',
        body: Fields({ address: Email, decision }),
        response: { 200: SenderSchema },
      },
    },
    async ({ tenantId, params, body, audit }) => {
      const { id: companyId } = await getCompany(store, tenantId, params.id);
      const address = readEmail('address', body.address);

      return show((await decideOnSender(queue, { tenantId, companyId, address }, body.decision, audit)).sender);
    },
  );

  app.delete(
    '/v1/companies/:id/mail-senders/:senderId',
    {
      schema: {
        ...COMMON,
        operationId: 'forgetMailSender',
        summary: 'Take an approval or a block back',
        params: Type.Object({ id: Type.String(), senderId: Type.String() }),
        response: { 204: NoContent },
      },
    },
    async ({ tenantId, params, audit }, reply) => {
      await forgetSender({ tenantId, companyId: params.id, id: params.senderId }, audit);

      return reply.code(204).send(null);
    },
  );
}
