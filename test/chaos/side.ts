import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { backUp } from '../../src/lifecycle/backup/back-up.js';
import { openBackup } from '../../src/lifecycle/backup/backup-file.js';
import { restore } from '../../src/lifecycle/backup/restore.js';
import { DEFAULT_TIMINGS } from '../../src/queue/timings.js';
import { inspectDatabase } from '../../src/store/connection/database.js';
import type { Api } from '../support/api.js';
import { query } from '../support/database.js';
import { Deployment, type Company } from '../support/deployment.js';
import { MachineClock } from '../support/machine-clock.js';
import { startPostgres, type PostgresServer } from '../support/postgres-server.js';
import { listChildren } from '../support/processes.js';
import { startRedis, type RedisServer } from '../support/redis-server.js';
import { TcpProxy } from '../support/tcp-proxy.js';
import { SHORT_LIVED_FLAGS, ValijaProcess } from '../support/valija-process.js';
import { RELAY_TIMERS, type Internet } from './internet.js';
import type { Part } from './parts.js';
import { allFinished } from './waiting.js';

export const BACKENDS = ['redis', 'postgres'] as const;
export const SIDE_NAMES = ['east', 'west'] as const;

export type Backend = (typeof BACKENDS)[number];
export type SideName = (typeof SIDE_NAMES)[number];

export const ACK_SECONDS = 4;

/** The east is the default deployment, in which every short cut applies. In the west, lanes move between workers. */
const ROLES: Record<SideName, string[]> = { east: ['all'], west: ['gateway', 'worker', 'worker'] };

export interface SideOptions {
  backend: Backend;
  /** Divides every timer of the gateways and the duration of every fault. */
  speed: 1 | 2;
  /** Another build's entry point. */
  main?: string;
  /** Makes the west one process too, and leaves AS2 out, for a run that needs neither a second worker nor that channel. */
  isMinimal?: boolean;
  parts?: readonly Part[];
}

/** A long run sends more than a tenant may by default. */
const MAILS_PER_HOUR = 1_000_000;

const COMPANIES_PER_TENANT = [2, 1];
const ALARMING_LINE = /"level":[56]0|^\(node:\d+\) .*Warning/;

export interface Tenant {
  name: string;
  api: Api;
}

/** One deployment, with the servers behind it and the proxies through which the other reaches it. */
export class Side {
  readonly tenants: Tenant[] = [];
  readonly companies: { name: string; company: Company }[] = [];
  /** The clock of its Postgres and of its processes. */
  clock!: MachineClock;
  postgres!: PostgresServer;
  redis: RedisServer | undefined;
  /** In front of the workers' zcatp2p ports. */
  proxy!: TcpProxy;
  /** In front of the gateway's HTTP port, for AS2 messages, asynchronous MDNs and uploads. */
  httpProxy!: TcpProxy;
  /** The process that serves the API. It may be a worker too. */
  gateway!: ValijaProcess;
  workers: ValijaProcess[] = [];
  /** Uses the admin token. */
  operator!: Api;
  readersKilled = 0;
  hasSteppedClock = false;

  private backupDirectory: string | undefined;
  private readonly names = new Map<ValijaProcess, string>();
  private readonly meantToRun = new Set<ValijaProcess>();

  constructor(readonly name: SideName) {}

  get databaseUrl(): string {
    return this.gateway.env.DATABASE_URL!;
  }

  /** With an `internet`, its processes run on a host there. */
  async start({ backend, speed, main, isMinimal }: SideOptions, internet?: Internet): Promise<void> {
    this.clock = await MachineClock.create();
    this.postgres = await startPostgres({ clock: this.clock });
    this.redis = backend === 'redis' ? await startRedis() : undefined;

    this.httpProxy = await TcpProxy.start();

    const settings = {
      VALIJA_PARTNER_URL: `http://127.0.0.1:${this.httpProxy.port}`,
      VALIJA_ACK_SECONDS: String(ACK_SECONDS / speed),
      VALIJA_WEBHOOK_RETRY_SECONDS: '1,1,1,2,2,2,5,5,5',
      VALIJA_MAX_MAILS_PER_HOUR: String(MAILS_PER_HOUR),
      VALIJA_RELAYS: internet?.relay.url,
      REDIS_URL: this.redis?.url,
    };
    const timings = Object.fromEntries(Object.entries(DEFAULT_TIMINGS).map(([name, ms]) => [name, ms / speed]));
    const deployment = new Deployment(await this.postgres.createDatabase(), settings, (env) =>
      ValijaProcess.create(env, {
        main,
        timings,
        nodeFlags: speed === 1 ? [] : SHORT_LIVED_FLAGS,
        networkTimers: internet && RELAY_TIMERS,
        prefix: [...(internet?.prefixOf(this.name) ?? []), this.clock.launcher],
      }),
    );

    for (const [index, role] of ROLES[isMinimal ? 'east' : this.name].entries()) {
      const added = await deployment.prepare(role);

      this.names.set(added, `${this.name}-${index + 1}-${role}`);
      if (role !== 'gateway') this.workers.push(added);
    }

    this.gateway = deployment.main;
    this.operator = deployment.operator;
    this.httpProxy.targetPorts = [this.gateway.httpPort];
    this.proxy = await TcpProxy.start(...this.workers.map(({ peerPort }) => peerPort));

    internet?.shareLoopback(
      this.name,
      deployment.processes.flatMap(({ httpPort, peerPort }) => [httpPort, peerPort]),
    );

    await allFinished(deployment.processes.map((each) => this.startProcess(each)));
    await this.addTenants(deployment);
  }

  /** Also after a start that failed half way. */
  async stop(): Promise<void> {
    this.proxy?.close();
    this.httpProxy?.close();

    await this.killProcesses();
    await allFinished([this.redis?.stop(), this.postgres?.stop()]);
    await this.clock?.remove();
    if (this.backupDirectory !== undefined) await rm(this.backupDirectory, { recursive: true });
  }

  /** As `valija backup` does, while everything runs. */
  async backUp(): Promise<void> {
    this.backupDirectory ??= await mkdtemp(path.join(tmpdir(), 'valija-chaos-'));

    await rm(this.backupPath, { force: true });
    await backUp(await inspectDatabase(this.databaseUrl), this.backupPath, 'chaos');
  }

  /** As `valija restore` does, into a new database. Starts the killed processes on that, with Redis as they left it. */
  async restore(): Promise<void> {
    // A long run has no room for the databases that it has lost.
    await query(this.postgres.url, `drop database ${new URL(this.databaseUrl).pathname.slice(1)} with (force)`);

    const databaseUrl = await this.postgres.createDatabase();
    const file = await openBackup(this.backupPath, Buffer.from(this.gateway.env.VALIJA_MASTER_KEY!, 'base64'));

    try {
      await restore(await inspectDatabase(databaseUrl), file);
    } finally {
      await file.close();
    }

    for (const { env } of this.names.keys()) env.DATABASE_URL = databaseUrl;
    await allFinished([...this.names.keys()].map((each) => this.startProcess(each)));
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

  /** The ids of the processes in which it is reading PDFs and large XML. */
  async readers(): Promise<number[]> {
    return (await Promise.all([...this.meantToRun].map(({ pid }) => listChildren(pid!)))).flat();
  }

  throwIfCrashed(): void {
    for (const each of this.meantToRun) {
      if (!each.isRunning) throw new Error(`${this.names.get(each)} exited by itself:\n${each.output.slice(-3000)}`);
    }
  }

  logs(): { name: string; output: string }[] {
    return [...this.names].map(([{ output }, name]) => ({ name, output }));
  }

  /** How often its processes have taken a short cut. test/support/serve-with-options.js prints each time. */
  countShortCut(name: string): number {
    return this.logs().reduce((sum, { output }) => sum + output.split(`short cut: ${name}\n`).length - 1, 0);
  }

  alarms(): string[] {
    return this.logs().flatMap(({ name, output }) =>
      output
        .split('\n')
        .filter((line) => ALARMING_LINE.test(line))
        .map((line) => `${name} logged ${line}`),
    );
  }

  private get backupPath(): string {
    return path.join(this.backupDirectory!, 'backup.zip');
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
