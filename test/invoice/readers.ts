import type { ChildProcess } from 'node:child_process';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { onTestFinished } from 'vitest';
import type { ReaderLimits } from '../../src/invoice/limits.js';
import { InvoiceReader } from '../../src/invoice/reader.js';

/** No busy machine reaches these, so a test's outcome does not depend on the load. */
export const PATIENT = { quickClockMs: 200_000, slowClockMs: 200_000, retryPauseMs: 0 };

export function newReader(limits: Partial<ReaderLimits> = {}): InvoiceReader {
  const reader = new InvoiceReader({ ...PATIENT, ...limits });
  onTestFinished(() => reader.close());

  return reader;
}

/** Calls `listener` for each child process that the test starts from now on, just before it is spawned. */
function onChild(listener: (child: ChildProcess) => void): void {
  const note = (message: unknown): void => listener((message as { process: ChildProcess }).process);

  subscribe('child_process', note);
  onTestFinished(() => void unsubscribe('child_process', note));
}

/** Lists the child processes that have been started since the call, and have not ended. */
export function watchChildren(): () => ChildProcess[] {
  const children: ChildProcess[] = [];
  onChild((child) => children.push(child));

  return () => children.filter(({ exitCode, signalCode }) => exitCode === null && signalCode === null);
}

/** Gives the next child processes one of the signals each, as they start. Returns the list of all that start. */
export function signalChildren(...signals: NodeJS.Signals[]): ChildProcess[] {
  const children: ChildProcess[] = [];

  onChild((child) => {
    const signal = signals[children.length];
    children.push(child);
    if (signal !== undefined) child.once('spawn', () => child.kill(signal));
  });

  return children;
}
