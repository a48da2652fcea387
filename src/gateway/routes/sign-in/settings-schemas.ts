import { Type } from 'typebox';
import { REFUSALS } from '../../../accounts/providers/admit.js';
import { LIMITS } from '../../../base/limits.js';
import { PROVIDER_FAULTS } from '../../../sign-in/errors.js';
import { SIGN_IN_LIMITS } from '../../../sign-in/person.js';
import { Fields, Name, Nullable, Time, Named } from '../../schemas.js';
import { FlowSchema } from './provider.js';
import { CompanyIds, Role } from './users.js';

const listed = (codes: readonly string[]): string => `One of ${codes.map((code) => `\`${code}\``).join(', ')}.`;

const Url = Type.String({ maxLength: LIMITS.urlLength });
const Dn = Type.String({ maxLength: SIGN_IN_LIMITS.groupLength, pattern: '\\S' });
const Word = Type.String({ maxLength: LIMITS.nameLength, pattern: '^[!-~]+$' });
const Grant = { role: Type.String(), companyIds: Nullable(Type.Array(Type.String())) };
const Fault = { code: Type.String({ description: listed(PROVIDER_FAULTS) }), message: Type.String() };

export const ProviderFields = Fields({
  name: { ...Name, description: 'For the button on the sign-in page.' },
  enabled: Type.Optional(Type.Boolean({ description: 'Default: false, so that it can be tested first.' })),
  oidc: Type.Optional(
    Fields({
      issuer: Url,
      clientId: Word,
      groupsClaim: Type.Optional({ ...Word, description: 'A name or a path with dots. Default: `groups`.' }),
      scopes: Type.Optional(Type.Array(Word, { maxItems: 10, description: 'Besides `openid email profile`.' })),
    }),
  ),
  ldap: Type.Optional(
    Fields({
      url: { ...Url, description: '`ldaps://HOST` or `ldap://HOST`, with a port if need be.' },
      startTls: Type.Optional(Type.Boolean({ description: 'For `ldap://`. Default: true.' })),
      certificate: Type.Optional(
        Nullable(Type.String({ maxLength: 16_000, description: "PEM: the directory's private authority." })),
      ),
      bindDn: { ...Dn, description: 'The service account, which needs only to read.' },
      baseDn: { ...Dn, description: 'People and groups are below it.' },
      loginAttribute: Type.Optional(
        Nullable(
          Type.String({
            maxLength: 64,
            pattern: '^[A-Za-z][A-Za-z0-9-]*$',
            description: 'Default: any of `uid`, `sAMAccountName`, `userPrincipalName` and `mail`.',
          }),
        ),
      ),
    }),
  ),
  secret: Type.Optional(
    Type.String({
      minLength: 1,
      maxLength: 1000,
      description: "The client secret, or the service account's password. Needed at first, and for another server.",
    }),
  ),
  rules: Type.Array(Fields({ group: Dn, role: Role, companyIds: Type.Optional(CompanyIds) }), {
    maxItems: LIMITS.signIn.groupRules,
  }),
});

const ProviderSchema = Named('SignInProvider', {
  kind: Type.String({ description: '`oidc` or `ldap`.' }),
  name: Type.String(),
  enabled: Type.Boolean(),
  oidc: Nullable(
    Type.Object({
      issuer: Type.String(),
      clientId: Type.String(),
      groupsClaim: Type.String(),
      scopes: Type.Array(Type.String()),
    }),
  ),
  ldap: Nullable(
    Type.Object({
      url: Type.String(),
      startTls: Type.Boolean(),
      certificate: Nullable(Type.String()),
      bindDn: Type.String(),
      baseDn: Type.String(),
      loginAttribute: Nullable(Type.String()),
    }),
  ),
  rules: Type.Array(Type.Object({ group: Type.String(), ...Grant })),
  trouble: Nullable(Type.Object({ ...Fault, since: Time }, { description: 'Why it could not be asked last time.' })),
});

export const SignInSettingsSchema = Named('SignInSettings', {
  requiresTwoStep: Type.Boolean(),
  signInUrl: Type.String({ description: "Where the provider's users sign in." }),
  redirectUri: Type.String({ description: 'To be registered with an OpenID provider.' }),
  provider: Nullable(ProviderSchema),
  users: Type.Object({
    withPassword: Type.Integer(),
    withProvider: Type.Integer({ description: 'Without those whose access has ended.' }),
    withoutTwoStep: Type.Integer({ description: 'Of those who type a password here.' }),
  }),
});

export const ProviderTestSchema = Named('ProviderTest', {
  error: Nullable(Type.Object(Fault)),
  start: Nullable({ ...FlowSchema, description: 'For OpenID Connect, with no proof given: how to test a sign-in.' }),
  person: Nullable(
    Type.Object({
      subject: Type.String(),
      email: Nullable(Type.String()),
      emailVerified: Type.Boolean(),
      name: Nullable(Type.String()),
      groups: Type.Array(Type.String()),
      grant: Nullable(Type.Object(Grant, { description: 'What the rules give for these groups.' })),
      refusal: Nullable(Type.String({ description: `Why a sign-in would fail. ${listed(Object.keys(REFUSALS))}` })),
      canBeRechecked: Type.Boolean({
        description: `False if the provider gave no refresh token. A sign-in then lasts ${LIMITS.signIn.confirmedMinutes} minutes.`,
      }),
    }),
  ),
});
