import { basename, dirname, join } from 'node:path';
import type { Company } from '../client/index.js';
import { readIfPresent, writeAtomically } from './disk.js';
import { FolderError } from './errors.js';
import { COMPANIES, layoutAt, type Layout } from './layout.js';

/** The two kinds of folder make their idempotency keys differently, so switching could send a file twice. */
export type Kind = 'company' | 'firm';

/** What a folder remembers of how it was started. */
export interface Binding {
  /** The company that the folder serves. Idempotency keys are per company, so switching could send a file twice. */
  deviceId?: string;
  /** Set in a firm's folder, instead of `deviceId`. */
  firm?: true;
  since?: string | undefined;
}

/** Rejects if the folder is of the other kind. */
export async function readBinding(layout: Layout, kind: Kind): Promise<Binding | undefined> {
  const { root } = layout;
  const binding = await bindingOf(layout);

  if (binding?.firm && kind === 'company') throw new FolderError(`${root} is a firm's folder. Start it with --firm.`);

  if (binding && !binding.firm && kind === 'firm') {
    throw new FolderError(
      `${root} is the folder of one company, ${binding.deviceId}. Start it without --firm, or give the firm a new folder.`,
    );
  }

  return binding;
}

/** A subfolder belongs to the firm's process, and its client could write whatever state was kept in it. */
export async function refuseSubfolder(root: string): Promise<void> {
  const firmRoot = dirname(dirname(root));

  if (basename(dirname(root)) === COMPANIES && (await bindingOf(layoutAt(firmRoot)))?.firm)
    throw new FolderError(`${root} is part of a firm's folder. Start ${firmRoot} with --firm.`);
}

/** Without a company, it binds the folder as a firm's. */
export async function bind(
  layout: Layout,
  earlier: Binding | undefined,
  company: Company | undefined,
  since = earlier?.since,
): Promise<Binding> {
  if (earlier && company && earlier.deviceId !== company.deviceId) {
    throw new FolderError(
      `${layout.root} belongs to the company ${earlier.deviceId}, not to ${company.name}. Give each company its own folder.`,
    );
  }

  const binding: Binding = company ? { deviceId: company.deviceId, since } : { firm: true, since };
  if (!earlier || earlier.since !== since) await writeAtomically(fileOf(layout), JSON.stringify(binding));

  return binding;
}

async function bindingOf(layout: Layout): Promise<Binding | undefined> {
  const text = await readIfPresent(fileOf(layout));

  try {
    return text === undefined ? undefined : (JSON.parse(text) as Binding);
  } catch (error) {
    throw new FolderError(`${fileOf(layout)} is damaged. Delete that one file, and start again.`, { cause: error });
  }
}

function fileOf({ state }: Layout): string {
  return join(state, 'folder.json');
}
