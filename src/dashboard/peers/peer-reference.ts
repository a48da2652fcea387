import { shortId } from '../companies/short-device-id.js';
import { peers } from '../texts/peers.js';

/** The fields that every API answer that mentions a peer has. */
export interface PeerReference {
  id: string;
  companyId: string;
  deviceId: string;
  name: string | null;
}

export function peerName({ name, deviceId }: Pick<PeerReference, 'name' | 'deviceId'>): string {
  return name ?? peers.unnamed(shortId(deviceId));
}

export function peerPath({ id, companyId }: Pick<PeerReference, 'id' | 'companyId'>): string {
  return `/peers/${companyId}/${id}`;
}

export function peerParams({ id, companyId }: Pick<PeerReference, 'id' | 'companyId'>): { id: string; peerId: string } {
  return { id: companyId, peerId: id };
}
