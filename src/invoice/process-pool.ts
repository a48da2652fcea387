import { setTimeout as sleep } from 'node:timers/promises';
import { DOCUMENT_LIMITS, MOST_TRIES, type ReaderLimits } from './limits.js';
import { ProcessTurns } from './process-turns.js';
import type { Answer, Question } from './questions.js';
import type { ReadRequest } from './read-request.js';
import { ReadingProcess, type TimeLimits, type Try } from './reading-process.js';
import { type Container, containerOf } from './sniff.js';
import { notAnInvoice, tooLarge } from './unreadable.js';

/** A way to answer without a process, once the document is loaded. Null if it does not work for this document. */
export type ShortCut = (container: Container, bytes: Buffer) => Promise<Answer | null>;

/** What is asked, of which document. */
interface Task {
  question: Question;
  request: ReadRequest;
  shortCut: ShortCut | undefined;
}

/**
 * Reads documents in child processes. Nothing tells a slow document from an ordinary one but reading it, so each gets a
 * short try in a quick process. One that needs longer starts again in the slow process, where it delays only its like.
 */
export class ProcessPool {
  readonly #limits: ReaderLimits;
  readonly #turns: ProcessTurns;
  readonly #quickProcesses: ReadingProcess[];
  readonly #slowProcess: ReadingProcess;
  #isClosed = false;

  constructor(limits: ReaderLimits) {
    this.#limits = limits;
    this.#turns = new ProcessTurns(limits);
    this.#quickProcesses = Array.from({ length: limits.quickProcesses }, () => new ReadingProcess(limits));
    this.#slowProcess = new ReadingProcess(limits);
  }

  /** Tries again for as long as the failure may not be the document's fault, up to `MOST_TRIES`. */
  async ask(question: Question, request: ReadRequest, shortCut?: ShortCut): Promise<Answer> {
    const task = { question, request, shortCut };
    let isSlow = false;

    for (let triesLeft = MOST_TRIES - 1; ; triesLeft -= 1) {
      const trying: Promise<Try> = isSlow ? this.#trySlowly(task) : this.#tryQuickly(task);
      const { outcome, answer } = await trying;
      const isTooHeavy = outcome === 'out_of_memory' || (outcome === 'overran' && isSlow);
      if (outcome === 'answered' || isTooHeavy || triesLeft === 0) return answer;

      if (outcome === 'lost') await sleep(this.#limits.retryPauseMs);

      // The last try is always slow, so that the quick limits never decide a document's result.
      if (outcome !== 'lost' || triesLeft === 1) isSlow = true;
    }
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all([...this.#quickProcesses, this.#slowProcess].map((each) => each.close()));
  }

  checkOpen(): void {
    if (this.#isClosed) throw new Error('The invoice reader is closed.');
  }

  #tryQuickly(task: Task): Promise<Try> {
    const time = { cpuMs: this.#limits.quickCpuMs, clockMs: this.#limits.quickClockMs };

    return this.#turns.quick(task.request, (isSuspect) =>
      this.#try(task, time, () => this.#freeQuickProcess(isSuspect)),
    );
  }

  #trySlowly(task: Task): Promise<Try> {
    const time = { cpuMs: this.#limits.slowCpuMs, clockMs: this.#limits.slowClockMs };

    return this.#turns.slow(task.request.owner, () => this.#try(task, time, () => this.#slowProcess));
  }

  async #try(
    { question, request, shortCut }: Task,
    time: TimeLimits,
    chooseProcess: () => ReadingProcess,
  ): Promise<Try> {
    this.checkOpen();

    const bytes = await request.load();
    if (bytes.length > DOCUMENT_LIMITS.bytes) return { outcome: 'answered', answer: { reason: tooLarge() } };

    const container = containerOf(bytes);
    if (container === null) return { outcome: 'answered', answer: { reason: notAnInvoice() } };

    const answer = await shortCut?.(container, bytes);
    if (answer) return { outcome: 'answered', answer };

    this.checkOpen();
    const result = await chooseProcess().read({ question, container, bytes }, time);
    this.checkOpen();

    if (result.outcome !== 'answered') this.#turns.suspect(request.owner);

    return result;
  }

  /** A suspect is likely to cost its process, so suspects keep to the last one and leave the others running. */
  #freeQuickProcess(isSuspect: boolean): ReadingProcess {
    const free = this.#quickProcesses.filter(({ isBusy }) => !isBusy);
    const chosen = isSuspect ? free.at(-1) : (free.find(({ isRunning }) => isRunning) ?? free[0]);
    if (chosen === undefined) throw new Error('More turns were given than there are quick processes.');

    return chosen;
  }
}
