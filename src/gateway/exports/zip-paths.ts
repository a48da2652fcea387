import { safeName } from '../../archive/zip.js';
import { firstCharacters } from '../../base/text.js';

const CLIENT_NAME_LENGTH = 40;

/** Windows can make no folder with the name of a device. */
const DEVICE = /^(?=(con|prn|aux|nul|(com|lpt)[\d¹²³]) *(\.|$))/i;

export class TakenPaths {
  readonly #folded = new Set<string>();

  /** False if the path is taken already. Some file systems tell neither case nor the spellings of an accent apart. */
  take(path: string): boolean {
    const { size } = this.#folded;

    return this.#folded.add(path.normalize('NFKC').toLowerCase()).size > size;
  }
}

/** `withId` is for a file whose plain name is taken. */
export function originalPath(
  folder: string,
  day: string,
  { id, filename }: { id: string; filename: string | null },
  withId: boolean,
): string {
  return `${folder}/${day} ${withId ? `${id} ` : ''}${safeName(filename ?? id)}`;
}

/** A client's name and tax id, and its id too if another has those. A leading point would hide the folder. */
export function clientFolder(taken: TakenPaths, client: { id: string; name: string; taxId: string | null }): string {
  const name = firstCharacters(client.name.replace(/^[.\s]+/, ''), CLIENT_NAME_LENGTH).trim();
  let folder = safeName([name, client.taxId].filter(Boolean).join(' ') || client.id).replace(DEVICE, '_');

  while (!taken.take(folder)) folder += ` ${client.id}`;

  return folder;
}
