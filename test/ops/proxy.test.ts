import { randomBytes } from 'node:crypto';
import { Agent, request, type Dispatcher } from 'undici';
import { describe, expect, onTestFinished, test } from 'vitest';
import { gateway, plainPeer } from '../support/fixtures.js';
import { freePort } from '../support/free-port.js';
import { hasCommand, requires } from '../support/requires.js';
import { startNginx } from './nginx.js';
import { scratchDirectory } from './programs.js';

const directory = scratchDirectory();

describe.runIf(requires('the proxy', ['nginx', 'openssl'].every(hasCommand), 'it needs nginx and openssl'))(
  'nginx',
  () => {
    test("passes large documents, the dashboard and the client's address, but not the metrics", async () => {
      const port = await freePort();
      const url = `https://127.0.0.1:${port}`;
      const site = await gateway({ VALIJA_PUBLIC_URL: url, VALIJA_TRUSTED_PROXIES: '127.0.0.1/32' });

      const nginx = await startNginx(directory, port, site.main.httpPort);
      onTestFinished(async () => void (await nginx.stop()));

      // From an address of its own, so that the client can be told from the proxy.
      const dispatcher = new Agent({
        localAddress: '127.0.0.2',
        connect: { ca: nginx.certificate },
      });
      onTestFinished(() => dispatcher.destroy());

      const company = await site.company();
      const call = (
        route: string,
        body?: Buffer | string,
        token = company.api.token,
      ): Promise<Dispatcher.ResponseData> =>
        request(url + route, {
          dispatcher,
          method: body === undefined ? 'GET' : 'POST',
          body,
          headers: { authorization: `Bearer ${token}`, 'x-forwarded-for': '192.0.2.1' },
        });

      const { deviceId } = plainPeer();
      await (await call(`/v1/companies/${company.id}/peers`, JSON.stringify({ deviceId }))).body.dump();
      expect((await company.api.get('/v1/audit-log')).data).toContainEqual(
        expect.objectContaining({ ip: '127.0.0.2' }),
      );

      const document = randomBytes(3_000_000);
      const accepted = await call(`/v1/documents?to=${deviceId}`, document);
      const content = await call(`${String(accepted.headers.location)}/content`);

      expect(accepted.statusCode).toBe(202);
      expect(document.equals(await content.body.bytes())).toBe(true);
      expect(await (await call('/')).body.text()).toContain('/assets/');
      expect((await call('/metrics', undefined, site.env.VALIJA_ADMIN_TOKEN)).statusCode).toBe(404);
    });
  },
);
