import { Type, type Static } from 'typebox';
import { ROLES } from '../../../accounts/callers.js';
import { ACCESS_ENDS } from '../../../accounts/providers/identities.js';
import { invitationEnds } from '../../../accounts/user-links.js';
import {
  changeUser,
  createUser,
  deleteUser,
  getUser,
  isInvited,
  listUsers,
  type FullUser,
} from '../../../accounts/users.js';
import { LIMITS } from '../../../base/limits.js';
import { mapPage } from '../../../base/pages.js';
import type { App, GatewayContext } from '../../context.js';
import { OpenQuery, PARTY_FILTER, ValuesFilter } from '../../list-filters.js';
import {
  Email,
  Fields,
  IdParams,
  ListOf,
  Name,
  Named,
  NoContent,
  Nullable,
  OneOf,
  PAGE_QUERY,
  Time,
} from '../../schemas.js';
import { issueAndMailLink, MailedLinkSchema, MAILING_FIELDS } from './user-link-mails.js';
import { Problem } from '../../../base/problem.js';

const tags = ['Users'];
export const Role = OneOf(
  ROLES,
  'A viewer reads. A member also sends and manages, which includes shortening retention and lifting legal holds. ' +
    'An owner also manages users and moves companies.',
);

export const CompanyIds = Nullable(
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
  companyIds: Nullable(Type.Array(Type.String(), { description: 'Null for every company.' })),
  invited: Type.Boolean({ description: 'True until the invitation has been used.' }),
  invitationExpiresAt: Nullable({ ...Time, description: 'Null once the invitation has been used, or has expired.' }),
  signsInWith: Nullable(Type.String({ description: '`password`, `oidc` or `ldap`. Null while invited.' })),
  twoStep: Type.Boolean(),
  confirmedAt: Nullable({ ...Time, description: 'When the provider last vouched for its user.' }),
  accessEnded: Nullable(
    Type.String({
      description: `Why a provider's user has no access: ${ACCESS_ENDS.map((end) => `\`${end}\``).join(' or ')}.`,
    }),
  ),
  createdAt: Time,
});

export function showUser(user: FullUser, invitationEnd: Date | undefined): Static<typeof UserSchema> {
  const { id, email, name, role, companyIds, passwordHash, identity, createdAt } = user;

  return {
    id,
    email,
    name,
    role,
    companyIds: companyIds.length > 0 ? companyIds : null,
    invited: isInvited(user),
    invitationExpiresAt: invitationEnd?.toISOString() ?? null,
    signsInWith: identity?.provider.kind ?? (passwordHash === null ? null : 'password'),
    twoStep: user.twoStep !== null,
    confirmedAt: identity?.confirmedAt.toISOString() ?? null,
    accessEnded: identity?.ended ?? null,
    createdAt: createdAt.toISOString(),
  };
}

export function userRoutes(app: App, context: GatewayContext): void {
  const { store } = context.queue;
  const params = IdParams;
  const optional = { name: Type.Optional(Nullable(Name)), companyIds: Type.Optional(CompanyIds) };
  const response = { 200: UserSchema };

  const show = async (user: FullUser): Promise<Static<typeof UserSchema>> =>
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
        querystring: OpenQuery(PAGE_QUERY, { email: PARTY_FILTER.email, role: ValuesFilter(ROLES) }),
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
    async ({ tenantId, params: { id }, body, audit }) => {
      await changeUser(tenantId, id, body, audit);

      return show(await getUser(store, tenantId, id));
    },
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

      if (user.identity && user.id === request.member.actor.id) {
        throw new Problem(
          'managed_by_provider',
          'You sign in through the provider. Only another owner can give you a password.',
        );
      }

      return reply.code(201).send(await issueAndMailLink(context, user, request.query, request.audit));
    },
  );
}
