import { Type, type Static } from 'typebox';
import { refusalOf } from '../../../accounts/providers/admit.js';
import {
  askDirectory,
  canBeRechecked,
  checkProof,
  startFlow,
  type Proof,
  type Visit,
} from '../../../accounts/providers/asking.js';
import { findProvider, redirectUriOf, signInUrlOf, type Provider } from '../../../accounts/providers/provider.js';
import { grantOf } from '../../../accounts/providers/rules.js';
import { deleteProvider, saveProvider } from '../../../accounts/providers/set-up.js';
import { noteTrouble, troubleOf } from '../../../accounts/providers/trouble.js';
import { changeTenant, getTenant } from '../../../accounts/tenants.js';
import { countUsers } from '../../../accounts/users.js';
import { found } from '../../../base/problem.js';
import { ProviderError } from '../../../sign-in/errors.js';
import type { App, GatewayContext } from '../../context.js';
import { Fields, NoContent } from '../../schemas.js';
import { PROOF_FIELDS, visitOf } from './provider.js';
import { ProviderFields, ProviderTestSchema, SignInSettingsSchema } from './settings-schemas.js';

const PATH = '/v1/sign-in-settings';

/** The usual limit on a body would refuse a few hundred rules with a directory's long group names. */
const PROVIDER_BYTES = 1024 * 1024;

type Settings = Static<typeof SignInSettingsSchema>;
type TestResult = Static<typeof ProviderTestSchema>;

function showProvider(provider: Provider): Settings['provider'] {
  const { kind, name, enabled, rules, trouble, troubleSince } = provider;

  return {
    ...{ kind, name, enabled, rules },
    oidc: provider.kind === 'oidc' ? provider.settings : null,
    ldap: provider.kind === 'ldap' ? provider.settings : null,
    trouble: trouble && troubleSince && { ...trouble, since: troubleSince.toISOString() },
  };
}

/** With no proof, it checks what can be checked without a person. */
async function test(visit: Visit, provider: Provider, proof: Proof): Promise<Partial<TestResult>> {
  if (Object.keys(proof).length === 0) {
    if (provider.kind === 'oidc') return { start: await startFlow(visit, provider) };

    await askDirectory(visit, provider, (directory) => directory.find([]));
    await noteTrouble(visit.store, provider, undefined);

    return {};
  }

  const vouched = await checkProof(visit, provider, proof);
  const { person } = vouched;
  await noteTrouble(visit.store, provider, undefined);

  return {
    person: {
      ...person,
      emailVerified: person.isEmailVerified,
      grant: grantOf(provider, person.groups),
      refusal: await refusalOf(visit.store, provider, person),
      canBeRechecked: await canBeRechecked(visit, provider, vouched),
    },
  };
}

export function signInSettingsRoutes(app: App, context: GatewayContext): void {
  const { store } = context.queue;
  const common = { tags: ['Users'], querystring: Fields({}) };
  const response = { 200: SignInSettingsSchema };

  const show = async (tenantId: string): Promise<Settings> => {
    const provider = await findProvider(store.prisma, tenantId);

    return {
      requiresTwoStep: (await getTenant(store, tenantId)).requiresTwoStep,
      signInUrl: signInUrlOf(context.publicUrl(), tenantId),
      redirectUri: redirectUriOf(context.publicUrl(), tenantId),
      provider: provider && showProvider(provider),
      users: await countUsers(store, tenantId),
    };
  };

  app.get(
    PATH,
    { schema: { ...common, operationId: 'getSignInSettings', summary: "How the tenant's users sign in", response } },
    ({ tenantId }) => show(tenantId),
  );

  app.patch(
    PATH,
    {
      schema: {
        ...common,
        operationId: 'changeSignInSettings',
        summary: 'Require two-step sign-in of everyone who types a password, at once',
        body: Fields({ requiresTwoStep: Type.Boolean() }),
        response,
      },
    },
    async ({ tenantId, body, audit }) => {
      await changeTenant(tenantId, body, audit);

      return show(tenantId);
    },
  );

  app.put(
    `${PATH}/provider`,
    {
      bodyLimit: PROVIDER_BYTES,
      schema: {
        ...common,
        operationId: 'setSignInProvider',
        summary: 'Set up the OpenID provider or directory, or replace its settings. Another issuer unties its users',
        body: ProviderFields,
        response,
      },
    },
    async ({ tenantId, body, audit }) => {
      await saveProvider(store, context.outbound, tenantId, body, audit);

      return show(tenantId);
    },
  );

  app.delete(
    `${PATH}/provider`,
    {
      schema: {
        ...common,
        operationId: 'deleteSignInProvider',
        summary: 'Remove the provider. Its users are signed out, and need a link to get a password',
        response: { 204: NoContent },
      },
    },
    async ({ tenantId, audit }, reply) => {
      await deleteProvider(tenantId, audit);

      return reply.code(204).send(null);
    },
  );

  app.post(
    `${PATH}/provider/test`,
    {
      schema: {
        ...common,
        operationId: 'testSignInProvider',
        summary: 'Test the provider, on or off, and see what a person would get. Nobody is signed in',
        body: Fields(PROOF_FIELDS),
        response: { 200: ProviderTestSchema },
      },
    },
    async (request) => {
      const provider = found(await findProvider(store.prisma, request.tenantId), 'provider');

      const result = await test(visitOf(context, request), provider, request.body).catch((error: unknown) => {
        if (!(error instanceof ProviderError)) throw error;

        return { error: troubleOf(error) };
      });

      return { error: null, start: null, person: null, ...result };
    },
  );
}
