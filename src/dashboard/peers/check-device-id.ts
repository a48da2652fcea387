import { formatDeviceId, isDeviceId, parseDeviceId } from '../../p2p/identity/device-id.js';
import { peers } from '../texts/peers.js';

const LENGTH = 56;

/** A run is two groups of seven characters. Its last character is a checksum of the others. */
const RUN_LENGTH = 14;

const VALID_FILLER = formatDeviceId(new Uint8Array(32)).replaceAll('-', '');

export interface Verdict {
  tone: 'neutral' | 'good' | 'danger';
  text: string;
}

/** Checks a Device ID as it is typed, so that a typo is pointed out at most two groups later. */
export function checkDeviceId(typed: string, ownDeviceId: string | undefined): Verdict {
  const characters = typed.replace(/[\s\p{Pd}]/gu, '');
  if (characters === '') return { tone: 'neutral', text: peers.idHint };

  // Require all 56 characters. The API also takes 52 without checksums, but here that is probably an unfinished ID.
  if (characters.length === LENGTH && isDeviceId(characters)) {
    const isOwn = parseDeviceId(characters) === ownDeviceId;

    return isOwn ? { tone: 'danger', text: peers.idOwn } : { tone: 'good', text: peers.idValid };
  }

  const stray = /[^A-Za-z0-8]/u.exec(characters);
  if (stray) return { tone: 'danger', text: peers.idStray(stray[0]) };

  for (let end = RUN_LENGTH; end <= Math.min(characters.length, LENGTH); end += RUN_LENGTH) {
    const isSoundSoFar = isDeviceId(characters.slice(0, end) + VALID_FILLER.slice(end));
    if (!isSoundSoFar) return { tone: 'danger', text: peers.idMistyped((end / RUN_LENGTH) * 2 - 1) };
  }

  return characters.length < LENGTH
    ? { tone: 'neutral', text: peers.idMissing(LENGTH - characters.length) }
    : { tone: 'danger', text: peers.idExcess(characters.length - LENGTH) };
}
