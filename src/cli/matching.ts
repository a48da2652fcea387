import { taxIdsMatch } from '../base/tax-id.js';
import { searchable } from '../base/text.js';
import { isDeviceId, parseDeviceId } from '../p2p/identity/device-id.js';

/** A company, a peer or a tenant. */
export interface Named {
  id: string;
  name: string | null;
  deviceId?: string;
  taxId?: string | null;
}

/** Those that a person's text may mean. A name is compared without the punctuation that a folder's name cannot have. */
export function matching<Each extends Named>(candidates: Each[], text: string): Each[] {
  const wanted = isDeviceId(text) ? parseDeviceId(text) : text;

  // An id is never taken for a name, which anybody could have chosen to look like one.
  if (/^[a-z]+_[0-9a-f]{32}$/.test(text) || isDeviceId(text))
    return candidates.filter(({ id, deviceId }) => id === wanted || deviceId === wanted);

  const letters = lettersOf(text);
  if (letters === '') return candidates.filter(({ name }) => name === text);

  return candidates.filter(({ name, taxId }) => lettersOf(name ?? '') === letters || taxIdsMatch(taxId ?? '', text));
}

function lettersOf(text: string): string {
  return searchable(text).replace(/[^\p{L}\p{N}]/gu, '');
}
