import { isInNetworks } from '../../../base/networks.js';
import { RefusalError } from '../../../p2p/errors.js';
import type { Link } from '../../../p2p/session/types.js';
import type { AddressGuard } from '../../../p2p/transport/guarded-lookup.js';
import type { SessionSetup } from './session-setup.js';

/** A link between two companies of this deployment crosses no network, and counts as coming from loopback. */
export const LOCAL_IP = '127.0.0.1';

/** The check of a peer's `allowedNetworks`. Undefined if that list is empty, which allows every address. */
export function guardOf({ peer: { allowedNetworks } }: SessionSetup): AddressGuard | undefined {
  if (allowedNetworks.length === 0) return undefined;

  return (ip) =>
    isInNetworks(ip, allowedNetworks)
      ? undefined
      : new RefusalError('network_not_allowed', `${ip} is outside the networks allowed for this peer.`);
}

/** A relay hides the peer's address, so a relayed link is refused if the peer has `allowedNetworks`. */
export function linkIsAllowed(setup: SessionSetup, { transport, remoteIp = '' }: Link): boolean {
  return guardOf(setup)?.(transport === 'local' ? LOCAL_IP : remoteIp) === undefined;
}
