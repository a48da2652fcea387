import type { Answer } from '../../../client/index.js';
import { shellWord } from '../../terminal.js';
import { partyOf } from './words.js';

export type Found = Answer<'findParties'>;
export type FoundParty = Found['data'][number];

const OUTCOMES: Record<Found['introducers'][number]['outcome'], string> = {
  answered: 'answered.',
  not_a_member: 'does not vouch for this company, so it tells nothing. Ask it to.',
  unsupported: 'runs a program that cannot be asked.',
  no_answer: 'did not answer in time. Try again.',
  offline: 'is not connected, so it was not asked.',
};

const RIVALS =
  'Warning: several Device IDs answer to this tax id, and at most one is right. Ask the partner which is its own.';

/** What a search has found, each with the command that pairs with it, and what each introducer said. */
export function foundLines(
  { data, hasRivals, hasMore, introducers }: Found,
  query: string,
  companyId: string,
): string[] {
  const command = ({ deviceId }: FoundParty): string =>
    `valija peers find ${shellWord(query)} --pair ${deviceId} --company ${companyId}`;

  return [
    ...(hasRivals ? [RIVALS] : []),
    ...(data.length === 0 ? ['Nobody was found. "valija invite" makes a code for a partner that runs Valija.'] : []),
    ...data.flatMap((party) => [
      `${partyOf(party)}: ${sourcesOf(party)}`,
      party.peerId === null ? `  To pair: ${command(party)}` : `  It is your peer already: ${party.deviceId}`,
      ...(party.ignored ? ['  You have ignored this Device ID.'] : []),
    ]),
    ...(hasMore ? ['There are more. Ask for a tax id or a Device ID.'] : []),
    ...(introducers.length === 0 ? ['This company has no introducer, so only your own companies were searched.'] : []),
    ...introducers.map(({ peerId, name, outcome }) => `The introducer ${name ?? peerId} ${OUTCOMES[outcome]}`),
  ];
}

function sourcesOf({ companyId, taxId, through }: FoundParty): string {
  const introducers = through.map(
    ({ peerId, name, taxIdClaimed }) =>
      `found through ${name ?? peerId}${taxIdClaimed && taxId !== null ? ', which has not confirmed the tax id' : ''}`,
  );

  return [...(companyId === null ? [] : ['one of your companies']), ...introducers].join('; ');
}
