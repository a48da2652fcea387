import { mkdir, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { inspect } from 'node:util';
import { SHORT_CUTS } from '../../src/queue/short-cuts.js';
import type { MdnMode } from './as2.js';
import { check } from './checker.js';
import { describeFault, recipeOf, type Fault } from './faults.js';
import { Ledgers } from './ledgers.js';
import { Load } from './load.js';
import { isOfDocument, keyOf, type Observations, type Outbound, type Violation } from './observations.js';
import { Observer } from './observer.js';
import type { Backend, Side, SideOptions } from './side.js';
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

export interface FaultRecord extends Fault {
  /** Open at the proxies when it struck. */
  connections: number;
  /** From its end until nothing was queued. None if the next fault came first. */
  recoveryMs?: number;
}

export interface Report {
  passed: boolean;
  seed: number;
  backend: Backend;
  durationMs: number;
  accepted: number;
  repeatedPosts: number;
  faults: FaultRecord[];
  readersKilled: number;
  /** Connections that were cut while large documents were on their way. */
  largeCuts: number;
  /** How often each short cut was taken. */
  shortCuts: Record<string, number>;
  /** What the checker was given. Null if the run did not get that far. */
  checked: { received: number; webhookCalls: number; events: number; ledgers: number } | null;
  /** What restores had lost: documents that came back to each end, and repeated POSTs that were given a second id. */
  healed: { received: number; sent: number; secondIds: number };
  /** For each AS2 lane: the documents that an MDN delivered, and how many of them were posted more than once. */
  as2: { lane: string; mdn: MdnMode; delivered: number; repeated: number }[];
  violations: Violation[];
  /** What went wrong outside the checker's view: a crash, a stall, an error in a log, an unexpected answer. */
  problems: string[];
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
    this.load = new Load(options.seed, this.stage.lanes, this.patience, this.fail);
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

    return this.reportOn(observations);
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

    await this.stage.stop();
    for (const observer of this.observers) observer.close();

    if (logDirectory === undefined) return;

    await mkdir(logDirectory, { recursive: true });
    for (const { name, output } of this.stage.sides.flatMap((side) => side.logs())) {
      await writeFile(path.join(logDirectory, `${name}.log`), output);
    }
  }

  /** Each fault gets an equal share of the documents, so the load lasts exactly as long as the faults do. */
  private async inflictAll(): Promise<void> {
    const { documents, schedule } = this.options;
    const opening = Math.min(documents, this.stage.lanes.length);

    this.load.releaseUpTo(schedule.length === 0 ? documents : opening);
    await this.drain();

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
    await this.waitForWebhooks();
    await this.bounded('Backing up', this.load.released, () => side.backUp());

    this.load.noteBackup();
    this.load.releaseUpTo(total);
    await this.drain();
  }

  private async accepted(total: number): Promise<void> {
    while (this.load.sent.length < total) await pause(STRIKE_POLL_MS, this.patience.signal);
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

  private reportOn(observations: Observations | undefined): Report {
    const { seed, backend } = this.options;
    const violations = observations ? check(observations) : [];
    const problems = [...this.problems, ...this.stage.sides.flatMap((side) => side.alarms())];

    const timesTaken = (name: string): number =>
      this.stage.sides.reduce((sum, side) => sum + side.countShortCut(name), 0);

    const checked = observations && {
      received: observations.inbound.length,
      webhookCalls: observations.webhooks.length,
      events: observations.feeds.reduce((sum, { live }) => sum + live.filter(isOfDocument).length, 0),
      ledgers: observations.ledgers.length,
    };
    const { inbound = [], outbound = [] } = observations ?? {};

    return {
      passed: violations.length === 0 && problems.length === 0,
      seed,
      backend,
      durationMs: Math.round(performance.now() - this.startedAt),
      accepted: this.load.sent.length,
      repeatedPosts: this.load.repeatedPosts,
      faults: this.faults,
      readersKilled: this.stage.sides.reduce((sum, side) => sum + side.readersKilled, 0),
      largeCuts: this.stage.sides.reduce((sum, { proxy }) => sum + (proxy?.cutShort ?? 0), 0),
      shortCuts: Object.fromEntries(SHORT_CUTS.map((name) => [name, timesTaken(name)])),
      checked: checked ?? null,
      healed: {
        received: inbound.filter(({ recovered }) => recovered).length,
        sent: outbound.filter(({ recovered }) => recovered).length,
        secondIds: outbound.filter(({ firstId }) => firstId !== null).length,
      },
      as2: observations ? this.countAs2(observations.outbound) : [],
      violations,
      problems,
    };
  }

  private countAs2(outbound: Outbound[]): Report['as2'] {
    return this.stage.lanes.flatMap(({ name, mdn }) => {
      const delivered = outbound.filter(({ lane, proof }) => lane === name && proof === 'mdn');
      const repeated = delivered.filter(({ as2 }) => as2?.wasRepeated);

      return mdn ? { lane: name, mdn, delivered: delivered.length, repeated: repeated.length } : [];
    });
  }

  private say(line: string): void {
    const seconds = ((performance.now() - this.startedAt) / 1000).toFixed(1);

    this.options.onProgress?.(`${seconds.padStart(7)} s  ${line}`);
  }
}

function explain(error: unknown): string {
  if (!(error instanceof Error)) return inspect(error);

  return error.cause === undefined ? error.message : `${error.message}: ${explain(error.cause)}`;
}
