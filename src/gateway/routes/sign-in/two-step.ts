import type { FastifyRequest } from 'fastify';
import { Type } from 'typebox';
import { checkPassword } from '../../../accounts/providers/asking.js';
import { findProvider } from '../../../accounts/providers/provider.js';
import { discreetly } from '../../../accounts/providers/trouble.js';
import { checkCredentials } from '../../../accounts/sign-ins.js';
import { getTenant } from '../../../accounts/tenants.js';
import {
  renewRecoveryCodes,
  requireCode,
  setUpTwoStep,
  turnOffTwoStep,
  turnOnTwoStep,
} from '../../../accounts/two-step.js';
import { getUser, type FullUser } from '../../../accounts/users.js';
import { Problem } from '../../../base/problem.js';
import type { App, GatewayContext } from '../../context.js';
import { Fields, IdParams, NoContent, Named } from '../../schemas.js';
import { readSignInCookie } from '../../sign-in-cookie.js';
import { visitOf } from './provider.js';
import { Code, Password, SealedStep } from './signed-in.js';

const RecoveryCodes = Named('RecoveryCodes', {
  recoveryCodes: Type.Array(Type.String(), { description: 'Shown only here. Each works once, in place of a code.' }),
});

export function twoStepRoutes(app: App, context: GatewayContext): void {
  const { store } = context.queue;
  const common = { tags: ['Signing in'], querystring: Fields({}) };

  const ownUser = ({ tenantId, member }: FastifyRequest): Promise<FullUser> =>
    getUser(store, tenantId, member.actor.id ?? '');

  /** So that someone who finds a browser signed in cannot add a phone of their own. */
  const requirePassword = async (request: FastifyRequest, user: FullUser, password: string): Promise<void> => {
    const { email, tenantId, identity } = user;
    const provider = identity && (await findProvider(store.prisma, tenantId));

    if (!identity) await checkCredentials(store, { email, password, tenantId }, request.ip);
    else if (provider?.kind === 'ldap') {
      const sought = { subject: identity.subject };

      await discreetly(store, provider, checkPassword(visitOf(context, request), provider, sought, password));
    } else throw new Problem('managed_by_provider', 'You sign in at a provider. Add the second step there.');
  };

  app.post(
    '/v1/auth/two-step/set-up',
    {
      schema: {
        ...common,
        operationId: 'setUpTwoStep',
        summary: 'Get a secret for an authenticator app. Nothing changes until a code of it is confirmed',
        body: Fields({ password: Password }),
        response: {
          200: Type.Object({
            secret: Type.String({ description: 'In base 32, for typing.' }),
            uri: Type.String({ description: 'For a QR code.' }),
            setUp: Type.String({ description: 'Send this with the first code.' }),
          }),
        },
      },
    },
    async (request) => {
      const user = await ownUser(request);
      if (user.twoStep) throw new Problem('two_step_changed', 'Two-step sign-in is on already.');

      await requirePassword(request, user, request.body.password);

      return setUpTwoStep(store, user, (await getTenant(store, user.tenantId)).name);
    },
  );

  app.post(
    '/v1/auth/two-step',
    {
      schema: {
        ...common,
        operationId: 'turnOnTwoStep',
        summary: 'Turn two-step sign-in on, which signs you out everywhere else',
        body: Fields({ setUp: SealedStep, code: Code }),
        response: { 200: RecoveryCodes },
      },
    },
    async (request) => {
      const confirmation = { ...request.body, cookie: readSignInCookie(request, context) ?? '' };

      return { recoveryCodes: await turnOnTwoStep(store, await ownUser(request), confirmation, request.audit) };
    },
  );

  app.post(
    '/v1/auth/two-step/recovery-codes',
    {
      schema: {
        ...common,
        operationId: 'renewRecoveryCodes',
        summary: 'Replace your recovery codes',
        body: Fields({ code: Code }),
        response: { 200: RecoveryCodes },
      },
    },
    async (request) => {
      const { id } = await ownUser(request);
      await requireCode(store, id, request.body.code);

      return { recoveryCodes: await renewRecoveryCodes(id, request.audit) };
    },
  );

  app.post(
    '/v1/auth/two-step/turn-off',
    {
      schema: {
        ...common,
        operationId: 'turnOffTwoStep',
        summary: 'Turn two-step sign-in off. If the tenant requires it, you must then set it up anew',
        body: Fields({ code: Code }),
        response: { 204: NoContent },
      },
    },
    async (request, reply) => {
      const { id } = await ownUser(request);
      await requireCode(store, id, request.body.code);
      await turnOffTwoStep(id, request.audit);

      return reply.code(204).send(null);
    },
  );

  app.delete(
    '/v1/users/:id/two-step',
    {
      schema: {
        ...common,
        operationId: 'resetTwoStep',
        tags: ['Users'],
        summary: 'Turn off the two-step sign-in of another user, who has lost phone and recovery codes',
        params: IdParams,
        response: { 204: NoContent },
      },
    },
    async ({ tenantId, member, params, audit }, reply) => {
      const { id } = await getUser(store, tenantId, params.id);
      if (id === member.actor.id) throw new Problem('forbidden', 'Turning off your own takes a code.');

      await turnOffTwoStep(id, audit);

      return reply.code(204).send(null);
    },
  );
}
