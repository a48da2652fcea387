import type { FastifyRequest } from 'fastify';
import { Type, type Static } from 'typebox';
import { getCompany } from '../../../accounts/companies.js';
import { TEST_ANSWERS, TEST_PARTNER, type TestAnswer } from '../../../base/channels.js';
import { sendTestInvoice } from '../../../lifecycle/test-partner/invoices.js';
import { getTestPartner, removeTestPartner, setTestPartner } from '../../../lifecycle/test-partner/partner.js';
import { documentAcceptor } from '../../../queue/outbox/accept.js';
import type { Company } from '../../../store/generated/client.js';
import type { App, GatewayContext } from '../../context.js';
import { Fields, IdParams, Named, NoContent, OneOf } from '../../schemas.js';

const PATH = '/v1/companies/:id/test-partner';

const Answer = OneOf(
  TEST_ANSWERS,
  'What it says of each invoice that it gets, or has not answered. At first `accept`.',
);

const TestPartnerSchema = Named('TestPartner', {
  peerId: Type.String({ description: 'Send to this, or to an invoice whose buyer has `taxId`.' }),
  deviceId: Type.String(),
  taxId: Type.String(),
  onInvoice: Answer,
  offline: Type.Boolean(),
});

export function testPartnerRoutes(app: App, { queue }: GatewayContext): void {
  const { store } = queue;
  const accept = documentAcceptor(queue);
  const common = { tags: ['Peers'], params: IdParams, querystring: Fields({}) };
  const response = { 200: TestPartnerSchema };

  const companyOf = ({ tenantId, params }: FastifyRequest): Promise<Company> =>
    getCompany(store, tenantId, (params as Static<typeof IdParams>).id);

  const show = async (company: Company): Promise<Static<typeof TestPartnerSchema>> => {
    const { partner, peer, ownPeer } = await getTestPartner(store, company);

    return {
      peerId: peer.id,
      deviceId: peer.deviceId ?? '',
      taxId: TEST_PARTNER.taxId,
      onInvoice: partner.answer as TestAnswer,
      offline: ownPeer.paused,
    };
  };

  app.get(
    PATH,
    { schema: { ...common, operationId: 'getTestPartner', summary: "Read a company's test partner", response } },
    async (request) => show(await companyOf(request)),
  );

  app.put(
    PATH,
    {
      schema: {
        ...common,
        operationId: 'setTestPartner',
        summary: 'Give a company a test partner inside this gateway, or change how it behaves',
        body: Fields({
          onInvoice: Type.Optional(Answer),
          offline: Type.Optional(Type.Boolean({ description: 'Documents wait in both directions until it is back.' })),
        }),
        response,
      },
    },
    async (request) => {
      const company = await companyOf(request);
      await setTestPartner(queue, company, request.body, request.audit);

      return show(company);
    },
  );

  app.delete(
    PATH,
    {
      schema: {
        ...common,
        operationId: 'deleteTestPartner',
        summary: 'Remove the test partner. Its documents stay, marked as tests',
        response: { 204: NoContent },
      },
    },
    async (request, reply) => {
      await removeTestPartner(queue, await companyOf(request), request.audit);

      return reply.code(204).send(null);
    },
  );

  app.post(
    `${PATH}/invoices`,
    {
      schema: {
        ...common,
        operationId: 'requestTestInvoice',
        summary: 'Have the test partner send the company an invoice',
        response: {
          202: Type.Object({
            number: Type.String(),
            senderDocumentId: Type.String({ description: 'The received document will have it.' }),
          }),
        },
      },
    },
    async (request, reply) =>
      reply.code(202).send(await sendTestInvoice(queue, accept, await companyOf(request), request.audit)),
  );
}
