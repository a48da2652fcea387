import type { Company, Valija } from '../../../client/index.js';
import { EXIT } from '../../exit-codes.js';
import type { Invocation } from '../../invocation.js';
import { replacedPeer } from './trust-flags.js';
import { partyOf, taxIdLines } from './words.js';

export async function pairOwnCompany(
  valija: Valija,
  invocation: Invocation,
  company: Company,
  companyId: string,
): Promise<number> {
  const body = { companyId, replacesPeerId: (await replacedPeer(valija, invocation, company))?.id };
  const peer = await valija.call('pairCompanies', { params: { id: company.id }, body });

  invocation.answer(peer, [`${partyOf(company)} and ${partyOf(peer)} are each other's peers.`, ...taxIdLines(peer)]);

  return EXIT.ok;
}
