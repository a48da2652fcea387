import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { readSettings } from '../../src/server/read-settings.js';
import { SETTINGS } from '../../src/server/settings.js';

const directory = mkdtempSync(join(tmpdir(), 'valija-settings-'));
afterAll(() => rmSync(directory, { recursive: true }));

function file(name, content) {
  writeFileSync(join(directory, name), content);

  return join(directory, name);
}

const read = (environment, args = [], envFile = join(directory, 'absent')) =>
  readSettings(args, environment, { envFile });

test('the defaults are those of the contract', () => {
  expect(read({})).toMatchObject({
    role: 'all',
    httpAddress: { host: '127.0.0.1', port: 8480 },
    listen: [{ host: '', port: 22000 }],
    maxDocumentBytes: 100_000_000,
    network: 'direct',
    databaseUrl: undefined,
    webhookAllow: undefined,
  });
});

test.each([
  ['UTF-8', (text) => text],
  ['UTF-8 with a BOM and CRLF', (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`],
  ['UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
])('a flag wins over the environment, and that over a .env in %s', (_, save) => {
  const envFile = file(
    '.env',
    save('VALIJA_LISTEN=none\n# note\nVALIJA_LOG_LEVEL="warn"\nVALIJA_DRAIN_SECONDS=1\nVALIJA_ACK_SECONDS=1\n'),
  );
  const environment = { VALIJA_DRAIN_SECONDS: '2', VALIJA_ACK_SECONDS: '2', VALIJA_LOG_LEVEL: '' };

  expect(read(environment, ['--ack-seconds=3'], envFile)).toMatchObject({
    listen: [],
    logLevel: 'warn',
    drainSeconds: 2,
    ackSeconds: 3,
  });
});

test('a secret may come from a file', () => {
  const path = file('token', 'a-long-token\n');

  expect(read({ VALIJA_ADMIN_TOKEN_FILE: path }).adminToken).toBe('a-long-token');
  expect(read({}, ['--admin-token-file', path]).adminToken).toBe('a-long-token');
  expect(() => read({ VALIJA_ADMIN_TOKEN_FILE: path, VALIJA_ADMIN_TOKEN: 'another-token' })).toThrow('Keep one');
  expect(() => read({ DATABASE_URL_FILE: `${path}.missing` })).toThrow('DATABASE_URL_FILE cannot be read');
});

test.each([
  ['VALIJA_HTTP_ADDRESS', '8480', 'host:port'],
  ['VALIJA_LISTEN', '0.0.0.0:22000', 'tcp://host:port'],
  ['VALIJA_DEFAULT_COMPANY', 'ABC', '56 characters'],
  ['VALIJA_MAX_DOCUMENT_BYTES', '100MB', 'from 1 to 500000000'],
  ['VALIJA_MAX_DOCUMENT_BYTES', '500000001', 'from 1 to 500000000'],
  ['VALIJA_WEBHOOK_ALLOW', '10.0.0.0/8,10.0.0.0/33', '10.0.0.0/8'],
  ['VALIJA_ROLE', 'both', 'all, gateway, worker'],
  ['VALIJA_FIRST_TENANT', 'yes', 'true, false'],
])('%s=%s is refused with what is expected', (variable, value, expected) => {
  expect(() => read({ [variable]: value })).toThrow(new RegExp(`^${variable} .*${expected}`));
});

test.each(['DATABASE_URL', 'REDIS_URL', 'VALIJA_MASTER_KEY', 'VALIJA_ADMIN_TOKEN'])(
  'a bad %s is named but not shown',
  (variable) => {
    expect(() => read({ [variable]: 'hunter2' })).toThrow(new RegExp(`^${variable} (?!.*hunter2)`));
  },
);

test('a role of its own needs the shared settings, and an unknown flag is named', () => {
  expect(() => read({ DATABASE_URL: 'postgres://db' }, ['--role', 'worker'])).toThrow(
    'needs VALIJA_MASTER_KEY, VALIJA_ADMIN_TOKEN',
  );
  expect(() => read({}, ['--prot', '1'])).toThrow('--prot');
});

test('a mail server needs one From address, and its password is never repeated', () => {
  const VALIJA_SMTP_URL = 'smtp://ana:s3cret@smtp.example';

  expect(() => read({ VALIJA_SMTP_URL })).toThrow('needs VALIJA_MAIL_FROM');
  expect(() => read({ VALIJA_SMTP_URL, VALIJA_MAIL_FROM: 'a@b.example, c@d.example' })).toThrow('one e-mail address');
  expect(() => read({ VALIJA_SMTP_URL: `${VALIJA_SMTP_URL}/x` })).toThrow(/^(?!.*s3cret)VALIJA_SMTP_URL/);
});

test('docs/settings.md lists exactly these settings, with their defaults', () => {
  const page = readFileSync(new URL('../../docs/settings.md', import.meta.url), 'utf8');
  const rows = page.split('\n').filter((line) => /^\| `[A-Z_]+`/.test(line));

  expect(
    rows.map((row) =>
      row
        .split('|')
        .slice(1, -1)
        .map((cell) => cell.trim()),
    ),
  ).toEqual(
    Object.values(SETTINGS).map((setting) => [
      `\`${setting.variable}\``,
      setting.default ? `\`${setting.default}\`` : '',
      setting.about,
    ]),
  );
});
