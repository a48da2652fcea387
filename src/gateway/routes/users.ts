import { Type, type Static } from 'typebox';
import { ROLES } from '../../accounts/callers.js';
import { invitationEnds } from '../../accounts/user-links.js';
import { changeUser, createUser, deleteUser, getUser, listUsers } from '../../accounts/users.js';
import { LIMITS } from '../../base/limits.js';
import { mapPage } from '../../base/pages.js';
import type { User } from '../../store/generated/client.js';
import type { App, GatewayContext } from '../context.js';
import { Fields, IdParams, ListOf, Name, Named, NoContent, Nullable, OneOf, PageQuery, Time } from '../schemas.js';
import { issueAndMailLink, MailedLinkSchema, MAILING_FIELDS } from './mail/user-link-mails.js';

const tags = ['Users'];
const Role = OneOf(
  ROLES,
  'A viewer reads. A member also sends and manages, which includes shortening retention and lifting legal holds. ' +
    'An owner also manages users and moves companies.',
);

export const Email = Type.String({ maxLength: 254 });

const CompanyIds = Nullable(
  Type.Array(Type.String(), {
    minItems: 1,
    maxItems: LIMITS.companiesPerUser,
    uniqueItems: true,
    description: 'Null for every company.',
  }),
);

export const UserSchema = Named('User', {
  id: Type.String(),
  email: Type.String(),
  name: Nullable(Type.String()),
  role: Type.String(),
  companyIds: CompanyIds,
  invited: Type.Boolean({ description: 'True until the invitation has been used.' }),
  invitationExpiresAt: Nullable({ ...Time, description: 'Null once the invitation has been used, or has expired.' }),
  createdAt: Time,
});

export function showUser(
  { id, email, name, role, companyIds, passwordHash, createdAt }: User,
  invitationEnd: Date | undefined,
): Static<typeof UserSchema> {
  return {
    id,
    email,
    name,
    role,
    companyIds: companyIds.length > 0 ? companyIds : null,
    invited: passwordHash === null,
    invitationExpiresAt: invitationEnd?.toISOString() ?? null,
    createdAt: createdAt.toISOString(),
  };
}

export function userRoutes(app: App, context: GatewayContext): void {
  const { store } = context.queue;
  const params = IdParams;
  const optional = { name: Type.Optional(Nullable(Name)), companyIds: Type.Optional(CompanyIds) };
  const response = { 200: UserSchema };

  const show = async (user: User): Promise<Static<typeof UserSchema>> =>
    showUser(user, (await invitationEnds(store, [user])).get(user.id));

  app.post(
    '/v1/users',
    {
      schema: {
        operationId: 'inviteUser',
        tags,
        summary: 'Invite a user. If the link could not be mailed, pass it on yourself',
        body: Fields({ email: Email, role: Role, ...optional, ...MAILING_FIELDS }),
        response: { 201: Named('InvitedUser', { ...UserSchema.properties, link: MailedLinkSchema }) },
      },
    },
    async ({ tenantId, body, audit }, reply) => {
      const user = await createUser(store, tenantId, body, audit);
      const link = await issueAndMailLink(context, user, body, audit);

      return reply.code(201).send({ ...showUser(user, new Date(link.expiresAt)), link });
    },
  );

  app.get(
    '/v1/users',
    {
      schema: {
        operationId: 'listUsers',
        tags,
        summary: 'List users',
        querystring: PageQuery,
        response: { 200: ListOf(UserSchema) },
      },
    },
    async ({ tenantId, query }) => {
      const page = await listUsers(store, tenantId, query);
      const ends = await invitationEnds(store, page.data);

      return mapPage(page, (user) => showUser(user, ends.get(user.id)));
    },
  );

  app.get(
    '/v1/users/:id',
    { schema: { operationId: 'getUser', tags, summary: 'Read a user', params, response } },
    async (request) => show(await getUser(store, request.tenantId, request.params.id)),
  );

  app.patch(
    '/v1/users/:id',
    {
      schema: {
        operationId: 'changeUser',
        tags,
        summary: 'Change a user, at once',
        params,
        body: Fields({ role: Type.Optional(Role), ...optional }),
        response,
      },
    },
    async (request) => show(await changeUser(request.tenantId, request.params.id, request.body, request.audit)),
  );

  app.delete(
    '/v1/users/:id',
    { schema: { operationId: 'deleteUser', tags, summary: 'Delete a user', params, response: { 204: NoContent } } },
    async (request, reply) => {
      await deleteUser(request.tenantId, request.params.id, request.audit);

      return reply.code(204).send(null);
    },
  );

  app.post(
    '/v1/users/:id/link',
    {
      schema: {
        operationId: 'createUserLink',
        tags,
        summary: 'Make and mail a link that resets the password, or renews the invitation',
        params,
        querystring: Type.Object(MAILING_FIELDS),
        response: { 201: MailedLinkSchema },
      },
    },
    async (request, reply) => {
      const user = await getUser(store, request.tenantId, request.params.id);

      return reply.code(201).send(await issueAndMailLink(context, user, request.query, request.audit));
    },
  );
}
