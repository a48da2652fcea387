import type { Api } from '../support/api.js';
import { Deployment, type Company } from '../support/deployment.js';
import { startPostgres, type PostgresServer } from '../support/postgres-server.js';
import { startRedis, type RedisServer } from '../support/redis-server.js';
import { TcpProxy } from '../support/tcp-proxy.js';
import type { ProcessOptions, ValijaProcess } from '../support/valija-process.js';
import { allFinished } from './waiting.js';

export const BACKENDS = ['redis', 'postgres'] as const;
export const SIDE_NAMES = ['east', 'west'] as const;

export type Backend = (typeof BACKENDS)[number];
export type SideName = (typeof SIDE_NAMES)[number];

export const ACK_SECONDS = 3;

const SETTINGS = {
  VALIJA_ACK_SECONDS: String(ACK_SECONDS),
  VALIJA_WEBHOOK_RETRY_SECONDS: '1,1,1,2,2,2,5,5,5',
};

const COMPANIES_PER_TENANT = [2, 1];
const ALARMING_LINE = /"level":[56]0|^\(node:\d+\) .*Warning/;

export interface Tenant {
  name: string;
  api: Api;
}

/** One deployment, with the servers behind it and the proxy through which peers reach its workers. */
export class Side {
  readonly tenants: Tenant[] = [];
  readonly companies: { name: string; company: Company }[] = [];
  postgres!: PostgresServer;
  redis: RedisServer | undefined;
  proxy!: TcpProxy;
  gateway!: ValijaProcess;
  workers: ValijaProcess[] = [];

  private readonly names = new Map<ValijaProcess, string>();
  private readonly meantToRun = new Set<ValijaProcess>();

  constructor(readonly name: SideName) {}

  async start(backend: Backend, options: ProcessOptions): Promise<void> {
    this.postgres = await startPostgres();
    this.redis = backend === 'redis' ? await startRedis() : undefined;

    const settings = { ...SETTINGS, REDIS_URL: this.redis?.url };
    const deployment = new Deployment(await this.postgres.createDatabase(), settings, options);

    this.gateway = await deployment.prepare('gateway');
    this.workers = [await deployment.prepare('worker'), await deployment.prepare('worker')];
    this.proxy = await TcpProxy.start(...this.workers.map(({ peerPort }) => peerPort));

    this.names.set(this.gateway, `${this.name}-gateway`);
    this.workers.forEach((worker, index) => this.names.set(worker, `${this.name}-worker-${index + 1}`));

    await allFinished(deployment.processes.map((each) => this.startProcess(each)));
    await this.addTenants(deployment);
  }

  /** Also after a start that failed half way. */
  async stop(): Promise<void> {
    this.proxy?.close();

    await this.killProcesses();
    await allFinished([this.redis?.stop(), this.postgres?.stop()]);
  }

  async startProcess(target: ValijaProcess): Promise<void> {
    await target.start();
    this.meantToRun.add(target);
  }

  async killProcess(target: ValijaProcess): Promise<void> {
    this.meantToRun.delete(target);
    await target.kill();
  }

  killProcesses(): Promise<void> {
    return allFinished([...this.names.keys()].map((each) => this.killProcess(each)));
  }

  /** Lanes stay with the worker that survived, so one chosen blindly would often be idle. */
  async busiestWorker(): Promise<ValijaProcess> {
    const sessions = await Promise.all(this.workers.map((worker) => worker.metric('valija_sessions')));

    return this.workers[sessions.indexOf(Math.max(...sessions))]!;
  }

  throwIfCrashed(): void {
    for (const each of this.meantToRun) {
      if (!each.isRunning) throw new Error(`${this.names.get(each)} exited by itself:\n${each.output.slice(-3000)}`);
    }
  }

  logs(): { name: string; output: string }[] {
    return [...this.names].map(([{ output }, name]) => ({ name, output }));
  }

  alarms(): string[] {
    return this.logs().flatMap(({ name, output }) =>
      output
        .split('\n')
        .filter((line) => ALARMING_LINE.test(line))
        .map((line) => `${name} logged ${line}`),
    );
  }

  private async addTenants(deployment: Deployment): Promise<void> {
    for (const companyCount of COMPANIES_PER_TENANT) {
      const tenantName = `${this.name} tenant ${this.tenants.length + 1}`;
      const api = await deployment.tenant(tenantName);
      this.tenants.push({ name: tenantName, api });

      for (let added = 0; added < companyCount; added++) {
        const name = `${this.name} ${this.companies.length + 1}`;
        this.companies.push({ name, company: await deployment.company({ name }, api) });
      }
    }
  }
}
