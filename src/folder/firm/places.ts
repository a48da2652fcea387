// Where everything is in a firm's folder. A client may write anywhere in its subfolder, so what the process must be
// able to believe, the state and the files on their way, lies outside.
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { groupBy } from '../../base/group-by.js';
import type { Company } from '../../client/index.js';
import { ensureDirectory, statsOf } from '../disk.js';
import { COMPANIES, layoutAt, openDirectories, type Layout, type Tray } from '../layout.js';
import { companyStem } from '../names.js';

/** Two groups of a Device ID: 65 bits, which no two companies share. Unlike its id, they survive an export and import. */
const MARK_LENGTH = 'AAAAAAA-AAAAAAA'.length;
const MARKED_NAME = /\(([A-Z2-7]{7}-[A-Z2-7]{7})\)$/;

const SHARED = 'shared';

export interface Trays {
  outbox: Tray;
  upload: Tray;
}

export function markOf({ deviceId }: Company): string {
  return deviceId.slice(0, MARK_LENGTH);
}

export function newSubfolderName(company: Company): string {
  return `${companyStem(company.name)} (${markOf(company)})`;
}

/** The names in companies/, by their marks. Only the mark counts, so a company or its subfolder can be renamed. */
export async function subfoldersOf({ root }: Layout): Promise<Map<string | undefined, string[]>> {
  return groupBy(await readdir(join(root, COMPANIES)), (name) => MARKED_NAME.exec(name)?.[1]);
}

/** Creates the firm's own directories, and returns its shared trays. */
export async function openFirm(firm: Layout): Promise<Trays> {
  const { root, state, sending } = firm;
  const staging = join(sending, SHARED);
  const trays = traysOf(firm, staging);

  await openDirectories(root, [join(root, COMPANIES), join(state, COMPANIES), sending, staging, ...visibleIn(trays)]);

  return trays;
}

export async function openSubfolder(firm: Layout, mark: string, name: string): Promise<Trays & { layout: Layout }> {
  const root = join(firm.root, COMPANIES, name);
  const state = join(firm.state, COMPANIES, mark);
  const staging = join(firm.sending, mark);
  const trays = traysOf(layoutAt(root), staging);
  const layout = { ...layoutAt(root), ...trays.outbox, state };

  await openDirectories(firm.root, [root, state, staging]);

  // Something else in the place of one of these holds up only what needs that one, and is reported then.
  for (const path of [...visibleIn(trays), layout.inbox, layout.status])
    if (!(await statsOf(path))) await ensureDirectory(path);

  return { ...trays, layout };
}

/** The files in sending/ of companies whose marks are not among these. */
export async function strandedFiles({ sending }: Layout, served: Set<string>): Promise<string[]> {
  const stranded: string[] = [];

  for (const entry of await readdir(sending, { withFileTypes: true })) {
    if (!entry.isDirectory() || entry.name === SHARED || served.has(entry.name)) continue;

    const inside = await readdir(join(sending, entry.name), { recursive: true, withFileTypes: true });
    const files = inside.filter((each) => each.isFile() && !each.name.startsWith('.'));

    stranded.push(...files.map(({ parentPath, name }) => join(parentPath, name)));
  }

  return stranded;
}

function traysOf({ root, outbox, sent, failed }: Layout, staging: string): Trays {
  return {
    outbox: { root, outbox, sending: join(staging, 'outbox'), sent, failed },
    upload: { root, outbox: join(root, 'upload'), sending: join(staging, 'upload'), sent: join(root, 'filed'), failed },
  };
}

function visibleIn({ outbox, upload }: Trays): string[] {
  return [outbox.outbox, outbox.sent, outbox.failed, upload.outbox, upload.sent];
}
