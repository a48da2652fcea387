import type { FastifyRequest } from 'fastify';
import { Type, type Static } from 'typebox';
import { getCompany } from '../../../accounts/companies.js';
import { getTenant } from '../../../accounts/tenants.js';
import { shownConnection } from '../../../peers/mail/connection.js';
import { testNotice } from '../../../peers/mail/notice-texts.js';
import { sendNotice } from '../../../peers/mail/notices.js';
import { areBouncesSeen, returnAddressesOf } from '../../../peers/mail/return-addresses.js';
import {
  checkedAddress,
  deleteServer,
  findStoredServer,
  saveServer,
  type ServerHolder,
} from '../../../peers/mail/stored-servers.js';
import { restartFailingMailLanes } from '../../../queue/lanes/mail-lanes.js';
import type { Company } from '../../../store/generated/client.js';
import type { App, GatewayContext } from '../../context.js';
import { Email, Fields, IdParams, Named, NoContent, Nullable, Time } from '../../schemas.js';
import { CONNECTION_FIELDS, SHOWN_CONNECTION } from './connection-schema.js';
import { MailLanguage, NOTICE_RESULT, ServerOwner } from './schemas.js';

const tags = ['Mail'];

const MailSetupSchema = Named('MailSetup', {
  own: Nullable(Type.Object({ fromAddress: Type.String(), ...SHOWN_CONNECTION })),
  inEffect: Nullable(
    Type.Object(
      {
        server: ServerOwner,
        fromAddress: Type.String(),
        replyTo: Type.Optional(
          Nullable(Type.String({ description: 'For a company. If null, replies go to `fromAddress`.' })),
        ),
        bouncesSeen: Type.Optional(Type.Boolean({ description: 'For a company: whether a mailbox here reads them.' })),
      },
      { description: "The company's, else the tenant's, else the deployment's. With none, mailed documents wait." },
    ),
  ),
  rate: Type.Object({
    limit: Type.Integer({ description: 'Mails an hour, for the whole tenant.' }),
    sent: Nullable(Type.Integer({ description: 'In this hour. Null for a caller who is limited to some companies.' })),
    resetsAt: Nullable(Time),
  }),
});

const ServerFields = Fields({
  fromAddress: Type.Optional({ ...Email, description: 'The address that its mails are from. Required at first.' }),
  ...CONNECTION_FIELDS,
});

const HOLDERS = [
  { name: 'Tenant', whose: "the tenant's", path: '/v1/mail-server', params: {} },
  { name: 'Company', whose: "a company's", path: '/v1/companies/:id/mail-server', params: { params: IdParams } },
];

/** The same four routes for the tenant's server and for a company's. */
export function mailServerRoutes(app: App, { queue, mailer, outbound }: GatewayContext): void {
  const { store } = queue;
  const { guard } = outbound;
  const response = { 200: MailSetupSchema };

  const holderOf = async ({ tenantId, params }: FastifyRequest): Promise<ServerHolder & { company?: Company }> => {
    const { id = null } = params as { id?: string };

    return { tenantId, companyId: id, company: id === null ? undefined : await getCompany(store, tenantId, id) };
  };

  const describe = async (request: FastifyRequest): Promise<Static<typeof MailSetupSchema>> => {
    const { company, ...holder } = await holderOf(request);
    const own = await findStoredServer(store, holder);
    const server = await mailer.findServer(holder.tenantId, holder.companyId);
    const returns = server && company && (await returnAddressesOf(store, company, server));
    const { limit, sent, resetsAt } = await mailer.rates.of(holder.tenantId);

    return {
      own: own && { fromAddress: own.fromAddress, ...shownConnection(own) },
      inEffect: server
        ? {
            server: server.owner,
            fromAddress: server.fromAddress,
            ...(returns && { replyTo: returns.replyTo, bouncesSeen: areBouncesSeen(returns, server) }),
          }
        : null,
      rate: { limit, sent: request.member.companyIds ? null : sent, resetsAt: resetsAt?.toISOString() ?? null },
    };
  };

  for (const { name, whose, path, params } of HOLDERS) {
    const common = { tags, ...params, querystring: Fields({}) };

    app.get(
      path,
      {
        schema: {
          ...common,
          operationId: `get${name}MailServer`,
          summary: `Read ${whose} mail server, and which one is in effect`,
          response,
        },
      },
      (request) => describe(request),
    );

    app.put(
      path,
      {
        schema: {
          ...common,
          operationId: `set${name}MailServer`,
          summary: `Set up ${whose} mail server, or change the fields that are given`,
          body: ServerFields,
          response,
        },
      },
      async (request) => {
        const holder = await holderOf(request);

        await saveServer(store, guard, holder, request.body, request.audit);
        await restartFailingMailLanes(queue, holder);

        return describe(request);
      },
    );

    app.delete(
      path,
      {
        schema: {
          ...common,
          operationId: `delete${name}MailServer`,
          summary: `Remove ${whose} mail server, with its secrets`,
          response: { 204: NoContent },
        },
      },
      async (request, reply) => {
        const holder = await holderOf(request);

        await deleteServer(holder, request.audit);
        await restartFailingMailLanes(queue, holder);

        return reply.code(204).send(null);
      },
    );

    app.post(
      `${path}/test`,
      {
        schema: {
          ...common,
          operationId: `test${name}MailServer`,
          summary: `Send a test through the server that is in effect for ${whose} mail. It counts against the rate`,
          body: Fields({ email: Email, language: MailLanguage }),
          response: { 200: Named('MailResult', NOTICE_RESULT) },
        },
      },
      async (request) => {
        const { email, language = 'en' } = request.body;
        const { tenantId, company } = await holderOf(request);
        const tenant = await getTenant(store, tenantId);
        const wording = testNotice(language, (company ?? tenant).name);

        return sendNotice(mailer, { tenant, company, to: checkedAddress('email', email), ...wording }, request.audit);
      },
    );
  }
}
