// What a company asks its introducer.
import { LIMITS } from '../../../../base/limits.js';
import { P2pError, ProtocolError } from '../../../../p2p/errors.js';
import { parseDeviceId } from '../../../../p2p/identity/device-id.js';
import type { Session } from '../../../../p2p/session/session.js';
import { cleanCard, type Party } from '../../../../peers/pairing/card.js';
import type { LookupAnswer } from '../../../../peers/pairing/party-lookups.js';
import type { PartyQuestion } from '../../../../peers/pairing/vouching.js';
import { askerOf } from '../questions.js';

/** The whole list, or an error: half a list would withdraw the rest. */
export async function askForIntroductions(session: Session): Promise<{ digest: string; parties: Party[] }> {
  const ask = askerOf(session);
  const first = await ask('introductions', { offset: 0 });
  const parties = [...first.parties];

  for (let page = first; page.hasMore; parties.push(...page.parties)) {
    if (page.parties.length === 0 || parties.length >= LIMITS.introducedPerIntroducer) {
      throw new ProtocolError(`An introducer's list has no end within ${LIMITS.introducedPerIntroducer} parties.`);
    }

    page = await ask('introductions', { offset: parties.length });
    if (page.digest !== first.digest) throw new ProtocolError("An introducer's list changed while it was read.");
  }

  return { digest: first.digest, parties: parties.slice(0, LIMITS.introducedPerIntroducer).map(cleanParty) };
}

export async function askForParties(
  session: Session,
  question: PartyQuestion,
  signal: AbortSignal,
): Promise<LookupAnswer> {
  if (!session.features.has('resolve')) return { outcome: 'unsupported', parties: [] };

  try {
    const { isMember, parties } = await askerOf(session)('resolve', question, signal);

    return {
      outcome: isMember ? 'answered' : 'not_a_member',
      parties: parties.map((party) => ({ ...cleanParty(party), taxIdClaimed: party.taxIdClaimed })),
    };
  } catch (error) {
    if (error instanceof P2pError || signal.aborted) return { outcome: 'no_answer', parties: [] };

    throw error;
  }
}

function cleanParty(party: Party): Party {
  return { deviceId: parseDeviceId(party.deviceId), ...cleanCard(party) };
}
