import { type ChildProcess, fork } from 'node:child_process';
import type { Reading } from './invoice.js';
import type { ReaderLimits } from './limits.js';
import type { ReadingJob } from './process-main.js';
import { emptyReading, readingOfError } from './unreadable.js';

/** Node cannot run TypeScript, so this path leads to the compiled file from `src` as well as from `dist`. */
const MAIN = new URL('../../dist/invoice/process-main.js', import.meta.url);

/** The exit code of an aborted process on Windows, which has no SIGABRT. */
const ABORT_EXIT_CODE = 134;

/**
 * Reads one document at a time in a child process, which starts when needed and ends when idle, late or out of memory.
 *
 * A worker thread would not do. When one large allocation overshoots a worker's heap limit, V8 aborts the whole
 * process, and a PDF with a few million names brings that about.
 */
export class ReadingProcess {
  readonly #limits: ReaderLimits;
  #child: ChildProcess | null = null;
  #timer: NodeJS.Timeout | undefined;
  #answer: ((reading: Reading) => void) | null = null;
  #ended: Promise<void> = Promise.resolve();

  constructor(limits: ReaderLimits) {
    this.#limits = limits;
  }

  get isBusy(): boolean {
    return this.#answer !== null;
  }

  get isRunning(): boolean {
    return this.#child !== null;
  }

  async read(job: ReadingJob): Promise<Reading> {
    const { processTimeMs } = this.#limits;
    (this.#child ??= this.#start()).send(job);

    // This timer is also what keeps Node running while the answer is awaited.
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#end(emptyReading('too_slow', `Reading took longer than ${processTimeMs / 1000} seconds.`));
    }, processTimeMs);

    return new Promise((resolve) => (this.#answer = resolve));
  }

  async close(): Promise<void> {
    this.#end(emptyReading('reader_failed', 'The reader was closed.'));
    await this.#ended;
  }

  #start(): ChildProcess {
    const child = fork(MAIN, [String(process.pid)], {
      execArgv: [`--max-old-space-size=${this.#limits.processHeapMb}`],
      env: { ...process.env, NODE_OPTIONS: '' },
      serialization: 'advanced',
      // The PDF library prints what it finds wrong, which would let a document write among the gateway's log lines.
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });

    // Ignore late events from a child that has already been replaced.
    const fail = (reading: Reading): void => {
      if (this.#child === child) this.#end(reading);
    };

    child.on('message', (reading: Reading) => {
      if (this.#child === child) this.#rest(reading);
    });

    child.on('error', (error) => fail(readingOfError(error)));
    child.on('exit', (code, signal) => fail(this.#explainExit(code, signal)));

    const closed = new Promise((resolve) => child.once('close', resolve));
    const earlier = this.#ended;
    this.#ended = closed.then(() => earlier);

    child.unref();
    child.channel?.unref();

    return child;
  }

  #explainExit(code: number | null, signal: NodeJS.Signals | null): Reading {
    if (signal === 'SIGABRT' || code === ABORT_EXIT_CODE) {
      return emptyReading('too_large', `Reading needs more than ${this.#limits.processHeapMb} MiB of memory.`);
    }

    return emptyReading('reader_failed', `The reading process ended with ${signal ?? `code ${String(code)}`}.`);
  }

  #rest(reading: Reading): void {
    this.#settle(reading);
    this.#timer = setTimeout(() => void this.close(), this.#limits.processIdleMs).unref();
  }

  #end(reading: Reading): void {
    // A child that failed to spawn has no pid, and there is nothing to kill.
    if (this.#child?.pid !== undefined) {
      this.#child.ref();
      this.#child.channel?.ref();
      this.#child.kill('SIGKILL');
    }

    this.#child = null;
    this.#settle(reading);
  }

  #settle(reading: Reading): void {
    clearTimeout(this.#timer);
    this.#answer?.(reading);
    this.#answer = null;
  }
}
