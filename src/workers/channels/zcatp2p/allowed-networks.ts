import { isInNetworks } from '../../../base/networks.js';
import { RefusalError } from '../../../p2p/errors.js';
import type { Link } from '../../../p2p/session/types.js';
import type { AddressGuard } from '../../../p2p/transport/guarded-lookup.js';
import type { SessionSetup } from './session-setup.js';

/** A link inside the deployment crosses no network, and counts as coming from here. */
export const LOCAL_IP = '127.0.0.1';

/** Nothing for a peer that may be anywhere. */
export function guardOf({ peer: { allowedNetworks } }: SessionSetup): AddressGuard | undefined {
  if (allowedNetworks.length === 0) return undefined;

  return (ip) =>
    isInNetworks(ip, allowedNetworks)
      ? undefined
      : new RefusalError('network_not_allowed', `${ip} is outside the networks allowed for this peer.`);
}

/** A relay hides where the peer is, so a peer with allowed networks may not use one. */
export function linkIsAllowed(setup: SessionSetup, { transport, remoteIp = '' }: Link): boolean {
  return guardOf(setup)?.(transport === 'local' ? LOCAL_IP : remoteIp) === undefined;
}
