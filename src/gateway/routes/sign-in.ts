import type { FastifyReply } from 'fastify';
import { Type, type Static } from 'typebox';
import { LANGUAGES } from '../../accounts/first-names.js';
import { changePassword, checkCredentials, signIn, signOut } from '../../accounts/sign-ins.js';
import { LINK_PURPOSES, readLink, redeemLink } from '../../accounts/user-links.js';
import { getUser } from '../../accounts/users.js';
import { LIMITS } from '../../base/limits.js';
import type { User } from '../../store/generated/client.js';
import type { App, GatewayContext } from '../context.js';
import { Fields, Name, Named, NewPassword, NoContent, Nullable, OneOf } from '../schemas.js';
import { csrfTokenOf, readSignInCookie, requireJsonType, setSignInCookie } from '../sign-in-cookie.js';
import { Email, showUser, UserSchema } from './users.js';

const tags = ['Signing in'];
const Password = Type.String({ maxLength: LIMITS.passwordLength.most });

const SignInSchema = Named('SignIn', {
  user: UserSchema,
  tenantId: Type.String(),
  csrfToken: Type.String({ description: 'Send it as `X-CSRF-Token` with every request but GET.' }),
});

function show(user: User, token: string): Static<typeof SignInSchema> {
  return { user: showUser(user, undefined), tenantId: user.tenantId, csrfToken: csrfTokenOf(token) };
}

export function signInRoutes(app: App, context: GatewayContext): void {
  const { store } = context.queue;
  const response = { 200: SignInSchema };

  const startSignIn = async (reply: FastifyReply, user: User): Promise<Static<typeof SignInSchema>> => {
    const token = await signIn(store, user, reply.request.audit);
    setSignInCookie(reply, context, token);

    return show(user, token);
  };

  app.post(
    '/v1/auth/sign-in',
    {
      schema: {
        operationId: 'signIn',
        tags,
        summary: 'Sign in, and get a cookie',
        body: Fields({ email: Email, password: Password, tenantId: Type.Optional(Name) }),
        response,
      },
    },
    async (request, reply) => {
      requireJsonType(request);

      return startSignIn(reply, await checkCredentials(store, request.body, request.ip));
    },
  );

  app.post(
    '/v1/auth/link',
    {
      schema: {
        operationId: 'readLink',
        tags,
        summary: 'Whom a one-time link is for, without using it up',
        body: Fields({ token: Type.String() }),
        response: {
          200: Type.Object({
            purpose: OneOf(LINK_PURPOSES),
            email: Nullable(Type.String({ description: "Null for the operator's links, whose holder gives one." })),
            owners: Type.Array(Type.String(), { description: "The addresses that the operator's reset link takes." }),
            name: Nullable(Type.String()),
            tenantName: Type.String(),
          }),
        },
      },
    },
    ({ body }) => readLink(store, body.token),
  );

  app.post(
    '/v1/auth/redeem',
    {
      schema: {
        operationId: 'redeemLink',
        tags,
        summary: 'Set a password with the token after the # of a one-time link, and sign in',
        body: Fields({
          token: Type.String(),
          password: NewPassword,
          email: Type.Optional(Email),
          name: Type.Optional(Name),
          language: Type.Optional(
            OneOf(LANGUAGES, 'For a first owner: translates the names that Valija gave, such as "My company".'),
          ),
        }),
        response,
      },
    },
    async (request, reply) => {
      requireJsonType(request);

      return startSignIn(reply, await redeemLink(store, request.body, request.audit));
    },
  );

  app.get(
    '/v1/auth/me',
    { schema: { operationId: 'getSignIn', tags, summary: 'Who is signed in', response } },
    async (request) =>
      show(
        await getUser(store, request.tenantId, request.member.actor.id ?? ''),
        readSignInCookie(request, context) ?? '',
      ),
  );

  app.post(
    '/v1/auth/password',
    {
      schema: {
        operationId: 'changePassword',
        tags,
        summary: 'Change your password, which signs you out everywhere else',
        body: Fields({ password: Password, newPassword: NewPassword }),
        response,
      },
    },
    async ({ member, tenantId, body, ip, audit }, reply) => {
      const user = await checkCredentials(
        store,
        { email: member.actor.name ?? '', password: body.password, tenantId },
        ip,
      );
      await changePassword(store, user.id, body.newPassword, audit);

      return startSignIn(reply, user);
    },
  );

  app.post(
    '/v1/auth/sign-out',
    { schema: { operationId: 'signOut', tags, summary: 'Revoke this cookie', response: { 204: NoContent } } },
    async (request, reply) => {
      await signOut(readSignInCookie(request, context) ?? '', request.audit);
      setSignInCookie(reply, context);

      return reply.code(204).send(null);
    },
  );
}
