import { type ChildProcess, fork } from 'node:child_process';
import { Socket } from 'node:net';
import type { ReaderLimits } from './limits.js';
import type { ProcessMessage, ReadingJob } from './process-main.js';
import type { Answer } from './questions.js';
import { messageOf, reasonOf } from './unreadable.js';

/** Node cannot run TypeScript, so this path leads to the compiled file from `src` as well as from `dist`. */
const MAIN = new URL('../../dist/invoice/process-main.js', import.meta.url);

/** The exit code of an aborted process on Windows, which has no SIGABRT. */
const ABORT_EXIT_CODE = 134;

/** How one try ended. Every outcome but `answered` costs the process. */
export interface Try {
  /**
   * The document is the cause of `out_of_memory`, and of `overran`, which is by CPU time. It may well not be the cause
   * of `stalled`, which is by the clock, or of `lost`: the process was killed, crashed or could not start.
   */
  outcome: 'answered' | 'out_of_memory' | 'overran' | 'stalled' | 'lost';
  /** The document's result, if this try is its last. */
  answer: Answer;
}

export interface TimeLimits {
  cpuMs: number;
  clockMs: number;
}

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
  #job: { id: number; cpuMs: number; finish: (result: Try) => void } | null = null;
  #lastJobId = 0;
  #ended: Promise<void> = Promise.resolve();

  constructor(limits: ReaderLimits) {
    this.#limits = limits;
  }

  get isBusy(): boolean {
    return this.#job !== null;
  }

  get isRunning(): boolean {
    return this.#child !== null;
  }

  read(document: Pick<ReadingJob, 'question' | 'container' | 'bytes'>, { cpuMs, clockMs }: TimeLimits): Promise<Try> {
    const id = (this.#lastJobId += 1);
    const result = new Promise<Try>((finish) => (this.#job = { id, cpuMs, finish }));

    // This timer is also what keeps Node running while the answer is awaited.
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#end(stalled(clockMs)), clockMs);

    try {
      this.#child ??= this.#start();

      // A child that failed to spawn has no channel, and reports why in an `error` event.
      if (this.#child.pid !== undefined) this.#child.send({ ...document, id, cpuMs } satisfies ReadingJob);
    } catch (error) {
      this.#end(failed(error));
    }

    return result;
  }

  async close(): Promise<void> {
    this.#end(lost('was closed'));
    await this.#ended;
  }

  #start(): ChildProcess {
    const child = fork(MAIN, [String(process.pid)], {
      execArgv: [`--max-old-space-size=${this.#limits.processHeapMb}`],
      env: { ...process.env, NODE_OPTIONS: '' },
      serialization: 'advanced',
      // The PDF library prints what it finds wrong, which would let a document write among the gateway's log lines.
      stdio: ['ignore', 'ignore', 'ignore', 'ipc', 'pipe'],
    });

    this.#listenTo(child);

    const closed = new Promise((resolve) => child.once('close', resolve));
    const earlier = this.#ended;
    this.#ended = closed.then(() => earlier);

    child.unref();
    child.channel?.unref();
    overrunPipeOf(child)?.unref();

    return child;
  }

  #listenTo(child: ChildProcess): void {
    let hasStarted = false;

    // Ignore late events from a child that has already been replaced.
    const fail = (result: Try): void => {
      if (this.#child === child) this.#end(result);
    };

    child.on('message', (message: ProcessMessage) => {
      if (message === 'started') hasStarted = true;
      else if (this.#child === child) this.#rest(message);
    });

    child.on('error', (error) => fail(failed(error)));
    child.on('exit', (code, signal) => {
      // Node also aborts when it cannot start, for example when it is refused a thread.
      const isOutOfMemory = hasStarted && (signal === 'SIGABRT' || code === ABORT_EXIT_CODE);

      fail(isOutOfMemory ? outOfMemory(this.#limits) : lost(`ended with ${signal ?? `code ${String(code)}`}`));
    });

    // A job may overrun just as it is answered, and the id keeps that from being blamed on the next job.
    overrunPipeOf(child)
      ?.on('error', (error) => fail(failed(error)))
      .on('data', (lines: Buffer) => {
        if (this.#job && String(lines).split('\n').includes(String(this.#job.id))) fail(overran(this.#job.cpuMs));
      });
  }

  #rest(answer: Answer): void {
    this.#settle({ outcome: 'answered', answer });
    this.#timer = setTimeout(() => void this.close(), this.#limits.processIdleMs).unref();
  }

  #end(result: Try): void {
    // A child that failed to spawn has no pid, and there is nothing to kill.
    if (this.#child?.pid !== undefined) {
      this.#child.ref();
      this.#child.channel?.ref();
      overrunPipeOf(this.#child)?.ref();
      this.#child.kill('SIGKILL');
    }

    this.#child = null;
    this.#settle(result);
  }

  #settle(result: Try): void {
    clearTimeout(this.#timer);
    this.#job?.finish(result);
    this.#job = null;
  }
}

/** Where `process-watch.ts` writes the id of a job that has used up its CPU time. */
function overrunPipeOf(child: ChildProcess): Socket | undefined {
  const pipe = child.pid === undefined ? undefined : child.stdio[4];

  return pipe instanceof Socket ? pipe : undefined;
}

function outOfMemory({ processHeapMb }: ReaderLimits): Try {
  const message = `Reading needs more than ${processHeapMb} MiB of memory.`;

  return { outcome: 'out_of_memory', answer: { reason: reasonOf('too_large', message) } };
}

function overran(cpuMs: number): Try {
  return {
    outcome: 'overran',
    answer: { reason: reasonOf('too_slow', `Reading took longer than ${cpuMs / 1000} seconds.`) },
  };
}

function stalled(clockMs: number): Try {
  const message = `Reading did not finish in ${clockMs / 1000} seconds. The machine may have been overloaded.`;

  return { outcome: 'stalled', answer: { reason: reasonOf('too_slow', message) } };
}

function lost(how: string): Try {
  return { outcome: 'lost', answer: { reason: reasonOf('reader_failed', `The reading process ${how}.`) } };
}

function failed(error: unknown): Try {
  return lost(`failed: ${messageOf(error)}`);
}
