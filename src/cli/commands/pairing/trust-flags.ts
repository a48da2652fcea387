import type { Company, Input, Peer, Valija } from '../../../client/index.js';
import { LISTINGS, type Listing } from '../../../peers/pairing/card.js';
import { findPeer } from '../../choose.js';
import { CommandError } from '../../exit-codes.js';
import type { Invocation } from '../../invocation.js';

type TrustFields = Pick<
  NonNullable<Input<'changePeer'>['body']>,
  'introducer' | 'skipIntroductionRemovals' | 'vouching' | 'visibility' | 'introducedBy'
>;

export function listingOf(invocation: Invocation, flag: 'vouch' | 'visibility'): Listing | undefined {
  return invocation.choice(flag, [...LISTINGS]);
}

export function trustFieldsOf(invocation: Invocation): TrustFields {
  return {
    introducer: invocation.toggle('introducer'),
    skipIntroductionRemovals: invocation.toggle('skip-introduction-removals'),
    vouching: listingOf(invocation, 'vouch'),
    visibility: listingOf(invocation, 'visibility'),
    introducedBy: invocation.has('adopt') ? null : undefined,
  };
}

/** The API confirms a tax id when it is set again. */
export function claimToConfirm({ taxId }: Peer): string {
  if (taxId !== null) return taxId;

  throw new CommandError('That peer has no tax id to confirm. Give it one with --tax-id.', 'failed');
}

/** The mail peer that --replace names. */
export async function replacedPeer(
  valija: Valija,
  invocation: Invocation,
  company: Company,
): Promise<Peer | undefined> {
  const text = invocation.text('replace');
  if (text === undefined) return undefined;

  const peer = await findPeer(valija, company, text);
  if (peer.channel === 'email') return peer;

  throw invocation.mistake(`--replace takes a mail peer, and the channel of "${text}" is ${peer.channel}.`);
}
