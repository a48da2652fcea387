import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { ValijaProcess } from '../../test/support/valija-process.js';
import type { Bench } from '../bench.js';
import { openDatabase, type Database } from '../system/database.js';
import type { ProcessGroup } from '../system/usage.js';

const REQUEST_TIMEOUT_MS = 60_000;
const COMPLAINT = /"level":"?(40|50|60|warn|error|fatal)/;
const SHOWN_COMPLAINTS = 5;

/** One built `valija serve` with its embedded Postgres and one tenant. */
export interface Gateway extends Database {
  origin: string;
  peerPort: number;
  tenantId: string;
  apiKey: string;
  valija: ValijaProcess;
  node: ProcessGroup;
  postgres: ProcessGroup;
  get<Answer>(route: string): Promise<Answer>;
  post<Answer>(route: string, body: object): Promise<Answer>;
  put<Answer>(route: string, body: object): Promise<Answer>;
}

export async function startGateway(
  bench: Bench,
  contender: string,
  side: 'sender' | 'receiver',
  nodeFlags: string[] = [],
): Promise<Gateway> {
  const dataDir = await bench.teardown.temporaryDirectory();
  const adminToken = randomBytes(24).toString('hex');
  const label = `${bench.scenario} ${contender} ${side}`;

  const valija = await ValijaProcess.create(
    { VALIJA_DATA_DIR: dataDir, VALIJA_ADMIN_TOKEN: adminToken, VALIJA_WEBHOOK_ALLOW: '127.0.0.1/32' },
    { cwd: dataDir, nodeFlags: [...nodeFlags, ...profilingFlags(bench, label)] },
  );
  bench.teardown.add(() => stop(bench, valija, label));
  await valija.start();

  const origin = valija.url;
  const database = await openDatabase(bench, await embeddedUrl(dataDir));
  const tenant = await call<{ id: string; apiKey: string }>(`${origin}/v1/tenants`, adminToken, { name: side });

  return {
    ...database,
    origin,
    peerPort: valija.peerPort,
    tenantId: tenant.id,
    apiKey: tenant.apiKey,
    valija,
    node: { name: side, pid: Number(valija.pid), withChildren: false },
    postgres: { name: `${side} Postgres`, pid: database.postmasterPid, withChildren: true },
    get: (route) => call(origin + route, tenant.apiKey),
    post: (route, body) => call(origin + route, tenant.apiKey, body),
    put: (route, body) => call(origin + route, tenant.apiKey, body, 'PUT'),
  };
}

function profilingFlags({ options: { profileDirectory } }: Bench, label: string): string[] {
  if (profileDirectory === undefined) return [];

  const name = label.toLowerCase().replaceAll(',', '').replace(/\W+/g, '-');

  return ['--cpu-prof', `--cpu-prof-dir=${profileDirectory}`, `--cpu-prof-name=${name}.cpuprofile`];
}

async function embeddedUrl(dataDir: string): Promise<string> {
  const password = await readFile(path.join(dataDir, 'postgres-password'), 'utf8');
  const [, , , port = ''] = (await readFile(path.join(dataDir, 'postgres', 'postmaster.pid'), 'utf8')).split('\n');

  return `postgresql://valija:${password.trim()}@127.0.0.1:${port}/postgres`;
}

/** Figures from a gateway that was complaining deserve doubt, so its warnings are passed on. */
async function stop({ progress }: Bench, valija: ValijaProcess, label: string): Promise<void> {
  const exitCode = await valija.stop();
  const complaints = valija.output.split('\n').filter((line) => COMPLAINT.test(line));

  if (complaints.length > 0) {
    progress(`${label} logged ${complaints.length} warnings:\n${complaints.slice(0, SHOWN_COMPLAINTS).join('\n')}`);
  }

  if (exitCode !== 0) throw new Error(`${label} ended with ${exitCode ?? 'a signal'}: ${valija.output.slice(-2000)}`);
}

async function call<Answer>(
  url: string,
  token: string,
  body?: object,
  method = body ? 'POST' : 'GET',
): Promise<Answer> {
  const response = await fetch(url, {
    method,
    headers: { authorization: `Bearer ${token}`, ...(body && { 'content-type': 'application/json' }) },
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(REQUEST_TIMEOUT_MS),
  });
  if (!response.ok) throw new Error(`${url} was answered with ${response.status}: ${await response.text()}`);

  return (await response.json()) as Answer;
}
