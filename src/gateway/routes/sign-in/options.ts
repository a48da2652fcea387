import { Type, type Static } from 'typebox';
import { findProvider, signInUrlOf } from '../../../accounts/providers/provider.js';
import { getTenant, listTenants } from '../../../accounts/tenants.js';
import type { App, GatewayContext } from '../../context.js';
import { Fields, Name, Nullable, Named } from '../../schemas.js';
import { canMailLinks } from './forgotten-password.js';

const OfferedProvider = Named('OfferedProvider', {
  tenantId: Type.String(),
  tenantName: Type.String(),
  kind: Type.String({ description: '`oidc` or `ldap`.' }),
  name: Type.String(),
  signInUrl: Type.String(),
  directoryHost: Nullable(
    Type.String({
      description: 'Where a password would go. Given if there are several tenants, since one could pose as another.',
    }),
  ),
});

export function signInOptionsRoute(app: App, context: GatewayContext): void {
  const { store } = context.queue;

  /** Tenants are never listed to strangers. But where there is only one, the sign-in page can only be meant for it. */
  const offeredProvider = async (named: string | undefined): Promise<Static<typeof OfferedProvider> | null> => {
    const [first, second] = (await listTenants(store, { limit: 2 })).data;
    const tenantId = named ?? (second ? undefined : first?.id);
    const provider = tenantId === undefined ? null : await findProvider(store.prisma, tenantId);
    if (!provider?.enabled) return null;

    return {
      tenantId: provider.tenantId,
      tenantName: (await getTenant(store, provider.tenantId)).name,
      kind: provider.kind,
      name: provider.name,
      signInUrl: signInUrlOf(context.publicUrl(), provider.tenantId),
      directoryHost: second && provider.kind === 'ldap' ? new URL(provider.settings.url).hostname : null,
    };
  };

  app.get(
    '/v1/auth/options',
    {
      schema: {
        operationId: 'getSignInOptions',
        tags: ['Signing in'],
        summary: "Whether a password link can be mailed, and a tenant's provider",
        querystring: Fields({ tenantId: Type.Optional({ ...Name, description: 'Default: the only tenant.' }) }),
        response: { 200: Type.Object({ mailsPasswordLinks: Type.Boolean(), provider: Nullable(OfferedProvider) }) },
      },
    },
    async ({ query }) => ({
      mailsPasswordLinks: await canMailLinks(context),
      provider: await offeredProvider(query.tenantId),
    }),
  );
}
