import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { cp, mkdir, readFile, symlink, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ROOT, run, scratchDirectory } from '../ops/programs.js';
import { Api } from '../support/api.js';
import { Company } from '../support/deployment.js';
import { carry } from '../support/fixtures.js';
import { requires } from '../support/requires.js';
import { ValijaProcess } from '../support/valija-process.js';

const INSTALL_TIMEOUT_MS = 900_000;
const NPM_INSTALL = ['npm', 'install', '--prefer-offline', '--no-audit', '--no-fund'];

const STRICT_CONSUMER = {
  compilerOptions: {
    target: 'ES2022',
    lib: ['ES2022'],
    module: 'NodeNext',
    strict: true,
    exactOptionalPropertyTypes: true,
    skipLibCheck: false,
    skipDefaultLibCheck: true,
    types: ['node'],
    typeRoots: [path.join(ROOT, 'node_modules/@types')],
  },
  files: ['from-tarball/consumer.ts', 'from-git/consumer.ts'],
};

interface Installation {
  /** A project in which `valija` can be imported. */
  project: string;
  gateway: ValijaProcess;
  company: Company;
}

const scratch = scratchDirectory();
const installations = new Map<string, Installation>();
const gateways: ValijaProcess[] = [];
const engineRequests: string[] = [];

async function createProject(name: string): Promise<string> {
  const project = path.join(scratch, name);

  await mkdir(path.join(project, 'node_modules'), { recursive: true });
  await writeFile(path.join(project, 'package.json'), '{ "type": "module" }');
  await cp(new URL('consumer.ts', import.meta.url), path.join(project, 'consumer.ts'));

  return project;
}

async function serve(project: string, bin: string): Promise<Installation> {
  const gateway = await ValijaProcess.create({ VALIJA_DATA_DIR: path.join(project, 'data') }, { main: bin });
  gateways.push(gateway);

  await run([bin, '--version'], { cwd: project });
  await gateway.start();

  const api = new Api(gateway.url, /API key +(\S+)/.exec(gateway.output)?.[1]);
  const [{ id, deviceId }] = (await api.get('/v1/companies')).data;

  return { project, gateway, company: new Company(api, id, deviceId) };
}

/** Globally and with no install scripts, which is the harder way. The build is the one that the other tests run. */
async function installTarball(): Promise<Installation> {
  const project = await createProject('from-tarball');
  const prefix = path.join(project, 'global');

  const packed = await run(['npm', 'pack', '--ignore-scripts', '--silent', '--pack-destination', project]);
  await run([...NPM_INSTALL, '--global', '--prefix', prefix, '--ignore-scripts', `./${packed.trim()}`], {
    cwd: project,
  });
  await symlink(path.join(prefix, 'lib/node_modules/valija'), path.join(project, 'node_modules/valija'));

  return serve(project, path.join(prefix, 'bin/valija'));
}

/** From a commit of the working tree, which npm has to build. */
async function installFromGit(): Promise<Installation> {
  const project = await createProject('from-git');
  const repository = path.join(scratch, 'valija.git');
  const git = [
    'git',
    '--git-dir',
    repository,
    '--work-tree',
    ROOT,
    '-c',
    'user.name=Test',
    '-c',
    'user.email=test@test',
  ];

  await run(['git', 'init', '--bare', repository]);
  await run([...git, 'add', '--all']);
  await run([...git, 'commit', '--no-gpg-sign', '--no-verify', '--message', 'The working tree']);

  const mirror = createServer((request, response) => {
    engineRequests.push(request.url ?? '');
    response.writeHead(404).end();
  });
  await once(mirror.listen(0, '127.0.0.1'), 'listening');

  // With an empty cache, because Prisma does not ask for an engine that it has.
  const env = {
    PRISMA_ENGINES_MIRROR: `http://127.0.0.1:${(mirror.address() as AddressInfo).port}`,
    XDG_CACHE_HOME: path.join(scratch, 'cache'),
  };
  await run([...NPM_INSTALL, `git+${pathToFileURL(repository).href}`], { cwd: project, env }).finally(() =>
    mirror.close(),
  );

  return serve(project, path.join(project, 'node_modules/.bin/valija'));
}

function installed(source: string): Installation {
  const installation = installations.get(source);
  if (installation === undefined) throw new Error(`Nothing was installed from ${source}`);

  return installation;
}

beforeAll(async () => {
  const [tarball, git] = await Promise.all([installTarball(), installFromGit()]);

  // Both in one run, since most of its time goes into checking Node's types.
  await writeFile(path.join(scratch, 'tsconfig.json'), JSON.stringify(STRICT_CONSUMER));
  await run([process.execPath, path.join(ROOT, 'node_modules/typescript/bin/tsc')], { cwd: scratch });

  installations.set('a tarball', tarball).set('a git URL', git);
  await tarball.company.trust(git.company, { addresses: [git.gateway.address] });
  await git.company.trust(tarball.company);
}, INSTALL_TIMEOUT_MS);

afterAll(() => Promise.all(gateways.map((gateway) => gateway.stop())));

test('the two installations exchange invoices, each with its embedded Postgres', async () => {
  const invoice = await readFile(path.join(ROOT, 'examples/invoices/F-2026-001.facturae.xml'));
  const [one, other] = [installed('a tarball').company, installed('a git URL').company];

  for (const [sender, receiver] of [[one, other] as const, [other, one] as const]) {
    const { received } = await carry(sender, receiver, invoice, { headers: { 'content-type': 'application/xml' } });

    expect(await receiver.api.content(received.id)).toEqual(invoice);
    expect(received.invoices).toHaveLength(1);
  }
});

describe.each(['a tarball', 'a git URL'])('installed from %s', (source) => {
  test('it serves the dashboard with its assets, and the description of the API', async () => {
    const browser = new Api(installed(source).gateway.url);
    const assets = String((await browser.request('GET', '/')).bytes).match(/\/assets\/[^"]+/g) ?? [];

    expect(assets).toContainEqual(expect.stringMatching(/\.js$/));
    for (const route of [...assets, '/docs']) expect((await browser.request('GET', route)).status, route).toBe(200);
  });

  test('valija/p2p and valija/client, compiled strictly, run', async () => {
    const { project: cwd, gateway, company } = installed(source);

    const printed = await run([process.execPath, 'consumer.js', gateway.url, company.api.token ?? ''], { cwd });

    expect(JSON.parse(printed)).toEqual({
      deviceId: expect.stringMatching(/^[A-Z2-7]{7}-/),
      statuses: ['delivered', 'received'],
    });
  });

  test("it has the licence and all that the README links to, and none of the build's tools", async () => {
    const modules = path.join(installed(source).project, 'node_modules');
    const has = (file: string): boolean => existsSync(path.join(modules, 'valija', file));
    const links = (await readFile(path.join(modules, 'valija/README.md'), 'utf8')).match(/(?<=\]\()[^):#]+(?=[)#])/g);

    expect(links).toContain('docs/settings.md');
    expect(['LICENSE', 'ops/valija.service', ...(links ?? [])].filter((file) => !has(file))).toEqual([]);

    const tools = ['prisma', 'typescript', 'vite', 'react'];
    expect(tools.filter((name) => has(`node_modules/${name}`) || existsSync(path.join(modules, name)))).toEqual([]);
  });
});

const canDenyScripts = spawnSync('npm', ['deny-scripts', '--help']).status === 0;

describe.runIf(requires("Prisma's engine", canDenyScripts, 'this npm does not know allowScripts'))('building', () => {
  test("does not ask for Prisma's engine", () => {
    expect(engineRequests).toEqual([]);
  });
});
