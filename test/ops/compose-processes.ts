import { mkdir, readFile, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { connectionUrl, openCluster } from '../../src/store/embedded/cluster.js';
import { startPostmaster } from '../../src/store/embedded/postmaster.js';
import { query } from '../support/database.js';
import { freePort } from '../support/free-port.js';
import { MAIN } from '../support/valija-process.js';
import type { Environment } from '../support/valija.js';
import type { Services } from './compose-file.js';
import { run, startServer, type Server } from './programs.js';

export const VALIJA_SERVICES = ['gateway', 'worker-1', 'worker-2'];

const ADDRESSES = [
  ...['postgres:5432', 'redis:6379', 'prometheus:9090'],
  ...['gateway:8480', 'worker-1:8480', 'worker-2:8480', 'worker-1:22000', 'worker-2:22100'],
];

/** The compose file's services as processes on loopback. Only addresses and paths differ from what it says. */
export class ComposeProcesses {
  readonly servers = new Map<string, Server>();

  private stopPostgres: (() => Promise<void>) | undefined;

  private constructor(
    private readonly services: Services,
    private readonly directory: string,
    private readonly ports: Map<string, number>,
  ) {}

  static async create(services: Services, directory: string): Promise<ComposeProcesses> {
    const ports = new Map<string, number>();
    for (const address of ADDRESSES) ports.set(address, await freePort());

    return new ComposeProcesses(services, directory, ports);
  }

  /** Where a container's port is here. */
  at(address: string): string {
    return `127.0.0.1:${this.portOf(address)}`;
  }

  async start(): Promise<void> {
    await Promise.all([this.startDatabase(), this.startRedis(), this.startPrometheus()]);
    await Promise.all(VALIJA_SERVICES.map((name) => this.startService(name, [MAIN], [], ' is ready.')));
  }

  async checkHealth(name: string): Promise<string> {
    const [, ...command] = this.services[name]?.healthcheck?.test ?? [];

    return run(this.translateAll(name, command), { env: this.environmentOf(name) });
  }

  async stopDatabase(): Promise<void> {
    await this.stopPostgres?.();
    this.stopPostgres = undefined;
  }

  async stop(): Promise<void> {
    for (const server of [...this.servers.values()].reverse()) await server.stop();
    await this.stopDatabase();
  }

  private portOf(address: string): number {
    const port = this.ports.get(address);
    if (port === undefined) throw new Error(`Nothing listens at ${address}`);

    return port;
  }

  private translate(name: string, text: string): string {
    const host = /\b(0\.0\.0\.0|127\.0\.0\.1|postgres|redis|gateway|worker-\d):(\d+)/g;

    return text
      .replaceAll(host, (_, named: string, port: string) => this.at(`${/^\d/.test(named) ? name : named}:${port}`))
      .replaceAll(/\/tmp\/|\/var\/backups\/|\/etc\/(?=prometheus)|(?<==)\/(?=prometheus$)/g, (prefix) =>
        path.join(this.directory, prefix === '/etc/' ? 'ops/' : '/'),
      );
  }

  private translateAll(name: string, texts: string[]): string[] {
    return texts.map((text) => this.translate(name, text));
  }

  private environmentOf(name: string): Environment {
    const entries = Object.entries(this.services[name]?.environment ?? {});

    // The public URL is a published port, which is the gateway's whoever names it.
    return Object.fromEntries(
      entries.map(([key, value]) => [key, this.translate(key === 'VALIJA_PUBLIC_URL' ? 'gateway' : name, value)]),
    );
  }

  private async startService(name: string, before: string[], after: string[], readyText: string): Promise<void> {
    const { entrypoint = [], command = [] } = this.services[name] ?? {};
    const words = [...before, ...this.translateAll(name, [...entrypoint, ...command]), ...after];
    const cwd = path.join(this.directory, `${name}-home`);

    await mkdir(cwd);
    this.servers.set(name, await startServer(words, readyText, { cwd, env: this.environmentOf(name) }));
  }

  private startRedis(): Promise<void> {
    const address = ['--bind', '127.0.0.1', '--port', String(this.portOf('redis:6379'))];

    return this.startService('redis', [], address, 'Ready to accept connections');
  }

  private async startPrometheus(): Promise<void> {
    const file = path.join(this.directory, 'ops/prometheus/prometheus.yml');
    const configuration = this.translate('prometheus', await readFile(file, 'utf8'));

    await writeFile(file, configuration.replace('scrape_interval: 15s', 'scrape_interval: 3s'));
    await this.startService('prometheus', [], [], 'Server is ready to receive web requests');
  }

  /** Does what the image's entry point does with its variables. The embedded cluster's user is `valija` too. */
  private async startDatabase(): Promise<void> {
    const { POSTGRES_USER: user, POSTGRES_PASSWORD: password, POSTGRES_DB: name } = this.environmentOf('postgres');
    const assignments = (this.services.postgres?.command ?? []).filter((word) => word.includes('='));
    const settings = Object.fromEntries(assignments.map((word) => word.split('='))) as Record<string, string>;

    const port = this.portOf('postgres:5432');
    const cluster = await openCluster(this.directory);
    const postmaster = await startPostmaster(cluster, { port, settings });
    this.stopPostgres = () => postmaster.stop();

    await query(connectionUrl(cluster, port), `create database ${name}`);
    await query(connectionUrl(cluster, port), `alter role ${user} password '${password}'`);
  }
}
