import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { describe, expect, onTestFinished, test } from 'vitest';
import { gateway } from './support/fixtures.js';
import { freePort } from './support/free-port.js';
import { codeBlocks } from './support/manual.js';
import { BRUNO, invite, peersOf } from './support/pairing.js';
import { hasCommand, requires } from './support/requires.js';
import { MAIN } from './support/valija-process.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const [starting, ...sending] = codeBlocks('README.md', 'sh');

describe.runIf(requires("the README's commands", hasCommand('curl') && hasCommand('bash'), 'curl or bash is missing'))(
  'the README',
  () => {
    test('starts a gateway, pairs it and sends two invoices', async () => {
      // The demo has a test of its own, and the third command is this run.
      const [start, ...others] = starting
        .trim()
        .split('\n')
        .map((line) => line.replace(/ +#.*/, ''));
      expect(others).toEqual(['npm run demo', 'npm test']);
      expect(JSON.parse(read('package.json')).scripts.demo).toBe('node examples/demo.js');

      const scratch = mkdtempSync(join(tmpdir(), 'valija-readme-'));
      const address = `127.0.0.1:${await freePort()}`;
      const env = {
        PATH: process.env.PATH,
        HOME: scratch,
        VALIJA_DATA_DIR: join(scratch, 'data'),
        VALIJA_HTTP_ADDRESS: address,
        VALIJA_LISTEN: 'none',
        npm_config_offline: 'true',
        npm_config_update_notifier: 'false',
        // What runs before `npm start` ran before `npm test` too, and must not rebuild under the other tests.
        npm_config_ignore_scripts: 'true',
      };

      const server = spawn('bash', ['-c', `exec ${start}`], { cwd: ROOT, env, detached: true });
      const closed = once(server, 'close');
      let output = '';
      for (const stream of [server.stdout, server.stderr]) stream.on('data', (chunk) => (output += chunk));

      onTestFinished(async () => {
        // As Ctrl-C does, to the whole group.
        process.kill(-server.pid, 'SIGINT');
        await closed;
        rmSync(scratch, { recursive: true });
      });

      const there = await gateway();
      await expect.poll(() => output).toContain('Save the API key now');
      const printed = (label) => new RegExp(`^ +${label} +(\\S+)`, 'm').exec(output)[1];
      const partner = await there.company(BRUNO);
      const { code } = await invite(partner, { addresses: [`tcp://127.0.0.1:${there.main.peerPort}`] });

      const exported = {
        VALIJA_API_KEY: printed('API key'),
        // Nobody uses the code that has this address, so it is never dialled.
        YOUR_HOST: 'valija.invalid',
        PARTNERS_CODE: code,
      };
      const script = sending.join('').replaceAll('127.0.0.1:8480', address);
      const { stdout } = await promisify(execFile)('bash', ['-euc', script], {
        cwd: ROOT,
        env: { ...env, ...exported },
      });

      expect(stdout).toMatch(/^Code +vi_[^]*^Paired with Bruno/m);
      expect(await peersOf(partner)).toMatchObject([{ deviceId: printed('Device ID') }]);
      const status = await promisify(execFile)(process.execPath, [MAIN, 'status', /doc_\w+/.exec(stdout)[0]], {
        env: { ...env, ...exported },
      });
      expect(status.stdout).toMatch(/F-2026 001 .* EUR +pending/);
      expect(await (await fetch(printed('Owner link'))).text()).toContain('<title>Valija');
      await expect
        .poll(() => partner.received())
        .toMatchObject([{ invoices: [{ format: 'facturae' }] }, { invoices: [{ format: 'ubl' }] }]);
    });
  },
);

test('every link between the pages leads to a file, and to a heading that it has', () => {
  const pages = [
    'README.md',
    'CONTRIBUTING.md',
    ...readdirSync(join(ROOT, 'docs'))
      .filter((name) => name.endsWith('.md'))
      .map((name) => `docs/${name}`),
  ];
  const anchorsOf = (page) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );

  const links = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\(([^):#]*)(?:#([^)]*))?\)/g)].map(([, file, anchor]) => ({
      page,
      anchor,
      target: file ? join(dirname(page), file) : page,
    })),
  );

  expect(links.length).toBeGreaterThan(pages.length);
  expect(
    links.filter(
      ({ target, anchor }) => !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor)),
    ),
  ).toEqual([]);
});
