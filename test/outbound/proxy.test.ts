import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createServer as createHttpsServer } from 'node:https';
import { connect } from 'node:net';
import { pipeline } from 'node:stream';
import { createServer as createTlsServer } from 'node:tls';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { proxyFailureIn } from '../../src/base/proxy-failures.js';
import { MailAccount } from '../../src/mail/index.js';
import { checkNetwork, deviceIdOfCertificate, generateIdentity, networkConfigOf } from '../../src/p2p/index.js';
import { outboundOf } from '../../src/server/outbound.js';
import { readSettings } from '../../src/server/read-settings.js';
import { deadEnd, discoveryStandIn, listen, startNetwork } from '../p2p/network/stand-ins.js';
import { as2Company, as2Partner, httpServer } from '../support/as2.js';
import { becomes, sharedGateway, webhook } from '../support/fixtures.js';
import { freePort } from '../support/free-port.js';
import { codeBlocks } from '../support/manual.js';
import { hasCommand, requires } from '../support/requires.js';
import { ServerFiles } from '../support/server-files.js';
import { PROXY_PASSWORD, startTinyproxy } from '../support/tinyproxy.js';
import { TokenServer } from '../support/token-server.js';
import { MAIN } from '../support/valija-process.js';

/** No name may have so long a label, so the resolver fails without asking anybody. */
const UNKNOWN_HOST = `${'a'.repeat(70)}.invalid`;

const outboundWith = (env) =>
  outboundOf(readSettings([], { VALIJA_WEBHOOK_ALLOW: '127.0.0.1/32', ...env }, { envFile: '' }));
const failureOf = (promise) =>
  promise.then(
    () => 'no failure',
    ({ code, message }) => `${code}: ${message}`,
  );
const byName = (url) => url.replace('127.0.0.1', 'localhost');
const tunnelTo = (url) => `CONNECT ${new URL(url).host}`;

test('a bad setting is named, and the password is not repeated', () => {
  for (const url of ['socks5://u:s3cret@p', 'p:3128', 'http://u:1/s3cret@p', 'http://u:s3cret%@p', 'http://p/s3cret'])
    expect(() => outboundWith({ VALIJA_PROXY_URL: url })).toThrow(/^VALIJA_PROXY_URL (?!.*s3cret).*Expected http/);
  for (const text of ['erp.example:8443', 'https://erp.example', '10.0.0.0/33', 'a*.example', '10'])
    expect(() => outboundWith({ VALIJA_NO_PROXY: text })).toThrow(/^VALIJA_NO_PROXY .*Expected names/);

  expect(() => outboundWith({ VALIJA_PROXY_RESOLVES: '10.0.0.1' })).toThrow('Expected names');
});

test('a name covers those below it, loopback stays on this machine, and * leaves no local name to the proxy', () => {
  const { proxy } = outboundWith({
    VALIJA_PROXY_URL: 'http://proxy.example:3128',
    VALIJA_NO_PROXY: 'Firm.example, *.año.example, 10.0.0.0/8, fd00::1',
    VALIJA_PROXY_RESOLVES: '*',
  });

  const direct = ['firm.example', 'a.firm.example.', 'xn--ao-zja.example', '10.1.2.3', 'fd00::1', '127.0.0.2', '::1'];
  const proxied = ['notfirm.example', 'firm.example.org', '11.1.2.3'];
  expect([...direct, ...proxied].filter((host) => proxy.isBypassed(host))).toEqual(direct);

  const checked = ['localhost', 'localhost.', 'erp', 'a.localhost', 'db.internal.', '10.1.2.3', '::1'];
  expect([...checked, 'partner.example'].filter((host) => proxy.looksUp(host))).toEqual(['partner.example']);
});

test('fetch follows no redirect, has limits, and ignores the usual proxy variables', async () => {
  const ambient = await deadEnd('hangs up');
  for (const name of ['HTTP_PROXY', 'http_proxy', 'ALL_PROXY'])
    vi.stubEnv(name, ambient.address.replace('tcp', 'http'));
  onTestFinished(() => void vi.unstubAllEnvs());

  const outbound = outboundWith(process.env);
  const server = await httpServer((_, response) => response.writeHead(307, { location: '/other' }).end('Moved'));
  const answer = await outbound.fetch(server.url, { method: 'POST', body: new URLSearchParams({ a: 'ñ' }) });

  expect([answer.status, answer.headers.get('location'), await answer.text()]).toEqual([307, '/other', 'Moved']);
  expect(server.posts.map(({ headers, body }) => `${headers['content-type']} ${body}`)).toEqual([
    'application/x-www-form-urlencoded;charset=UTF-8 a=%C3%B1',
  ]);
  expect(ambient.sockets).toEqual([]);

  server.respond = (_, response) => response.end(Buffer.alloc(2 ** 20 + 1));
  expect(await failureOf(outbound.fetch(server.url))).toMatch(/^protocol_error: .*1048576 bytes/);

  server.respond = (_, response) => response.write('The start');
  expect(await failureOf(outbound.request(new URL(server.url), { timeoutMs: 50 }))).toMatch(/^timed_out/);
});

const canRun = requires('the proxy', ['tinyproxy', 'openssl'].every(hasCommand), 'it needs tinyproxy and openssl');

describe.runIf(canRun)('through tinyproxy', async () => {
  if (!canRun) return;

  const files = await ServerFiles.create();
  afterAll(() => files.remove());

  const VALIJA_CA_FILE = files.certificate('authority').cert;
  const issued = files.certificate('server', { issuer: 'authority', host: 'localhost' });
  const keys = { cert: readFileSync(issued.cert), key: readFileSync(issued.key) };

  const port = await freePort();
  const VALIJA_PROXY_URL = `http://valija:${PROXY_PASSWORD.replace('-', '%2D')}@127.0.0.1:${port}`;
  const proxied = (env = {}) => outboundWith({ VALIJA_PROXY_URL, VALIJA_CA_FILE, ...env });
  const allowing = (...urls) => startTinyproxy(files, port, urls);
  const saw = (proxy, ...requests) => expect.poll(() => proxy.requests).toEqual(requests);

  const env = { VALIJA_PROXY_URL, VALIJA_CA_FILE, VALIJA_WEBHOOK_RETRY_SECONDS: '3600', VALIJA_LOG_LEVEL: 'debug' };
  const site = await sharedGateway(env, { timings: { firstRetryMs: 50, firstConnectMs: 1 } });

  /** Puts TLS for `localhost` in front of a port, and returns its URL. */
  async function withTls(plainPort) {
    const server = createTlsServer(keys, (tls) => pipeline(tls, connect(plainPort, '127.0.0.1'), tls, () => undefined));

    return `https://localhost:${await listen(server)}`;
  }

  test('the proxy is given the checked address, and the server its own name and no password', async () => {
    const plain = await httpServer((_, response) => response.end('Hello'));
    const secured = await withTls(new URL(plain.url).port);
    const proxy = await allowing(plain.url, secured);
    const overTls = (await withTls(port)).replace('//', `//valija:${PROXY_PASSWORD}@`);

    const calls = [
      [proxied(), byName(plain.url)],
      [proxied(), secured],
      [proxied({ VALIJA_PROXY_URL: overTls }), secured],
    ];
    for (const [outbound, url] of calls) expect(await (await outbound.fetch(url)).text()).toBe('Hello');

    await saw(proxy, ...calls.map(([, url]) => tunnelTo(url).replace('localhost', '127.0.0.1')));
    expect(plain.posts.map(({ headers }) => [headers.host, headers['proxy-authorization']])).toEqual(
      calls.map(([, url]) => [new URL(url).host, undefined]),
    );

    expect(await failureOf(proxied({ VALIJA_CA_FILE: '' }).fetch(secured))).toMatch(/^tls_failed: .*VALIJA_CA/);
    expect(await failureOf(proxied().fetch(secured.replace('localhost', '127.0.0.1')))).toMatch(/another name/);
    expect(await failureOf(proxied({ VALIJA_PROXY_URL: overTls, VALIJA_CA_FILE: '' }).fetch(plain.url))).toMatch(
      /^proxy_unreachable: .*VALIJA_CA/,
    );
  });

  test('the guard holds, and only a name that the operator lists reaches the proxy unchecked', async () => {
    const server = await httpServer((_, response) => response.end());
    const proxy = await allowing(server.url);
    const closed = (more) => proxied({ VALIJA_WEBHOOK_ALLOW: '', ...more });
    const unknown = server.url.replace('127.0.0.1', UNKNOWN_HOST);

    for (const more of [{}, { VALIJA_PROXY_RESOLVES: '*' }, { VALIJA_NO_PROXY: '*' }])
      for (const url of [server.url, byName(server.url)])
        expect(await failureOf(closed(more).fetch(url))).toMatch(/^address_not_allowed/);

    expect(await failureOf(proxied().fetch(unknown))).toMatch(/^unknown_host: .*VALIJA_PROXY_RESOLVES/);

    const listed = closed({ VALIJA_PROXY_RESOLVES: 'localhost' });
    expect(await failureOf(listed.connect(new URL(byName(server.url)), { needsAddress: true }))).toMatch(
      /^address_not/,
    );
    expect(server.posts).toEqual([]);

    for (const VALIJA_NO_PROXY of ['localhost', '127.0.0.0/8'])
      await proxied({ VALIJA_NO_PROXY }).fetch(byName(server.url));
    await listed.fetch(byName(server.url));

    expect(server.posts).toHaveLength(3);
    await saw(proxy, tunnelTo(byName(server.url)));
  });

  test("each of the proxy's failures is named, without its address or its password", async () => {
    const [down, forbidden] = [`http://127.0.0.1:${await freePort()}`, `http://127.0.0.1:${await freePort()}`];
    const rude = (await deadEnd('hangs up')).address.replace('tcp', 'http');
    await allowing(down);

    const cases = [
      [VALIJA_PROXY_URL, down, /^unreachable: The proxy could not connect/],
      [VALIJA_PROXY_URL, forbidden, /^proxy_refused: .*403.*CONNECT to 127.0.0.1 on port \d+.*VALIJA_NO_PROXY/],
      [`http://127.0.0.1:${port}`, down, /^proxy_login: .*407.*VALIJA_PROXY_URL/],
      [`http://valija:s3cret@127.0.0.1:${port}`, down, /^proxy_login/],
      [forbidden, down, /^proxy_unreachable: [^\d]*ECONNREFUSED[^\d]*$/],
      [rude, down, /^proxy_unreachable: .*no HTTP proxy/],
    ];

    for (const [proxyUrl, url, expected] of cases) {
      const failure = await failureOf(proxied({ VALIJA_PROXY_URL: proxyUrl }).fetch(url));

      expect(failure).toMatch(expected);
      expect(failure).not.toMatch(new RegExp(`s3cret|${port}`));
    }
  });

  test('a webhook is called, and an attempt says when the proxy is down', async () => {
    const api = await site.tenant();
    const hook = await webhook(api);
    const url = `${await withTls(new URL(hook.url).port)}/hook`;
    await api.patch(`/v1/webhooks/${hook.id}`, { url });

    const attempt = async (count) => {
      await api.post(`/v1/webhooks/${hook.id}/test`);
      await expect.poll(() => api.all(`/v1/webhooks/${hook.id}/attempts`)).toHaveLength(count);

      return (await api.all(`/v1/webhooks/${hook.id}/attempts`))[0];
    };

    expect(proxyFailureIn((await attempt(1)).error)).toBe('proxy_unreachable');

    const proxy = await allowing(url);
    expect(await attempt(2)).toMatchObject({ outcome: 'succeeded', statusCode: 204 });
    await saw(proxy, `CONNECT 127.0.0.1:${new URL(url).port}`);
  });

  test('an AS2 document waits while the proxy refuses its port, and then goes once', async () => {
    const company = await as2Company(site);
    const partner = await as2Partner(company);
    const strict = await allowing();
    const lastStep = async () => (await company.api.post(`${partner.path}/test`)).steps.at(-1);

    const document = await partner.queue(randomBytes(300_000));
    await becomes(company, document, { status: 'queued', lastError: { code: 'proxy_refused' } });
    expect(await lastStep()).toMatchObject({ kind: 'dial', code: 'proxy_refused' });

    await strict.stop();
    const proxy = await allowing(partner.url);
    await becomes(company, document, { status: 'delivered', proof: 'mdn' });

    expect(partner.posts).toHaveLength(1);
    await saw(proxy, tunnelTo(partner.url));
    expect(site.main.output).not.toMatch(/s3cret|dmFsaWph/);
  });

  test('a mail account gets its token', async () => {
    const tokens = await TokenServer.start();
    onTestFinished(() => tokens.stop());

    const server = { host: 'localhost', port, security: 'tls', username: 'ana', credentials: tokens.credentials() };
    const account = new MailAccount(server, { outbound: proxied() });
    expect(await failureOf(account.prepare())).toMatch(/^proxy_unreachable: The token server could not be asked/);

    const proxy = await allowing(tokens.origin);
    expect((await account.prepare()).secret).toEqual({ accessToken: expect.any(String) });
    await saw(proxy, tunnelTo(tokens.origin));
  });

  test("discovery keeps both certificates, and announces nothing that would become the proxy's address", async () => {
    const identity = await generateIdentity();
    const pinned = await discoveryStandIn((response) => response.end('{"addresses":[],"relays":[]}'));
    const callers = [];
    const certified = createHttpsServer(
      { ...keys, requestCert: true, rejectUnauthorized: false },
      (request, response) => {
        callers.push(deviceIdOfCertificate(request.socket.getPeerCertificate().raw));
        response.end();
      },
    );
    const certifiedUrl = `https://localhost:${await listen(certified)}/`;
    const proxy = await allowing(pinned.url, certifiedUrl);
    const https = proxied({ VALIJA_WEBHOOK_ALLOW: '' }).httpsAccess;

    const announce = async (config) => {
      const network = await startNetwork(config, { https, listenPorts: [22000] });
      const results = await network.present(identity, { onLink: async () => undefined }).announceGlobally();
      await network.close();

      return results;
    };

    const advertise = ['tcp://gateway.example:443'];
    const wrongPin = `${pinned.unpinned}?id=${identity.deviceId}`;

    expect(await announce({ discoveryServers: [pinned.url, certifiedUrl, wrongPin], advertise })).toMatchObject([
      { error: null, addresses: advertise },
      { error: null },
      { error: expect.stringContaining("The server's Device ID is") },
    ]);
    expect(await announce({ discoveryServers: [pinned.url] })).toMatchObject([
      { error: expect.stringContaining("the proxy's address") },
    ]);
    expect(new Set([...callers, ...pinned.requests.map(({ caller }) => caller)])).toEqual(new Set([identity.deviceId]));
    expect(new Set(pinned.requests.map(({ body }) => body))).toEqual(
      new Set([JSON.stringify({ addresses: advertise })]),
    );

    const config = networkConfigOf('direct', { discoveryServers: [pinned.url], relays: [`dynamic+${pinned.url}`] });
    const check = async () => (await checkNetwork(identity, { config, https })).map(({ detail }) => detail);
    const both = (first, second = first) => [expect.stringContaining(first), expect.stringContaining(second)];

    expect(await check()).toEqual(both('It answers', 'lists no relay'));
    await proxy.stop();
    expect(await check()).toEqual(both('proxy cannot be reached'));
  });

  test("the manual's commands work", async () => {
    const [doctor, companies] = codeBlocks('docs/proxy.md', 'sh');
    const { api } = await site.company({ name: 'Ana SL' });
    const secured = await withTls(site.main.httpPort);

    // The doctor's made-up host is sent on to a closed port, so that no name server is asked for it.
    await startTinyproxy(files, port, [], ['ConnectPort 443', `Upstream http 127.0.0.1:${await freePort()}`]);

    const run = (commands, password = PROXY_PASSWORD) => {
      const script = `valija() { "${process.execPath}" "${MAIN}" "$@"; }\n${commands}`
        .replace('PASSWORD@proxy.firm.example:3128', `${password}@127.0.0.1:${port}`)
        .replace('/etc/valija/authorities.pem', VALIJA_CA_FILE)
        .replace('https://valija.firm.example', secured)
        .replace('vk_…', api.token);
      const own = { VALIJA_HTTP_ADDRESS: `127.0.0.1:${site.main.httpPort}`, VALIJA_ADMIN_TOKEN: site.operator.token };

      return new Promise((resolve) => {
        execFile('/bin/sh', ['-c', script], { env: own, cwd: files.directory }, (error, stdout, stderr) =>
          resolve(`${error?.code ?? 0} ${stdout}${stderr}`),
        );
      });
    };

    const outputs = await Promise.all([
      run(doctor),
      run(doctor, 'wrong-s3cret'),
      run(companies),
      run(companies.replace('companies', `upload ${files.write('note.pdf', '%PDF-1.4')} --company 'Ana SL'`)),
      run(companies.replace(/.*VALIJA_CA_FILE.*/, '')),
    ]);

    expect(outputs).toEqual([
      expect.stringMatching(/^0 [^]*Ask the proxy 127.0.0.1:\d+[^]*lets this gateway in/),
      expect.stringMatching(/^1 [^]*refuses its login/),
      expect.stringMatching(/^0 [^]*Ana SL/),
      expect.stringMatching(/^0 [^]*note.pdf/),
      expect.stringMatching(/^[^0] [^]*certificate[^]*VALIJA_CA_FILE/),
    ]);
    expect(outputs.join()).not.toContain('s3cret');
  });
});
