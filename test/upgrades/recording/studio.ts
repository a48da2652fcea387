// The gateway that is being recorded, and what has been kept of it so far.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { Api } from '../../support/api.js';
import { Deployment } from '../../support/deployment.js';
import { startPostgres, type PostgresServer } from '../../support/postgres-server.js';
import { TEST_TIMINGS } from '../../support/timings.js';
import { ValijaProcess } from '../../support/valija-process.js';
import { lasting, TIMELESS } from './lasting.js';

const TIMINGS = { ...TEST_TIMINGS, expiryMs: 250, cleanupMs: 1000, firstConnectMs: 200, answerMs: 1000 };
const WAIT = { tries: 600, pauseMs: 50 };

/** Resolves to the first truthy value that `look` gives. */
export async function until(look) {
  for (let tries = 0; tries < WAIT.tries; tries++) {
    const found = await look();
    if (found) return found;

    await delay(WAIT.pauseMs);
  }

  throw new Error(`It never came to pass: ${look}`);
}

export function delivered(api: Api, { id }: { id: string }) {
  return until(async () => (await api.document(id)).status === 'delivered');
}

export class Studio {
  site!: Deployment<ValijaProcess>;
  readonly scratch = mkdtempSync(join(tmpdir(), 'valija-recording-'));
  /** The release's files, by name. */
  readonly files = new Map<string, Buffer | string>();
  /** Becomes stored.json. `answers` are those of the first tenant, and `firmAnswers` those of the firm. */
  readonly stored = { secrets: {}, landmarks: {}, answers: {}, firmAnswers: {} };

  #postgres!: PostgresServer;
  readonly #lastSteps: (() => Promise<unknown>)[] = [];
  readonly #readings: (() => Promise<unknown>)[] = [];
  readonly #cleanUps: (() => unknown)[] = [() => rmSync(this.scratch, { recursive: true })];

  async open(): Promise<Deployment> {
    this.#postgres = await startPostgres();
    this.onClose(() => this.#postgres.stop());

    this.site = await this.addGateway();
    this.stored.secrets.masterKey = this.site.env.VALIJA_MASTER_KEY;

    return this.site;
  }

  async addGateway(): Promise<Deployment<ValijaProcess>> {
    const site = new Deployment(await this.#postgres.createDatabase(), {}, (env) =>
      ValijaProcess.create(env, { timings: TIMINGS }),
    );
    this.onClose(() => site.discard());
    await site.add();

    return site;
  }

  async restart(changes = {}): Promise<void> {
    await this.site.main.stop();
    Object.assign(this.site.main.env, changes);
    await this.site.main.start();
  }

  /** Waits until every document has been carried and read, and every webhook that works has been called. */
  async drained(): Promise<void> {
    const waiting = 'select from outbox union all select from inbox union all select from webhook_calls';

    await until(async () => (await this.site.sql(waiting)).length === 0);
  }

  /** From here on only the API runs, so nothing changes by itself and no server is called. */
  async stopWork(): Promise<void> {
    await this.drained();
    await this.site.operator.patch('/v1/deployment', { sendingPaused: true });
    await this.restart({ VALIJA_ROLE: 'gateway' });
  }

  /** A step for when no worker runs any more, such as one that leaves work for the later version. */
  atEnd(step: () => Promise<unknown>): void {
    this.#lastSteps.push(step);
  }

  /** Keeps what these paths answer once everything has been done, apart from the members named in `without`. */
  keep(section: 'answers' | 'firmAnswers', reader: Api, paths: string[], without: string[] = []): void {
    for (const path of paths)
      this.#readings.push(async () => (this.stored[section][path] = lasting(await reader.get(path), without)));
  }

  async finish(): Promise<void> {
    for (const step of this.#lastSteps) await step();
    for (const statement of TIMELESS) await this.site.sql(statement);
    for (const read of this.#readings) await read();
  }

  onClose(cleanUp: () => unknown): void {
    this.#cleanUps.unshift(cleanUp);
  }

  async close(): Promise<void> {
    for (const cleanUp of this.#cleanUps) await cleanUp();
  }
}
