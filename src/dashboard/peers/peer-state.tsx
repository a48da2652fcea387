import { Check, Hourglass, Minus, Pause, TriangleAlert, Unplug } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Peer } from '../../client/index.js';
import { TestBadge } from '../test-partner/test-badge.js';
import { useTestPartner } from '../test-partner/use-test-partner.js';
import { awaitedInviter } from '../texts/pairing/claims.js';
import { peers } from '../texts/peers.js';
import { textFor } from '../texts/say.js';
import { testPartner } from '../texts/test-partner.js';
import { Badge, type Appearance } from '../ui/badge.js';

const NAMES = { ...peers.states, invited: awaitedInviter.state, offline: testPartner.offline };

type State = keyof typeof NAMES;

const APPEARANCES: Record<State, Appearance> = {
  connected: { tone: 'good', icon: Check },
  paused: { tone: 'neutral', icon: Pause },
  awaiting: { tone: 'info', icon: Hourglass },
  invited: { tone: 'info', icon: Hourglass },
  unreachable: { tone: 'warning', icon: Unplug },
  offline: { tone: 'neutral', icon: Unplug },
  stuck: { tone: 'warning', icon: TriangleAlert },
  refused: { tone: 'warning', icon: TriangleAlert },
  idle: { tone: 'neutral', icon: Minus },
};

/** Only zcatp2p keeps a connection. On another channel, a peer has a state only while something is wrong. */
function stateOf({ channel, paused, connected, lastError, as2, awaitsInviter }: Peer): State | undefined {
  if (paused) return 'paused';
  if (awaitsInviter) return 'invited';
  if (as2?.lastRefusal && !lastError) return 'refused';
  if (channel !== 'zcatp2p') return lastError ? 'stuck' : undefined;
  if (connected) return 'connected';
  if (lastError?.code === 'not_accepted') return 'awaiting';

  // Having no address is normal for a peer that always dials us.
  return lastError === null || lastError.code === 'no_address' ? 'idle' : 'unreachable';
}

export function PeerState({ peer }: { peer: Peer }): ReactNode {
  const isOffline = useTestPartner(peer).data?.offline === true && !peer.paused;
  const state = isOffline ? 'offline' : stateOf(peer);

  return (
    state && (
      <span className="badges">
        <TestBadge of={peer} />
        <Badge {...APPEARANCES[state]}>{NAMES[state]}</Badge>
      </span>
    )
  );
}

export function transportName({ transport }: Peer): string | null {
  return transport && (textFor(peers.transports, transport) ?? transport);
}
