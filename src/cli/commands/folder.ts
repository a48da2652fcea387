import type { Report } from '../../folder/context.js';
import { FolderError } from '../../folder/errors.js';
import { runFirmFolder } from '../../folder/firm/firm.js';
import { runFolder, type FolderOptions } from '../../folder/folder.js';
import { DirectoryInUse, lockDataDirectory } from '../../store/embedded/lock.js';
import { findCompany } from '../choose.js';
import { tenantClient } from '../connection.js';
import { CommandError, EXIT } from '../exit-codes.js';
import type { Invocation } from '../invocation.js';
import { matching } from '../matching.js';
import { print, printJson } from '../terminal.js';
import { readVariable } from '../variables.js';

const SETTLE_SECONDS = { least: 0.01, usual: 2, most: 3600 };

/** Runs until it is told to stop. */
export async function folder(invocation: Invocation): Promise<number> {
  const settleSeconds = invocation.number('settle', SETTLE_SECONDS.least, SETTLE_SECONDS.most) ?? SETTLE_SECONDS.usual;
  const company = readVariable(invocation, 'company');
  if (invocation.has('firm') && company !== undefined)
    throw invocation.mistake('--firm serves all the companies of its key. Leave out --company and VALIJA_COMPANY.');

  const valija = await tenantClient(invocation, { retries: 0 });

  const stop = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stop.abort());

  const report = (entry: Report): void => {
    const time = new Date().toISOString();

    if (invocation.has('json')) printJson({ time, ...entry }, 0);
    else print([`${time}  ${entry.kind.padEnd(8)}  ${entry.message}`]);
  };

  const options: FolderOptions = {
    directory: invocation.operand,
    valija,
    matchPeers: matching,
    lockInKernel,
    settleMs: settleSeconds * 1000,
    since: invocation.time('since'),
    signal: stop.signal,
    report,
  };
  const running = invocation.has('firm')
    ? runFirmFolder(options)
    : runFolder(options, (deviceId, signal) => findCompany(valija, company ?? deviceId, signal));

  await running.catch((error: unknown) => {
    throw error instanceof FolderError ? new CommandError(error.message, 'failed') : error;
  });

  return EXIT.ok;
}

function lockInKernel(directory: string): Promise<(() => void) | undefined> {
  return lockDataDirectory(directory).catch((error: unknown) => {
    if (error instanceof DirectoryInUse) return undefined;

    throw error;
  });
}
