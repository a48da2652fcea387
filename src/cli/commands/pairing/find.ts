import { LIMITS } from '../../../base/limits.js';
import { taxIdsMatch } from '../../../base/tax-id.js';
import type { Company, Input, Valija } from '../../../client/index.js';
import { isDeviceId, parseDeviceId } from '../../../p2p/identity/device-id.js';
import { collect, companyOf } from '../../choose.js';
import { tenantClient } from '../../connection.js';
import { CommandError, EXIT } from '../../exit-codes.js';
import type { Invocation } from '../../invocation.js';
import { foundLines, type FoundParty } from './found-lines.js';
import { pairOwnCompany } from './own-companies.js';
import { replacedPeer } from './trust-flags.js';
import { partyOf } from './words.js';

export async function find(invocation: Invocation): Promise<number> {
  const { operand } = invocation;
  const wanted = invocation.text('pair');
  if (wanted !== undefined && !isDeviceId(wanted)) throw invocation.mistake("--pair takes a result's Device ID.");
  if (wanted === undefined && invocation.has('replace')) throw invocation.mistake('--replace goes with --pair.');

  const valija = await tenantClient(invocation);
  const company = await companyOf(valija, invocation);
  const found = await valija.call('findParties', { params: { id: company.id }, query: questionOf(operand) });

  if (wanted === undefined) {
    invocation.answer(found, foundLines(found, operand, company.id));

    return EXIT.ok;
  }

  const party = theOne(found.data, parseDeviceId(wanted));

  return party.companyId === null
    ? addFound(valija, invocation, company, party)
    : pairOwnCompany(valija, invocation, company, party.companyId);
}

/** Some countries' tax ids have slashes too, but after digits. Text too long for a tax id is a Device ID, perhaps mistyped. */
function questionOf(text: string): Input<'findParties'>['query'] {
  if (/^[a-z]+\/[a-z]/i.test(text)) return { contentType: text };

  return text.length > LIMITS.taxIdLength ? { deviceId: text } : { taxId: text };
}

function theOne(parties: FoundParty[], wanted: string): FoundParty {
  const [party, other] = parties.filter(({ deviceId }) => deviceId === wanted);

  if (!party) throw new CommandError('That Device ID was not found now. Run it without --pair to see why.', 'failed');
  if (other) throw new CommandError('Its tax id differs between the answers. Search for the right tax id.', 'failed');

  return party;
}

async function addFound(valija: Valija, invocation: Invocation, company: Company, party: FoundParty): Promise<number> {
  const { deviceId, name, taxId } = party;
  const params = { id: company.id };
  const peers = await collect(valija.iterate('listPeers', { params }));
  const known = peers.find((peer) => peer.deviceId === deviceId);

  if (known) {
    invocation.answer(known, [`${partyOf(known)} is your peer already.`]);

    return EXIT.ok;
  }

  const replaced = await replacedPeer(valija, invocation, company);
  const holder = peers.find((peer) => taxId !== null && taxIdsMatch(peer.taxId ?? '', taxId));

  // A second peer with one tax id would take the first one's invoices, or leave them with no recipient.
  if (holder && holder.id !== replaced?.id) {
    const remedy =
      holder.channel === 'email'
        ? `If they are the same partner, give --replace ${holder.id}.`
        : 'If it is the wrong one, remove it first.';

    throw new CommandError(`Your peer ${partyOf(holder)} has that tax id. ${remedy}`, 'failed');
  }

  if (replaced && replaced.taxId !== null && taxId !== null && replaced.id !== holder?.id)
    throw new CommandError(`${partyOf(party)} cannot take the place of ${partyOf(replaced)}.`, 'failed');

  const fields = { deviceId, addresses: [...party.addresses, 'dynamic'] };
  const peer = replaced
    ? await valija.call('changePeer', {
        params: { ...params, peerId: replaced.id },
        body: { ...fields, channel: 'zcatp2p', taxId: replaced.taxId ?? taxId },
      })
    : await valija.call('createPeer', { params, body: { ...fields, name, taxId } });

  invocation.answer(peer, [
    `Added ${partyOf(peer)}.${peer.taxId === null ? '' : ' Invoices for that tax id now go to it.'}`,
    `They wait until it accepts you as a pending peer. Tell it your Device ID: ${company.deviceId}`,
  ]);

  return EXIT.ok;
}
