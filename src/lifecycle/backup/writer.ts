import { fork } from 'node:child_process';
import { once } from 'node:events';
import { onAbort } from '../../base/service.js';
import type { BackupOptions } from './back-up.js';
import type { BackupFacts } from './backup-file.js';
import { BackupError, type Failure } from './failures.js';

/** Always the built file, since a plain Node process cannot run the source. */
const MAIN = new URL('../../../dist/lifecycle/backup/writer-main.js', import.meta.url);

/** A row is garbage as soon as it is written. A small young generation has it collected before it piles up. */
const NODE_FLAGS = ['--max-semi-space-size=2'];

export interface WriterJob extends BackupOptions {
  databaseUrl: string;
  path: string;
  version: string;
  /** Nobody is waiting for it, so it runs at a low priority. */
  isBackground?: boolean;
}

export type WriterAnswer = { written: BackupFacts } | { failure: Failure };

/**
 * Runs `backUp` in a process of its own. Hashing and encrypting then take no turn from deliveries,
 * the memory goes back afterwards, and stopping takes no time. It settles only when that process has ended.
 */
export async function writeInOwnProcess(job: WriterJob, stopping: AbortSignal): Promise<BackupFacts> {
  const child = fork(MAIN, { execArgv: NODE_FLAGS, stdio: ['ignore', 'ignore', 'inherit', 'ipc'] });
  const end = (): void => void child.kill('SIGKILL');
  const forget = onAbort(stopping, end);
  let answer: WriterAnswer | undefined;

  child.once('message', (message: WriterAnswer) => {
    answer = message;
    end();
  });

  // The job is not among the arguments, where every user of the machine could read the database's password.
  child.once('spawn', () => child.send(job, (error) => error && end()));

  await once(child, 'close').finally(forget);

  if (!answer) {
    const how = child.signalCode ?? `exit code ${child.exitCode}`;

    throw new BackupError('interrupted', `The process that wrote the backup ended early (${how}).`);
  }

  if ('failure' in answer) throw new BackupError(answer.failure.code, answer.failure.message);

  return answer.written;
}
