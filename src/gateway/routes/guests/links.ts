import type { FastifyRequest } from 'fastify';
import { Type, type Static } from 'typebox';
import { getCompany } from '../../../accounts/companies.js';
import { LIMITS } from '../../../base/limits.js';
import { found, Problem } from '../../../base/problem.js';
import { AUDIENCES } from '../../../peers/guests/links.js';
import {
  createGuestLink,
  LINK_STATES,
  listGuestLinks,
  revokeGuestLink,
  type LinkRequest,
} from '../../../peers/guests/manage-links.js';
import { getDocument, isDiscarded, type Document } from '../../../queue/documents/documents.js';
import type { App, GatewayContext } from '../../context.js';
import { Fields, IdParams, ListOf, Name, Named, Nullable, OneOf, PAGE_QUERY, Time } from '../../schemas.js';

const { defaultDays, maxDays } = LIMITS.guestLinks;

const COMMON = { tags: ['Guest links'], params: IdParams, querystring: Fields({}) };

const State = OneOf(
  LINK_STATES,
  '`closed`: its company is retired, or its document is cancelled, discarded or no sale.',
);
const Days = Type.Integer({ minimum: 1, maximum: maxDays, description: `How long it works. Default ${defaultDays}.` });
const Audience = OneOf(AUDIENCES, "Who uploads. Only the firm's `client`, which is the company, can send sales.");
const ListQuery = Fields({ state: Type.Optional(State), ...PAGE_QUERY });

export const GuestLinkSchema = Named('GuestLink', {
  id: Type.String(),
  companyId: Type.String(),
  documentId: Nullable(Type.String({ description: 'Null for an upload link.' })),
  audience: Type.Unsafe<Static<typeof Audience> | null>({ type: ['string', 'null'], enum: [...AUDIENCES, null] }),
  name: Nullable(Type.String({ description: 'Whom it is for. The guest does not see it.' })),
  state: State,
  createdBy: Nullable(
    Type.Object(
      { type: Type.String(), id: Type.String(), name: Nullable(Type.String()) },
      { description: 'Null if it was made for a mail.' },
    ),
  ),
  createdAt: Time,
  expiresAt: Time,
  revokedAt: Nullable(Time),
  lastUsedAt: Nullable({ ...Time, description: 'When it last took an answer or a file. Opening it leaves no trace.' }),
  uploadedFiles: Type.Integer({ description: 'Files that the company had already count too.' }),
  uploadedBytes: Type.Integer(),
});

const NewLinkSchema = Named('NewGuestLink', {
  ...GuestLinkSchema.properties,
  url: Type.String({ description: 'Shown only here.' }),
  isLocal: Type.Boolean({ description: 'No public URL is set, so `url` may work only on this machine or network.' }),
});

export function guestLinkRoutes(app: App, context: GatewayContext): void {
  const { store } = context.queue;

  const create = async (
    { tenantId, member, audit }: FastifyRequest,
    fields: Omit<LinkRequest, 'tenantId' | 'createdBy'>,
  ): Promise<Static<typeof NewLinkSchema>> => {
    await getCompany(store, tenantId, fields.companyId);

    const wanted = { ...fields, tenantId, createdBy: member.actor.id };
    const link = await createGuestLink(store, context.partnerUrl(), wanted, audit);

    return { ...link, isLocal: !context.settings.isPartnerUrlSet };
  };

  app.post(
    '/v1/documents/:id/guest-links',
    {
      schema: {
        ...COMMON,
        operationId: 'createGuestLink',
        summary: 'Make a link with which a customer reads and answers a sent or filed document',
        body: Fields({ name: Type.Optional(Name), days: Type.Optional(Days) }),
        response: { 201: NewLinkSchema },
      },
    },
    async (request, reply) => {
      const document = await getDocument(store, request.tenantId, request.params.id);
      requireShareable(document);

      const owner = { companyId: document.companyId, documentId: document.id };

      return reply.code(201).send(await create(request, { ...request.body, ...owner }));
    },
  );

  app.get(
    '/v1/documents/:id/guest-links',
    {
      schema: {
        ...COMMON,
        operationId: 'listGuestLinks',
        summary: "List a document's links, newest first, with those that mails have carried",
        querystring: ListQuery,
        response: { 200: ListOf(GuestLinkSchema) },
      },
    },
    async ({ tenantId, params, query, report }) => {
      const { id: documentId, companyId } = await getDocument(store, tenantId, params.id);

      return report((lent) => listGuestLinks(lent, { tenantId, companyId, documentId }, query));
    },
  );

  app.post(
    '/v1/companies/:id/upload-links',
    {
      schema: {
        ...COMMON,
        operationId: 'createUploadLink',
        summary: 'Make a link through which a supplier, or the company itself, uploads files',
        body: Fields({ name: Name, audience: Type.Optional(Audience), days: Type.Optional(Days) }),
        response: { 201: NewLinkSchema },
      },
    },
    async (request, reply) => {
      const fields = { audience: 'supplier', ...request.body, companyId: request.params.id, documentId: null } as const;

      return reply.code(201).send(await create(request, fields));
    },
  );

  app.get(
    '/v1/companies/:id/upload-links',
    {
      schema: {
        ...COMMON,
        operationId: 'listUploadLinks',
        summary: "List a company's upload links, newest first",
        querystring: ListQuery,
        response: { 200: ListOf(GuestLinkSchema) },
      },
    },
    async ({ tenantId, params: { id: companyId }, query, report }) => {
      // A retired company's links can be listed too.
      found(await store.prisma.company.findFirst({ where: { tenantId, id: companyId } }), 'company');

      return report((lent) => listGuestLinks(lent, { tenantId, companyId, documentId: null }, query));
    },
  );

  app.delete(
    '/v1/guest-links/:id',
    {
      schema: {
        ...COMMON,
        operationId: 'revokeGuestLink',
        summary: 'Revoke a link of either kind, at once and for good',
        response: { 200: GuestLinkSchema },
      },
    },
    ({ tenantId, params, audit }) => revokeGuestLink(store, tenantId, params.id, audit),
  );
}

function requireShareable({ direction, status, noInvoiceReason }: Document): void {
  const refuse = (cause: string): never => {
    throw new Problem('not_shareable', `${cause} Only a sent or filed document can have a guest link.`);
  };

  if (direction === 'inbound') refuse('This document was received.');
  if (status === 'cancelled' || isDiscarded({ noInvoiceReason })) refuse('This document was cancelled or discarded.');
  if (noInvoiceReason?.code === 'invoice_status') refuse("This is a message about another invoice's status.");
}
