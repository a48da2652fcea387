import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Valija } from 'valija/client';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** Starts `valija serve` in a directory of its own, and reads its address, keys and link from what it prints. */
export async function startGateway({ firm, company, settings = [], cleanups, signal }) {
  const directory = await mkdtemp(join(tmpdir(), 'valija-demo-'));
  const flags = [
    '--http-address',
    '127.0.0.1:0',
    '--listen',
    'tcp://127.0.0.1:0',
    '--webhook-allow',
    '127.0.0.1',
    ...settings,
  ];

  // The demo must not pick up the settings of a real gateway.
  const inherited = Object.entries(process.env).filter(([name]) => !/^(VALIJA_|DATABASE_URL|REDIS_URL)/.test(name));
  const child = spawn(process.execPath, [MAIN, 'serve', '--data-dir', directory, '--log-level', 'warn', ...flags], {
    cwd: directory,
    env: Object.fromEntries(inherited),
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');

  cleanups.push(async () => {
    child.kill();
    await exited;
    await rm(directory, { recursive: true, force: true });
  });

  const [banner] = await Promise.race([once(child.stdout, 'data'), exited]);
  const printed = (label) => new RegExp(`^ +${label} +(\\S+)`, 'm').exec(banner)?.[1];
  if (!printed('API key')) throw new Error('A gateway did not start.');

  const url = printed('API');

  // Ctrl-C also ends whatever request is under way.
  const interruptible = (target, init) => fetch(target, { ...init, signal: AbortSignal.any([init.signal, signal]) });
  const clientFor = (apiKey) => new Valija({ url, apiKey, fetch: interruptible, retries: 0 });

  const api = clientFor(printed('API key'));
  const [{ id }] = (await api.call('listCompanies')).data;
  await api.call('changeOwnTenant', { body: { name: firm } });

  return {
    url,
    api,
    clientFor,
    address: printed('Peers call'),
    apiKey: printed('API key'),
    adminToken: printed('Admin token'),
    ownerLink: printed('Owner link'),
    company: await api.call('changeCompany', { params: { id }, body: company }),
  };
}

/** Makes one party's company trust the other's. Without an address it waits to be called. */
export function trust(own, other, address) {
  const { deviceId, name, taxId } = other.company;
  const body = { deviceId, name, taxId, addresses: address && [address] };

  return own.api.call('createPeer', { params: { id: own.company.id }, body });
}
