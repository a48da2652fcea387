import { realpath } from 'node:fs/promises';
import { ValijaError, type Company, type Valija } from '../client/index.js';
import { bind, readBinding, refuseSubfolder, type Kind } from './binding.js';
import type { Context, Surroundings } from './context.js';
import { unlessMissing } from './disk.js';
import { runInbox } from './inbox.js';
import { openLayout, openRoot, type Layout } from './layout.js';
import { lockFolder, type KernelLock } from './lock.js';
import { runOutbox } from './outbox.js';
import { keepTrying } from './keep-trying.js';

export interface FolderOptions extends Surroundings {
  directory: string;
  /** A client with its own retries turned off: the folder retries by itself, and reports each failure. */
  valija: Valija;
  /** How long a file must stay unchanged before it is sent. */
  settleMs: number;
  /** Documents received before this time are skipped. The value is saved for later runs. */
  since?: string | undefined;
  lockInKernel: KernelLock;
}

/** Receives the Device ID of the company that the folder has served so far, if any. */
export type ChooseCompany = (deviceId: string | undefined, signal: AbortSignal) => Promise<Company>;

/** Runs the folder of one company, until the signal stops it. */
export function runFolder(options: FolderOptions, chooseCompany: ChooseCompany): Promise<void> {
  return holdFolder(options, 'company', (layout, signal) => work(layout, { ...options, signal }, chooseCompany));
}

/** Locks a folder for `use`. Stopping needs no care: every step is safe to interrupt. */
export async function holdFolder(
  options: FolderOptions,
  kind: Kind,
  use: (layout: Layout, signal: AbortSignal) => Promise<void>,
): Promise<void> {
  const existing = await unlessMissing(realpath(options.directory));
  if (existing !== undefined) await refuseSubfolder(existing);

  const layout = await openRoot(options.directory);
  await readBinding(layout, kind);

  const lost = new AbortController();
  const signal = AbortSignal.any([options.signal, lost.signal]);
  let unlock: (() => Promise<void>) | undefined;

  try {
    unlock = await lockFolder(layout, options.lockInKernel, (error) => lost.abort(error), signal);
    await use(layout, signal);
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    await unlock?.();
  }

  lost.signal.throwIfAborted();
}

async function work(layout: Layout, options: FolderOptions, chooseCompany: ChooseCompany): Promise<void> {
  const { valija, matchPeers, settleMs, signal, report } = options;

  const earlier = await readBinding(layout, 'company');
  await openLayout(layout.root);

  const company = await keepTrying(options, 'Starting', () => chooseCompany(earlier?.deviceId, signal), isMistake);
  const { since } = await bind(layout, earlier, company, options.since);

  const context: Context = { valija, layout, companyId: company.id, matchPeers, signal, report };
  report({ kind: 'watching', message: `Watching ${layout.root} for ${company.name}.` });

  // Both loops run until the signal aborts. Wait for both, so that the lock is not released under one of them.
  await Promise.allSettled([runOutbox(context, settleMs), runInbox(context, since)]);
}

/**
 * Errors that stop the start-up, such as a wrong API key or URL, since a person is there to fix them. Once the folder
 * is running, the same errors are retried.
 */
export function isMistake(error: unknown): boolean {
  return !(error instanceof ValijaError && (error.isTemporary || error.code === 'tenant_suspended'));
}
