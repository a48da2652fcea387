import { readdir, readFile, rm, stat } from 'node:fs/promises';
import path from 'node:path';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { Api } from '../support/api.js';
import { Company } from '../support/deployment.js';
import { becomes, carry, webhook } from '../support/fixtures.js';
import { hasCommand, requires } from '../support/requires.js';
import { COMPOSE, copyProject, readServices, type Services } from './compose-file.js';
import { ComposeProcesses, VALIJA_SERVICES } from './compose-processes.js';
import { ROOT, run, scratchDirectory } from './programs.js';

const PROGRAMS = ['redis-server', 'redis-cli', 'prometheus', 'pg_isready', 'wget', 'openssl'];
const canRun = COMPOSE !== undefined && PROGRAMS.every(hasCommand);

interface Dashboard {
  panels: { targets: { expr: string }[] }[];
}

describe.runIf(requires('docker-compose.yml', canRun, `it needs Compose, ${PROGRAMS.join(', ')}`))('compose', () => {
  const directory = scratchDirectory();
  const envFile = path.join(directory, '.env');

  let services: Services;
  let site: ComposeProcesses;

  const apiOf = (name: string, token = services.gateway?.environment?.VALIJA_ADMIN_TOKEN): Api =>
    new Api(`http://${site.at(`${name}:8480`)}`, token);

  const metricsOf = async (name: string): Promise<string> =>
    String((await apiOf(name).attempt('GET', '/metrics')).bytes);

  const ask = async (expression: string): Promise<unknown[]> => {
    const prometheus = new Api(`http://${site.at('prometheus:9090')}`);

    return (await prometheus.get(`/api/v1/query?query=${encodeURIComponent(expression)}`)).data.result;
  };

  beforeAll(async () => {
    await copyProject(directory);
    await run(['ops/create-env.sh'], { cwd: directory });
    await run(['sh', '-c', 'echo VALIJA_WEBHOOK_ALLOW=127.0.0.1/32 >>.env'], { cwd: directory });
    await run(['sed', '-i', 's/^# VALIJA_BACKUP_/VALIJA_BACKUP_/', '.env'], { cwd: directory });

    services = await readServices(directory);
    site = await ComposeProcesses.create(services, directory);
    await site.start();
  });

  afterAll(() => site.stop());

  test('makes its secrets once, and has no default for them', async () => {
    const before = await readFile(envFile, 'utf8');

    await expect(run(['ops/create-env.sh'], { cwd: directory })).rejects.toThrow('exists');
    expect(await readFile(envFile, 'utf8')).toBe(before);
    expect((await stat(envFile)).mode & 0o777).toBe(0o600);

    await rm(envFile);
    await run(['cp', '.env.example', '.env'], { cwd: directory });
    await expect(readServices(directory)).rejects.toThrow('run ops/create-env.sh');

    const source = await readFile(path.join(ROOT, 'docker-compose.yml'), 'utf8');
    expect(source).not.toMatch(/\$\{\w+_(PASSWORD|KEY|TOKEN)(?!:\?)/);
  });

  test('publishes no database, keeps its data in a volume, and keeps the relay out of the public pool', () => {
    expect([services.postgres?.ports, services.redis?.ports]).toEqual([undefined, undefined]);
    expect(JSON.stringify(services.postgres?.volumes)).toContain('/var/lib/postgresql/data');
    expect(services.relay?.command).toContain('-pools=');
    expect(Object.keys(services).filter((name) => services[name]?.healthcheck === undefined)).toEqual([]);
  });

  test('passes its health checks, with a Redis that evicts nothing and wants its password', async () => {
    await Promise.all([...VALIJA_SERVICES, 'postgres', 'prometheus'].map((name) => site.checkHealth(name)));
    expect(await site.checkHealth('redis')).toContain('PONG');

    const url = `redis://${site.at('redis:6379')}`;
    const redis = new Redis(url, { password: services.redis?.environment?.REDISCLI_AUTH });
    const policy = await redis.config('GET', 'maxmemory-policy').finally(() => redis.disconnect());

    expect(policy).toEqual(['maxmemory-policy', 'noeviction']);
    await expect(run(['redis-cli', '-e', '-u', url, 'ping'])).rejects.toThrow('NOAUTH');
  });

  test('carries a document, and every role reports the deployment', async () => {
    const api = apiOf('gateway', (await apiOf('gateway').post('/v1/tenants', { name: 'Gestoría' })).apiKey);
    const addCompany = async (name: string): Promise<Company> => {
      const { id, deviceId } = await api.post('/v1/companies', { name });

      return new Company(api, id, deviceId);
    };

    const [sender, receiver, stranger] = [await addCompany('Ana'), await addCompany('Bruno'), await addCompany('Cruz')];
    const hook = await webhook(api, { events: ['document.received'] });
    hook.respond = (response) => response.writeHead(500).end();

    await receiver.trust(sender);
    await sender.trust(receiver, { addresses: [`tcp://${site.at('worker-2:22100')}`] });
    await carry(sender, receiver, 'an invoice');

    await sender.trust(stranger);
    await becomes(sender, await sender.send(stranger, 'refused'), { lastError: { code: expect.any(String) } });
    await expect.poll(() => metricsOf('gateway')).toContain('valija_webhooks{state="failing"} 1\n');

    for (const name of VALIJA_SERVICES) {
      const metrics = await metricsOf(name);

      expect(metrics).toContain('valija_workers 2\n');
      expect(metrics).toContain('valija_backlog_documents{state="queued"} 1\n');
      expect(metrics).toContain('valija_backlog_webhook_calls 1\n');
      expect(metrics).toContain('valija_webhooks{state="failing"} 1\n');
      expect(metrics).toContain('valija_delivery_duration_seconds_bucket{le="3600"} 1\n');
      expect(metrics).toMatch(/^valija_connected_peers\{transport="\w+"\} [1-9]/m);
      expect(metrics).toMatch(/^valija_oldest_queued_document_age_seconds (?!0$)/m);
      expect(metrics).not.toMatch(/(doc|com|ten)_[0-9a-z]{12}/i);
    }

    expect(await metricsOf('gateway')).toContain('{method="POST",route="/v1/documents",status="2xx"} 2\n');
  });

  test('backs up into a volume that both workers have, and the gateway reports it', async () => {
    await expect.poll(() => metricsOf('gateway')).toContain('valija_backup_state{state="fresh"} 1\n');
    expect(await readdir(path.join(directory, 'valija'))).toHaveLength(1);

    for (const name of ['worker-1', 'worker-2'])
      expect(JSON.stringify(services[name]?.volumes)).toContain(services[name]?.environment?.VALIJA_BACKUP_DIR);
  });

  test('has every metric that the dashboard, the alerts and the manual name', async () => {
    const read = (file: string): Promise<string> => readFile(path.join(ROOT, file), 'utf8');
    const { panels } = JSON.parse(await read('ops/grafana/dashboards/valija.json')) as Dashboard;
    const { groups } = parse(await read('ops/prometheus/alerts.yml')) as { groups: { rules: { expr: string }[] }[] };

    const queries = panels.flatMap(({ targets }) =>
      targets.map(({ expr }) => expr.replaceAll('$__rate_interval', '1m')),
    );
    const alerts = groups.flatMap(({ rules }) => rules.map(({ expr }) => expr));
    const served = (await Promise.all(VALIJA_SERVICES.map(metricsOf))).join('');

    const namesIn = (text: string, pattern: RegExp): string[] => [...new Set(text.match(pattern))].sort();
    const used = namesIn([...queries, ...alerts].join(' '), /\b(valija|process|nodejs)_\w+/g);

    expect(namesIn(served, /^\w+/gm)).toEqual(expect.arrayContaining(used));
    expect(namesIn(await read('docs/operations.md'), /\bvalija_\w+/g)).toEqual(
      namesIn(served, /(?<=TYPE )valija_\w+/g),
    );

    await expect.poll(() => ask('up{job="valija"} == 1')).toHaveLength(VALIJA_SERVICES.length);
    for (const query of queries) await expect.poll(() => ask(query), { message: query }).not.toEqual([]);
  });

  test('stops its workers cleanly, and without Postgres is unhealthy but still gives metrics', async () => {
    expect(await site.servers.get('worker-1')?.stop()).toBe(0);
    expect(await site.servers.get('worker-2')?.stop()).toBe(0);
    await site.stopDatabase();

    const [metrics] = await Promise.all([
      metricsOf('gateway'),
      expect(site.checkHealth('gateway')).rejects.toThrow('Command failed'),
      expect(site.checkHealth('postgres')).rejects.toThrow('no response'),
    ]);

    expect(metrics).toContain('valija_database_up 0\n');
    expect(metrics).not.toMatch(/^valija_(workers|backlog)/m);
  });
});
