// The answer of every route that signs a user in.
import type { FastifyReply } from 'fastify';
import { Type, type Static } from 'typebox';
import { findProvider } from '../../../accounts/providers/provider.js';
import { signIn } from '../../../accounts/sign-ins.js';
import { getTenant } from '../../../accounts/tenants.js';
import { getUser } from '../../../accounts/users.js';
import { LIMITS } from '../../../base/limits.js';
import type { User } from '../../../store/generated/client.js';
import type { Store } from '../../../store/store.js';
import type { GatewayContext } from '../../context.js';
import { Nullable, Named } from '../../schemas.js';
import { csrfTokenOf, setSignInCookie } from '../../sign-in-cookie.js';
import { showUser, UserSchema } from './users.js';

export const Password = Type.String({ maxLength: LIMITS.passwordLength.most });
export const Code = Type.String({ maxLength: 40, description: 'From the authenticator app, or a recovery code.' });
export const SealedStep = Type.String({ maxLength: 2000 });

export const SignInSchema = Named('SignIn', {
  user: UserSchema,
  tenantId: Type.String(),
  csrfToken: Type.String({ description: 'Send it as `X-CSRF-Token` with every request but GET.' }),
  twoStepRequired: Type.Boolean({
    description: 'Of this user. Until `user.twoStep` is true, most routes then answer `two_step_required`.',
  }),
  recoveryCodesLeft: Type.Integer(),
  provider: Nullable(
    Type.Object({ kind: Type.String(), name: Type.String() }, { description: "The tenant's, if it is turned on." }),
  ),
});

type SignedIn = Static<typeof SignInSchema>;

export async function showSignIn(store: Store, tenantId: string, userId: string, token: string): Promise<SignedIn> {
  const full = await getUser(store, tenantId, userId);
  const user = showUser(full, undefined);
  const provider = await findProvider(store.prisma, tenantId);

  return {
    user,
    tenantId,
    csrfToken: csrfTokenOf(token),
    twoStepRequired: user.signsInWith !== 'oidc' && (await getTenant(store, tenantId)).requiresTwoStep,
    recoveryCodesLeft: full.twoStep?.recoveryHashes.length ?? 0,
    provider: provider?.enabled ? { kind: provider.kind, name: provider.name } : null,
  };
}

export async function startSignIn(context: GatewayContext, reply: FastifyReply, user: User): Promise<SignedIn> {
  const { store } = context.queue;
  const token = await signIn(store, user, reply.request.audit);
  setSignInCookie(reply, context, token);

  return showSignIn(store, user.tenantId, user.id, token);
}
