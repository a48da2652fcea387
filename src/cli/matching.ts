import { emailAddressOf } from '../base/email-address.js';
import { taxIdsMatch } from '../base/tax-id.js';
import { searchable } from '../base/text.js';
import { isDeviceId, parseDeviceId } from '../p2p/identity/device-id.js';

/** A company, a peer or a tenant. */
export interface Named {
  id: string;
  name: string | null;
  deviceId?: string;
  email?: string | null;
  as2?: { id: string } | null;
  taxId?: string | null;
  taxIdClaimed?: boolean;
}

/** The candidates that a typed text may mean. Names are compared without punctuation, which folder names may lack. */
export function matching<Each extends Named>(candidates: Each[], text: string): Each[] {
  const wanted = isDeviceId(text) ? parseDeviceId(text) : text;

  // Text that looks like an id is matched only against ids, because anybody could choose a name that imitates one.
  if (/^[a-z]+_[0-9a-f]{32}$/.test(text) || isDeviceId(text))
    return candidates.filter(({ id, deviceId }) => id === wanted || deviceId === wanted);

  const address = emailAddressOf(text);
  const withAddress = candidates.filter(({ email }) => address !== undefined && email === address);
  if (withAddress.length > 0) return withAddress;

  const letters = lettersOf(text);
  if (letters === '') return candidates.filter(({ name, as2 }) => name === text || as2?.id === text);

  const fitting = candidates.filter(
    ({ name, taxId, as2 }) => as2?.id === text || lettersOf(name ?? '') === letters || taxIdsMatch(taxId ?? '', text),
  );

  // As in the gateway's routing, a tax id that is only claimed never competes with one that a user has recorded.
  const unclaimed = fitting.filter(({ taxIdClaimed }) => taxIdClaimed !== true);

  return unclaimed.some(({ taxId }) => taxIdsMatch(taxId ?? '', text)) ? unclaimed : fitting;
}

function lettersOf(text: string): string {
  return searchable(text).replace(/[^\p{L}\p{N}]/gu, '');
}
