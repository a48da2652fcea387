import { setTimeout as sleep } from 'node:timers/promises';
import { DOCUMENT_LIMITS, MOST_TRIES, type ReaderLimits } from './limits.js';
import { ProcessTurns } from './process-turns.js';
import type { Answer, Question } from './questions.js';
import type { ReadRequest } from './read-request.js';
import { ReadingProcess, type TimeLimits, type Try } from './reading-process.js';
import { containerOf } from './sniff.js';
import { notAnInvoice, tooLarge } from './unreadable.js';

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
  async ask(question: Question, request: ReadRequest): Promise<Answer> {
    let isSlow = false;

    for (let triesLeft = MOST_TRIES - 1; ; triesLeft -= 1) {
      const trying: Promise<Try> = isSlow ? this.#trySlowly(question, request) : this.#tryQuickly(question, request);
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

  #tryQuickly(question: Question, request: ReadRequest): Promise<Try> {
    const time = { cpuMs: this.#limits.quickCpuMs, clockMs: this.#limits.quickClockMs };

    return this.#turns.quick(request, (isSuspect) =>
      this.#try(question, request, time, () => this.#freeQuickProcess(isSuspect)),
    );
  }

  #trySlowly(question: Question, request: ReadRequest): Promise<Try> {
    const time = { cpuMs: this.#limits.slowCpuMs, clockMs: this.#limits.slowClockMs };

    return this.#turns.slow(request.owner, () => this.#try(question, request, time, () => this.#slowProcess));
  }

  async #try(
    question: Question,
    { owner, load }: ReadRequest,
    time: TimeLimits,
    chooseProcess: () => ReadingProcess,
  ): Promise<Try> {
    this.checkOpen();

    const bytes = await load();
    if (bytes.length > DOCUMENT_LIMITS.bytes) return { outcome: 'answered', answer: { reason: tooLarge() } };

    const container = containerOf(bytes);
    if (container === null) return { outcome: 'answered', answer: { reason: notAnInvoice() } };

    this.checkOpen();
    const result = await chooseProcess().read({ question, container, bytes }, time);
    this.checkOpen();

    if (result.outcome !== 'answered') this.#turns.suspect(owner);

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
