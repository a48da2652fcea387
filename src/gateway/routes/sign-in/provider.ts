import type { FastifyRequest } from 'fastify';
import { Type } from 'typebox';
import { admit, connect, refused } from '../../../accounts/providers/admit.js';
import { checkProof, startFlow, type Proof, type Visit, type Vouched } from '../../../accounts/providers/asking.js';
import { getEnabledProvider, type Provider } from '../../../accounts/providers/provider.js';
import { discreetly, noteTrouble } from '../../../accounts/providers/trouble.js';
import { isRecent } from '../../../accounts/sign-ins.js';
import { notFound } from '../../../base/problem.js';
import type { App, GatewayContext } from '../../context.js';
import { Fields, Name, Named } from '../../schemas.js';
import { readSignInCookie, requireJsonType } from '../../sign-in-cookie.js';
import { Code, Password, SealedStep, SignInSchema, startSignIn } from './signed-in.js';

const tags = ['Signing in'];

export const PROOF_FIELDS = {
  username: Type.Optional(Type.String({ maxLength: 256, pattern: '\\S', description: 'For a directory.' })),
  password: Type.Optional({ ...Password, description: 'For a directory.' }),
  flow: Type.Optional({ ...SealedStep, description: 'For OpenID Connect: as it was given at the start.' }),
  answer: Type.Optional(
    Type.String({ maxLength: 16_000, description: 'For OpenID Connect: the query that the browser came back with.' }),
  ),
};

export const FlowSchema = Named('ProviderFlow', {
  url: Type.String({ description: 'Send the browser here.' }),
  flow: Type.String({ description: 'Keep this in that browser alone, until it comes back.' }),
});

export function visitOf(context: GatewayContext, { ip }: FastifyRequest): Visit {
  return { store: context.queue.store, outbound: context.outbound, publicUrl: context.publicUrl(), ip };
}

export function providerSignInRoutes(app: App, context: GatewayContext): void {
  const { store } = context.queue;
  const common = { tags, querystring: Fields({}) };
  const response = { 200: SignInSchema };

  const prove = async (request: FastifyRequest, tenantId: string, proof: Proof): Promise<[Provider, Vouched]> => {
    const provider = await getEnabledProvider(store.prisma, tenantId);
    const vouched = await discreetly(store, provider, checkProof(visitOf(context, request), provider, proof));
    await noteTrouble(store, provider, undefined);

    return [provider, vouched];
  };

  app.post(
    '/v1/auth/provider/start',
    {
      schema: {
        ...common,
        operationId: 'startProviderSignIn',
        summary: "Start to sign in at a tenant's OpenID provider",
        body: Fields({ tenantId: Name }),
        response: { 200: FlowSchema },
      },
    },
    async (request) => {
      requireJsonType(request);

      const provider = await getEnabledProvider(store.prisma, request.body.tenantId);
      if (provider.kind !== 'oidc') throw notFound('OpenID provider');

      return discreetly(store, provider, startFlow(visitOf(context, request), provider));
    },
  );

  app.post(
    '/v1/auth/provider/sign-in',
    {
      schema: {
        ...common,
        operationId: 'signInByProvider',
        summary: "Sign in through a tenant's provider, and get a cookie",
        body: Fields({ tenantId: Name, ...PROOF_FIELDS, code: Type.Optional(Code) }),
        response,
      },
    },
    async (request, reply) => {
      requireJsonType(request);

      const { body, audit } = request;
      const [provider, vouched] = await prove(request, body.tenantId, body);

      return startSignIn(context, reply, await admit(store, provider, vouched, body.code, audit));
    },
  );

  app.post(
    '/v1/auth/provider/connect',
    {
      schema: {
        ...common,
        operationId: 'connectProvider',
        summary: 'Sign in through the provider from now on. It erases your password, and your groups decide your role',
        body: Fields(PROOF_FIELDS),
        response,
      },
    },
    async (request, reply) => {
      const { tenantId, member, body, audit } = request;

      // Otherwise whoever finds a browser signed in could erase its user's password and second step.
      if (!(await isRecent(store, readSignInCookie(request, context) ?? ''))) throw refused('not_recent');

      const [provider, vouched] = await prove(request, tenantId, body);

      return startSignIn(context, reply, await connect(store, provider, vouched, member.actor.id ?? '', audit));
    },
  );
}
