import { isLoopback } from '../base/networks.js';

export interface OAuth {
  tokenUrl: string;
  clientId: string;
  clientSecret?: string;
  scope?: string;
  /** Without it, the client's own credentials are used, as for an unattended Microsoft 365 app. */
  refreshToken?: string;
}

export type Credentials = { kind: 'none' } | { kind: 'password'; password: string } | ({ kind: 'oauth' } & OAuth);

export interface MailServer {
  /** A name, or an IP address without brackets. */
  host: string;
  port: number;
  /** `none` is for loopback alone. It still takes STARTTLS where that is offered, with any certificate. */
  security: 'tls' | 'starttls' | 'none';
  /** Empty where there are no credentials. */
  username: string;
  credentials: Credentials;
}

/** Reads `smtp://user:password@host:587` or `smtps://…`. Its errors never quote the URL, which holds a password. */
export function parseSmtpUrl(text: string): MailServer {
  const url = URL.canParse(text) ? new URL(text) : undefined;

  if (!url || !['smtp:', 'smtps:'].includes(url.protocol) || url.pathname.length > 1 || url.search || url.hash) {
    throw new Error(
      'Write it as smtp://user:password@host:587 or smtps://user:password@host:465, with nothing after the port. ' +
        'Percent-encode any / ? # or % in the user and the password.',
    );
  }

  const host = hostOf(url);
  const isTls = url.protocol === 'smtps:';
  const password = percentDecoded(url.password);

  const server: MailServer = {
    host,
    port: Number(url.port || (isTls ? 465 : 587)),
    security: isTls ? 'tls' : isLoopback(host) ? 'none' : 'starttls',
    username: percentDecoded(url.username),
    credentials: url.username || password ? { kind: 'password', password } : { kind: 'none' },
  };

  const problem = problemOfServer(server);
  if (problem !== undefined) throw new Error(problem);

  return server;
}

/** Why a description cannot work or would expose its secret, as far as that shows without connecting. */
export function problemOfServer({ host, port, security, username, credentials }: MailServer): string | undefined {
  if (!/^[\w.:-]{1,253}$/.test(host)) return 'The host must be a name or an IP address.';
  if (!Number.isInteger(port) || port < 1 || port > 65_535) return 'The port must be from 1 to 65535.';
  if (security === 'none' && !isLoopback(host)) return 'Only a server on this machine can be used without TLS.';

  if (credentials.kind === 'none') return undefined;
  if (!/^\P{Cc}+$/u.test(username)) return 'The user name is missing, or has a control character.';
  if (credentials.kind === 'password') return credentials.password === '' ? 'The password is missing.' : undefined;

  const url = URL.canParse(credentials.tokenUrl) ? new URL(credentials.tokenUrl) : undefined;
  const isSafe = url?.protocol === 'https:' || (url?.protocol === 'http:' && isLoopback(hostOf(url)));

  if (!isSafe) return 'The token URL must start with https://, unless its server is on this machine.';
  if (!credentials.refreshToken && !credentials.clientSecret) return 'OAuth needs a refresh token or a client secret.';

  return undefined;
}

export function hostOf(url: URL): string {
  return url.hostname.replace(/^\[|\]$/g, '').toLowerCase();
}

function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch (error) {
    throw new Error('Write a % in the user or the password as %25.', { cause: error });
  }
}
