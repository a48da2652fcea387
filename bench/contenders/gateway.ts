import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { ValijaProcess } from '../../test/support/valija-process.js';
import type { Environment } from '../../test/support/valija.js';
import type { Bench } from '../bench.js';
import { openDatabase, type Database } from '../system/database.js';
import type { ProcessGroup } from '../system/usage.js';
import { buildRelease } from './release.js';

const REQUEST_TIMEOUT_MS = 60_000;
const COMPLAINT = /"level":"?(40|50|60|warn|error|fatal)/;
const SHOWN_COMPLAINTS = 5;

export type Side = 'sender' | 'receiver';

/** One built `valija serve` with its Postgres and one tenant. */
export interface Gateway extends Database {
  origin: string;
  peerPort: number;
  tenantId: string;
  apiKey: string;
  isRelease: boolean;
  valija: ValijaProcess;
  node: ProcessGroup;
  /** The child processes that read PDFs and large invoices. */
  readers: ProcessGroup;
  postgres: ProcessGroup;
  get<Answer>(route: string): Promise<Answer>;
  post<Answer>(route: string, body: object): Promise<Answer>;
  put<Answer>(route: string, body: object): Promise<Answer>;
  patch<Answer>(route: string, body: object): Promise<Answer>;
}

export interface GatewayOptions {
  nodeFlags?: string[];
  /** Runs the last release instead of this version. */
  isRelease?: boolean;
  /** Settings besides the defaults. Without `DATABASE_URL`, it has its embedded Postgres. */
  env?: Environment;
}

export async function startGateway(
  bench: Bench,
  contender: string,
  side: Side,
  options: GatewayOptions = {},
): Promise<Gateway> {
  const adminToken = options.env?.VALIJA_ADMIN_TOKEN ?? randomBytes(24).toString('hex');
  const env = {
    VALIJA_DATA_DIR: await bench.teardown.temporaryDirectory(),
    VALIJA_ADMIN_TOKEN: adminToken,
    VALIJA_WEBHOOK_ALLOW: '127.0.0.1/32',
    ...options.env,
  };

  const valija = await prepareProcess(bench, `${contender} ${side}`, { ...options, env });
  await valija.start();

  const { url: origin, peerPort } = valija;
  const { id, apiKey } = await call<{ id: string; apiKey: string }>(`${origin}/v1/tenants`, adminToken, { name: side });

  return {
    ...(await attach(bench, valija, side)),
    origin,
    peerPort,
    tenantId: id,
    apiKey,
    isRelease: options.isRelease ?? false,
    get: (route) => call(origin + route, apiKey),
    post: (route, body) => call(origin + route, apiKey, body),
    put: (route, body) => call(origin + route, apiKey, body, 'PUT'),
    patch: (route, body) => call(origin + route, apiKey, body, 'PATCH'),
  };
}

/** A `valija serve` that has not been started. The teardown stops it. */
export async function prepareProcess(
  bench: Bench,
  name: string,
  { env = {}, nodeFlags = [], isRelease }: GatewayOptions,
): Promise<ValijaProcess> {
  const label = `${bench.scenario} ${name}`;

  const valija = await ValijaProcess.create(env, {
    main: isRelease ? await buildRelease(bench) : undefined,
    cwd: env.VALIJA_DATA_DIR,
    nodeFlags: [...nodeFlags, ...profilingFlags(bench, label)],
  });
  bench.teardown.add(() => stop(bench, valija, label));

  return valija;
}

/** The parts of a gateway that change when it starts again. */
export async function attach(
  bench: Bench,
  valija: ValijaProcess,
  side: string,
): Promise<Database & Pick<Gateway, 'valija' | 'node' | 'readers' | 'postgres'>> {
  const { DATABASE_URL: url, VALIJA_DATA_DIR: dataDir = '' } = valija.env;
  const database = await openDatabase(bench, url ?? (await embeddedUrl(dataDir)));
  const pid = Number(valija.pid);

  return {
    ...database,
    valija,
    node: { name: side, pid, withChildren: false },
    readers: { name: `${side} readers`, pid, withChildren: true, onlyChildrenBeside: database.postmasterPid },
    postgres: { name: `${side} Postgres`, pid: database.postmasterPid, withChildren: true },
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
  if (valija.pid === undefined) return;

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
