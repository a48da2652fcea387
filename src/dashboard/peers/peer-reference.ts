import { TEST_PARTNER } from '../../base/channels.js';
import type { Peer } from '../../client/index.js';
import { shortId } from '../companies/short-device-id.js';
import { peers } from '../texts/peers.js';
import { testPartner } from '../texts/test-partner.js';

/** What a peer can be called by. Some answers have its channel's `address`, and others its `as2` or `email`. */
interface Names {
  name: string | null;
  deviceId: string;
  address?: string | null;
  as2?: { id: string } | null;
  email?: string | null;
  test?: boolean;
}

/** The fields that every API answer that mentions a peer has. */
export interface PeerReference extends Names {
  id: string;
  companyId: string;
  channel: Peer['channel'];
}

export function peerName({ name, deviceId, address, as2, email, test }: Names): string {
  if (test && name === TEST_PARTNER.name) return testPartner.name;

  return name ?? (deviceId === '' ? (address ?? as2?.id ?? email ?? peers.nameless) : peers.unnamed(shortId(deviceId)));
}

export function peerPath({ id, companyId }: Pick<PeerReference, 'id' | 'companyId'>): string {
  return `/peers/${companyId}/${id}`;
}

export function peerParams({ id, companyId }: Pick<PeerReference, 'id' | 'companyId'>): { id: string; peerId: string } {
  return { id: companyId, peerId: id };
}
