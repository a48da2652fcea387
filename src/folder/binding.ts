import { join } from 'node:path';
import type { Company } from '../client/index.js';
import { readIfPresent, writeAtomically } from './disk.js';
import { FolderError } from './errors.js';
import type { Layout } from './layout.js';

/** What a folder remembers of how it was started. */
export interface Binding {
  /** The company that the folder serves. Idempotency keys are per company, so switching could send a file twice. */
  deviceId: string;
  since?: string | undefined;
}

export async function readBinding(layout: Layout): Promise<Binding | undefined> {
  const text = await readIfPresent(fileOf(layout));

  try {
    return text === undefined ? undefined : (JSON.parse(text) as Binding);
  } catch (error) {
    throw new FolderError(`${fileOf(layout)} is damaged. Delete that one file, and start again.`, { cause: error });
  }
}

export async function bind(
  layout: Layout,
  earlier: Binding | undefined,
  { name, deviceId }: Company,
  since = earlier?.since,
): Promise<Binding> {
  if (earlier && earlier.deviceId !== deviceId) {
    throw new FolderError(
      `${layout.root} belongs to the company ${earlier.deviceId}, not to ${name}. Give each company its own folder.`,
    );
  }

  if (!earlier || earlier.since !== since) await writeAtomically(fileOf(layout), JSON.stringify({ deviceId, since }));

  return { deviceId, since };
}

function fileOf({ state }: Layout): string {
  return join(state, 'folder.json');
}
