import { Type } from 'typebox';
import { LANGUAGES } from '../../../accounts/first-names.js';
import { changePassword, checkCredentials, signOut } from '../../../accounts/sign-ins.js';
import { requireCode } from '../../../accounts/two-step.js';
import { LINK_PURPOSES, readLink, redeemLink } from '../../../accounts/user-links.js';
import type { App, GatewayContext } from '../../context.js';
import { Email, Fields, Name, NewPassword, NoContent, Nullable, OneOf } from '../../schemas.js';
import { readSignInCookie, requireJsonType, setSignInCookie } from '../../sign-in-cookie.js';
import { Code, Password, showSignIn, SignInSchema, startSignIn } from './signed-in.js';

const tags = ['Signing in'];

export function signInRoutes(app: App, context: GatewayContext): void {
  const { store } = context.queue;
  const response = { 200: SignInSchema };

  app.post(
    '/v1/auth/sign-in',
    {
      schema: {
        operationId: 'signIn',
        tags,
        summary: 'Sign in, and get a cookie',
        body: Fields({ email: Email, password: Password, tenantId: Type.Optional(Name), code: Type.Optional(Code) }),
        response,
      },
    },
    async (request, reply) => {
      requireJsonType(request);

      const user = await checkCredentials(store, request.body, request.ip);
      await requireCode(store, user.id, request.body.code);

      return startSignIn(context, reply, user);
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
            needsCode: Type.Boolean({ description: 'Whether its user has two-step sign-in.' }),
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
          code: Type.Optional(Code),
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

      return startSignIn(context, reply, await redeemLink(store, request.body, request.audit));
    },
  );

  app.get(
    '/v1/auth/me',
    { schema: { operationId: 'getSignIn', tags, summary: 'Who is signed in', response } },
    (request) =>
      showSignIn(store, request.tenantId, request.member.actor.id ?? '', readSignInCookie(request, context) ?? ''),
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

      return startSignIn(context, reply, user);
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
