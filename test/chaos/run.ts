import { mkdir, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { inspect } from 'node:util';
import { Ledgers } from './ledgers.js';
import { Load } from './load.js';
import { keyOf, type Observations } from './observations.js';
import { Observer } from './observer.js';
import { reportOn, type FaultRecord, type Report } from './report.js';
import { describeFault, recipeOf, type Fault } from './schedule.js';
import type { Side, SideOptions } from './side.js';
import { Stage } from './stage.js';
import { allFinished, pause, type Patience } from './waiting.js';

/** Every wait ends after this long, plus an allowance for each document that it waits for. */
const LIMIT_MS = 60_000;
const LIMIT_PER_DOCUMENT_MS = 20;

const RELEASES_PER_FAULT = 10;
const STRIKE_POLL_MS = 2;
const DRAIN_POLL_MS = 250;
const CRASH_POLL_MS = 100;

export interface RunOptions extends SideOptions {
  seed: number;
  documents: number;
  schedule: Fault[];
  /** Receipts are compared for one document in so many, and for all that a restore could lose. By default for all. */
  receiptsEvery?: number;
  logDirectory?: string;
  signal?: AbortSignal;
  onProgress?: (line: string) => void;
}

/** Resolves when everything that it started has ended, also if it was aborted. */
export function runChaos(options: RunOptions): Promise<Report> {
  return new Run(options).perform();
}

class Run {
  private readonly startedAt = performance.now();
  private readonly stage = new Stage();
  private readonly ending = new AbortController();
  private readonly problems = new Set<string>();
  private readonly faults: FaultRecord[] = [];
  private readonly patience: Patience;
  private readonly load: Load;
  private readonly ledgers: Ledgers;
  private observers: Observer[] = [];

  constructor(private readonly options: RunOptions) {
    const signal = AbortSignal.any([this.ending.signal, ...(options.signal ? [options.signal] : [])]);

    this.patience = { signal, complain: (problem) => this.problems.add(problem) };
    this.load = new Load(options.seed, options.documents, this.stage.lanes, this.patience, this.fail);
    this.ledgers = new Ledgers(this.stage.lanes, this.patience);
  }

  async perform(): Promise<Report> {
    const crashWatch = setInterval(() => this.lookForCrashes(), CRASH_POLL_MS);
    let observations: Observations | undefined;

    try {
      await this.start();
      await this.inflictAll();
      observations = await this.observe();

      this.lookForCrashes();
      this.patience.signal.throwIfAborted();
    } catch (error) {
      // The first failure is the cause. What is thrown after it only follows from it.
      this.fail(error);
      this.problems.add(explain(this.patience.signal.reason));
    } finally {
      clearInterval(crashWatch);
      this.say('Cleaning up');
      await this.stop();
    }

    const { options, stage, load, faults, problems } = this;

    return reportOn({ ...options, stage, load, faults, problems, startedAt: this.startedAt }, observations);
  }

  private readonly fail = (error: unknown): void => this.ending.abort(error);

  private lookForCrashes(): void {
    try {
      for (const side of this.stage.sides) side.throwIfCrashed();
    } catch (error) {
      this.fail(error);
    }
  }

  private async start(): Promise<void> {
    this.say(`Starting two deployments, with BullMQ on ${this.options.backend}`);
    await this.stage.start(this.options);

    this.observers = this.stage.tenants.map((tenant) => new Observer(tenant, this.stage, this.patience));
    await allFinished(this.observers.map((observer) => observer.start(this.fail)));
  }

  private async stop(): Promise<void> {
    const { logDirectory } = this.options;
    this.ending.abort();

    const logs = this.stage.postOffice?.servers ? [{ name: 'mail', output: this.stage.postOffice.servers.log() }] : [];

    await this.stage.stop();
    for (const observer of this.observers) observer.close();

    if (logDirectory === undefined) return;

    await mkdir(logDirectory, { recursive: true });
    for (const { name, output } of [...logs, ...this.stage.sides.flatMap((side) => side.logs())]) {
      await writeFile(path.join(logDirectory, `${name}.log`), output);
    }
  }

  /** Each fault gets an equal share of the documents, so the load lasts exactly as long as the faults do. */
  private async inflictAll(): Promise<void> {
    const { documents, schedule } = this.options;
    const opening = Math.min(documents, this.stage.lanes.length);

    this.load.releaseUpTo(schedule.length === 0 ? documents : opening);
    await this.drain();
    await this.checkRelayed();

    for (const [index, fault] of schedule.entries()) {
      const record = await this.inflict(
        fault,
        opening + Math.round(((documents - opening) * (index + 1)) / schedule.length),
      );
      let outcome = 'the next follows at once';

      if (!schedule[index + 1]?.isHasty) {
        const endedAt = performance.now();
        await this.drain();

        record.recoveryMs = Math.round(performance.now() - endedAt);
        outcome = `drained ${(record.recoveryMs / 1000).toFixed(1)} s later`;
      }

      const accepted = `${this.load.sent.length}/${documents} accepted`;
      this.say(`Fault ${index + 1}/${schedule.length}: ${describeFault(fault)}; ${outcome}; ${accepted}`);
    }
  }

  /** A relay lane that had found a direct way would test nothing. */
  private async checkRelayed(): Promise<void> {
    for (const { name, from, peerId } of this.stage.lanes.filter(({ way }) => way === 'relay')) {
      await this.waitUntil(`${name} was still not relayed`, async () => {
        return (await from.api.get(`/v1/companies/${from.id}/peers/${peerId}`)).transport === 'relay';
      });
    }
  }

  /** Strikes in the middle of a burst, and spreads the rest of the fault's share over its duration. */
  private async inflict(fault: Fault, total: number): Promise<FaultRecord> {
    const { stage, load } = this;
    const side = stage.side(fault.side);
    const recipe = recipeOf(fault.kind);
    if (recipe.needsBackup) await this.backUpBefore(side, Math.floor((load.released + total) / 2));

    const worker = await this.bounded('Reading the metrics', 0, () => side.busiestWorker());

    const before = load.released;
    const lead = Math.floor((total - before) * fault.lead);
    const burstEnd = before + 2 * lead;

    // With one side quiet the burst is half as large, so its middle comes sooner.
    const strikeAt = before + (fault.quietSide ? lead / 2 : lead);

    load.setQuietSide(fault.quietSide);
    load.releaseUpTo(burstEnd);
    await this.bounded('Accepting documents', burstEnd - load.sent.length, () => this.accepted(strikeAt));

    const lasting = async (): Promise<void> => {
      for (let step = 1; step <= RELEASES_PER_FAULT; step++) {
        load.releaseUpTo(burstEnd + Math.round(((total - burstEnd) * step) / RELEASES_PER_FAULT));
        await pause(fault.durationMs / this.options.speed / RELEASES_PER_FAULT, this.patience.signal);
      }
    };

    const record = { ...fault, connections: stage.proxies.reduce((sum, { open }) => sum + open, 0) };
    this.faults.push(record);

    const waits = {
      lasting,
      wait: (durationMs: number) => pause(durationMs, this.patience.signal),
      accepted: () => this.accepted(load.released),
      drained: () => this.drain(),
      healed: () => this.waitUntil('Ledgers were still being healed', () => this.ledgers.areDecided()),
    };

    await this.bounded(describeFault(fault), load.released, () =>
      recipe.inflict({ stage, side, worker, load, ...waits }),
    );
    load.setQuietSide(undefined);

    return record;
  }

  /** The backup is taken at rest, so that it is known which events it has. Then the documents up to `total` are delivered. */
  private async backUpBefore(side: Side, total: number): Promise<void> {
    await this.waitForMail();
    await this.waitForWebhooks();
    await this.bounded('Backing up', this.load.released, () => side.backUp());

    this.load.noteBackup();
    this.load.releaseUpTo(total);
    await this.drain();
  }

  private async accepted(total: number): Promise<void> {
    while (this.load.sent.length < total) await pause(STRIKE_POLL_MS, this.patience.signal);
  }

  /** A mail's sender calls it delivered before its receiver has read it. */
  private async waitForMail(): Promise<void> {
    const { postOffice } = this.stage;

    if (postOffice) await this.waitUntil('Mail was still unread', () => postOffice.isAtRest());
  }

  private waitForWebhooks(): Promise<void> {
    const hasHeardAll = async (): Promise<boolean> =>
      (await Promise.all(this.observers.map((observer) => observer.hasHeardAll()))).every(Boolean);

    return this.waitUntil('Webhook calls were still missing', hasHeardAll);
  }

  /** When time is up the run goes on, and the checker says what is missing. */
  private async waitUntil(complaint: string, isDone: () => Promise<boolean>): Promise<void> {
    const deadline = performance.now() + LIMIT_MS;

    while (!(await this.bounded(complaint, 0, isDone))) {
      if (performance.now() > deadline) return void this.problems.add(`${complaint} after ${LIMIT_MS / 1000} s`);

      await pause(DRAIN_POLL_MS, this.patience.signal);
    }
  }

  /** Goes by the senders alone, so that a lost document is left for the checker to name. */
  private async drain(): Promise<void> {
    const { documents, schedule } = this.options;
    let obstacle = 'POSTs are not being accepted';

    const isDrained = async (): Promise<boolean> => {
      if (!this.load.isIdle) return false;

      const queued = (await Promise.all(this.observers.map((observer) => observer.newestQueued()))).find(Boolean);
      if (queued) obstacle = `${this.stage.mentionOf(queued).lane} waits with ${JSON.stringify(queued.lastError)}`;

      return queued === undefined;
    };

    const last = this.faults.at(-1);
    const describe = (): string => `Draining${last ? ` after ${describeFault(last)}` : ''} (${obstacle})`;

    await this.bounded(describe, documents / Math.max(1, schedule.length), async () => {
      while (!(await isDrained())) await pause(DRAIN_POLL_MS, this.patience.signal);
    });
  }

  private async observe(): Promise<Observations> {
    const { observers } = this;
    const { documents, receiptsEvery = 1 } = this.options;
    const skipped = new Set(
      this.load.sent.filter(({ restoredEnd }, index) => !restoredEnd && index % receiptsEvery > 0).map(keyOf),
    );

    await this.waitForMail();

    this.say('Having the ledgers compared');
    await this.bounded('Asking for comparisons', 0, () => this.ledgers.requestComparisons());
    await this.waitUntil('Ledgers were still being compared', () => this.ledgers.areDecided());

    this.say('Downloading what was received');
    await this.bounded('Downloading', documents, () => allFinished(observers.map((each) => each.readStore(skipped))));

    this.say('Waiting for the last webhook calls');
    await this.waitForWebhooks();

    this.say('Reading the event feeds again');
    const seen = await this.bounded('Reading the feeds', documents, () =>
      Promise.all(observers.map((each) => each.finish())),
    );

    return {
      sent: this.load.sent,
      outbound: seen.flatMap(({ outbound }) => outbound),
      inbound: seen.flatMap(({ inbound }) => inbound),
      webhooks: seen.flatMap(({ webhooks }) => webhooks),
      unverifiedWebhooks: seen.flatMap(({ unverifiedWebhooks }) => unverifiedWebhooks),
      feeds: seen.flatMap(({ feeds }) => feeds),
      ledgers: this.ledgers.seen,
      mails: (await this.stage.postOffice?.readMails()) ?? [],
      steppedLanes: this.stage.lanes.filter(({ side }) => side.hasSteppedClock).map(({ name }) => name),
    };
  }

  private async bounded<Result>(
    name: string | (() => string),
    documents: number,
    step: () => Promise<Result>,
  ): Promise<Result> {
    const limitMs = LIMIT_MS + documents * LIMIT_PER_DOCUMENT_MS;
    this.patience.signal.throwIfAborted();

    const timer = setTimeout(() => {
      this.fail(new Error(`${typeof name === 'string' ? name : name()} took over ${Math.round(limitMs / 1000)} s`));
    }, limitMs);

    // A step may hang in a request or in a process's start. Killing the processes ends either.
    const unblock = (): void => this.stage.sides.forEach((side) => side.killProcesses().catch(this.noteProblem));
    this.patience.signal.addEventListener('abort', unblock);

    try {
      return await step();
    } finally {
      clearTimeout(timer);
      this.patience.signal.removeEventListener('abort', unblock);
    }
  }

  private readonly noteProblem = (error: unknown): void => void this.problems.add(explain(error));

  private say(line: string): void {
    const seconds = ((performance.now() - this.startedAt) / 1000).toFixed(1);

    this.options.onProgress?.(`${seconds.padStart(7)} s  ${line}`);
  }
}

function explain(error: unknown): string {
  if (!(error instanceof Error)) return inspect(error);

  return error.cause === undefined ? error.message : `${error.message}: ${explain(error.cause)}`;
}
