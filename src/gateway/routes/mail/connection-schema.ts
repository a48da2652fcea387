import { Type, type TOptional, type TUnsafe } from 'typebox';
import { LIMITS } from '../../../base/limits.js';
import { MAIL_LOGINS, MAIL_SECURITIES } from '../../../peers/mail/connection.js';
import { Nullable, OneOf } from '../../schemas.js';

const Security = OneOf(MAIL_SECURITIES, "`none` is only for a server on the gateway's own machine.");

function OptionalText(maxLength: number, description: string): TOptional<TUnsafe<string | null>> {
  return Type.Optional(Nullable(Type.String({ maxLength, description })));
}

/** Spread into a request's body. A new connection needs `host`, `port` and `security`, which `connectionColumns` checks. */
export const CONNECTION_FIELDS = {
  host: Type.Optional(Type.String({ maxLength: 253, description: 'Required at first, as are `port` and `security`.' })),
  port: Type.Optional(Type.Integer({ minimum: 1, maximum: 65_535 })),
  security: Type.Optional(Security),
  login: Type.Optional(OneOf(MAIL_LOGINS, 'By default `oauth` with a `tokenUrl`, and `password` with a `password`.')),
  username: OptionalText(320, 'For a password and for OAuth.'),
  password: OptionalText(1000, 'Never shown. Give the secrets again whenever another of these fields changes.'),
  tokenUrl: OptionalText(LIMITS.urlLength, 'For OAuth: where tokens are renewed.'),
  clientId: OptionalText(1000, 'For OAuth.'),
  scope: OptionalText(1000, 'For OAuth.'),
  clientSecret: OptionalText(1000, 'For OAuth. Never shown.'),
  refreshToken: OptionalText(8000, "For OAuth. Never shown. Without it, the client's own credentials are used."),
};

/** Spread into an answer, for what `shownConnection` gives. */
export const SHOWN_CONNECTION = {
  host: Type.String(),
  port: Type.Integer(),
  security: Security,
  login: OneOf(MAIL_LOGINS),
  username: Nullable(Type.String()),
  tokenUrl: Nullable(Type.String()),
  clientId: Nullable(Type.String()),
  scope: Nullable(Type.String()),
};
