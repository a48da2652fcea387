import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ImapFolder, MailAccount, parseSmtpUrl, SmtpConnection } from '../../src/mail/index.js';
import { freePort } from '../support/free-port.js';
import { MailServers, requiresMailServers } from '../support/mail-servers.js';
import { scriptedServer } from './scripted-server.js';

describe.runIf(requiresMailServers('connecting to mail servers'))('connecting', () => {
  let servers: MailServers;

  beforeAll(async () => void (servers = await MailServers.start()));
  afterAll(() => servers?.stop());

  const smtp = {
    name: 'SMTP',
    server: (changes?) => servers.smtp(changes),
    open: (account, signal?) => SmtpConnection.open(account, signal),
    withoutTls: () => scriptedServer('220 hi', (line) => (line.startsWith('EHLO') ? '250 hi' : '502 no')),
  };
  const imap = {
    name: 'IMAP',
    server: (changes?) => servers.imap('ana@valija.test', changes),
    open: (account, signal?) => ImapFolder.open(account, { signal }),
    withoutTls: () => scriptedServer('* OK [CAPABILITY IMAP4rev1] hi', (line) => `${line.split(' ')[0]} OK done`),
  };
  const accountOf = (server, options = {}) => new MailAccount(server, { outbound: servers.outbound, ...options });

  /** "open", or the step that failed. */
  const attempt = (protocol, account) =>
    protocol.open(account).then(
      async (connection) => (await connection.close(), 'open'),
      (error) => (error.name === 'MailServerError' ? error.code : error),
    );

  describe.each([smtp, imap])('$name', (protocol) => {
    const tryWith = (changes, options?) => attempt(protocol, accountOf(protocol.server(changes), options));

    test.each(['starttls', 'tls'])('with %s, verifies the certificate and its name', async (security) => {
      expect(await tryWith({ security })).toBe('open');
      expect(await tryWith({ security }, { outbound: undefined })).toBe('tls');
      expect(await tryWith({ security, host: 'localhost' })).toBe('tls');
    });

    test('needs no TLS on loopback, unless it is asked for', async () => {
      expect(await tryWith({ security: 'none', host: 'localhost' }, { outbound: undefined })).toBe('open');
      expect(await tryWith({ port: (await protocol.withoutTls()).port })).toBe('tls');
      expect(await tryWith({ security: 'tls', port: protocol.server().port })).toBe('tls');
    });

    test('names a wrong password, a closed port and a silent server', async () => {
      expect(await tryWith({ credentials: { kind: 'password', password: 'wrong' } })).toBe('login');
      expect(await tryWith({ port: await freePort() })).toBe('connect');
      expect(await tryWith(await scriptedServer(''), { timeoutMs: 100 })).toBe('connect');
    });

    test('names a host that cannot be found', async () => {
      // No name may have so long a label, so the resolver fails without asking anybody.
      expect(await tryWith({ host: `${'a'.repeat(70)}.invalid` })).toBe('dns');
    });

    test.each(['127.0.0.1', 'localhost'])('asks the guard about the address of %s', async (host) => {
      const guard = (ip) => new Error(`${ip} is private.`);

      expect(await tryWith({ host, security: 'none' }, { guard })).toBe('guard');
      expect(await tryWith({ host, security: 'none' }, { guard: () => undefined })).toBe('open');
    });

    test('stops when it is aborted', async () => {
      const stop = new AbortController();
      const greeting = protocol === smtp ? '220 hi' : '* OK hi';
      const server = await scriptedServer(greeting, () => stop.abort(new Error('Stopping')));

      await expect(protocol.open(accountOf(server), stop.signal)).rejects.toThrow('Stopping');
    });

    test('logs in with a token, and gets another after one is refused', async () => {
      const account = accountOf(protocol.server({ credentials: servers.tokens.credentials() }));

      expect(await attempt(protocol, account)).toBe('open');
      servers.tokens.revokeAccessTokens();
      expect(await attempt(protocol, account)).toBe('login');
      expect(await attempt(protocol, account)).toBe('open');
    });
  });

  test('a loopback URL works with a certificate that nobody trusts', async () => {
    expect(await attempt(smtp, new MailAccount(parseSmtpUrl(servers.smtpUrl)))).toBe('open');
  });

  describe('OAuth', () => {
    test('connections share one token until it nears its end', async () => {
      const credentials = { ...servers.tokens.credentials('client_credentials'), scope: 'mail' };
      const account = accountOf(servers.smtp({ credentials }));
      servers.tokens.requests.length = 0;

      expect(await Promise.all([attempt(smtp, account), attempt(smtp, account)])).toEqual(['open', 'open']);
      expect(await attempt(smtp, account)).toBe('open');
      expect(servers.tokens.requests).toMatchObject([{ grant_type: 'client_credentials', scope: 'mail' }]);
    });

    test('a rotated refresh token is used and handed over, again if storing it failed', async () => {
      Object.assign(servers.tokens, { rotates: true, lifetimeSeconds: 30 });

      const handed = [];
      const onRefreshToken = async (token) => {
        if (handed.push(token) === 1) throw new Error('The database is down.');
      };
      const credentials = servers.tokens.credentials();
      const account = accountOf(servers.smtp({ credentials }), { onRefreshToken });

      await expect(smtp.open(account)).rejects.toThrow('The database is down.');
      expect(await attempt(smtp, account)).toBe('open');
      expect(new Set(handed).size).toBe(2);

      const restarted = accountOf(servers.smtp({ credentials: { ...credentials, refreshToken: handed[1] } }));
      expect(await attempt(smtp, restarted)).toBe('open');
      await expect(smtp.open(accountOf(servers.smtp({ credentials })))).rejects.toMatchObject({
        code: 'oauth',
        message: expect.stringContaining('invalid_grant: The refresh token was revoked.'),
      });
    });

    test('the token URL passes the guard, and follows no redirect', async () => {
      const credentials = servers.tokens.credentials();
      const guard = (ip) => new Error(`${ip} is private.`);
      const { port } = await scriptedServer('', (line) =>
        line === '' ? `HTTP/1.1 307 Go\r\nLocation: ${credentials.tokenUrl}\r\nContent-Length: 0\r\n` : undefined,
      );
      const redirected = { ...credentials, tokenUrl: `http://127.0.0.1:${port}/` };
      servers.tokens.requests.length = 0;

      await expect(
        smtp.open(accountOf(servers.smtp({ host: 'localhost', credentials }), { guard })),
      ).rejects.toMatchObject({
        code: 'guard',
        message: expect.stringContaining('token server'),
      });
      await expect(smtp.open(accountOf(servers.smtp({ credentials: redirected })))).rejects.toThrow('HTTP 307');
      expect(servers.tokens.requests).toEqual([]);
    });
  });
});
