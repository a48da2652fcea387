import { expect, test } from 'vitest';
import { parseSmtpUrl, problemOfServer } from '../../src/mail/index.js';

test('reads an SMTP URL', () => {
  expect(parseSmtpUrl('smtp://a%40b.es:p%2F%25@Mail.Example.test')).toEqual({
    host: 'mail.example.test',
    port: 587,
    security: 'starttls',
    username: 'a@b.es',
    credentials: { kind: 'password', password: 'p/%' },
  });
  expect(parseSmtpUrl('smtps://localhost/')).toMatchObject({
    port: 465,
    security: 'tls',
    credentials: { kind: 'none' },
  });
  expect(parseSmtpUrl('smtp://[::1]:25')).toMatchObject({ host: '::1', port: 25, security: 'none' });
  expect(parseSmtpUrl('smtp://localhost.example.test').security).toBe('starttls');
});

test.each(['http://u:hunter2@h', 'smtp://u:hunter2@h?tls=no', 'smtp://u:hunter2%@h', 'smtp://:hunter2@h', 'hunter2'])(
  'refuses %s without quoting the password',
  (url) => expect(() => parseSmtpUrl(url)).toThrow(/^(?!.*hunter2)/),
);

test('allows no secret to leave the machine without TLS', () => {
  const server = parseSmtpUrl('smtp://u:p@mail.example.test');
  const withUrl = (tokenUrl) => ({
    ...server,
    credentials: { kind: 'oauth', tokenUrl, clientId: 'c', refreshToken: 'r' },
  });

  expect(problemOfServer({ ...server, security: 'none' })).toMatch('without TLS');
  expect(problemOfServer(withUrl('http://login.example.test/'))).toMatch('https://');
  expect(problemOfServer(withUrl('https://login.example.test/'))).toBeUndefined();
});
