import type { ReactNode } from 'react';
import { LIMITS } from '../../base/limits.js';
import { useAnswer } from '../api/answers.js';
import { formatExactTime } from '../formats/times.js';
import { backlog } from '../texts/peers.js';
import { useNow } from '../ui/time.js';
import { peerParams, type PeerReference } from './peer-reference.js';

/** The sentence that says when the first of some waiting documents runs out of time. */
export function FirstExpiry({ at }: { at: string | null }): ReactNode {
  const nowMs = useNow(1000);
  if (at === null) return null;

  return (Date.parse(at) > nowMs ? backlog.firstExpires : backlog.firstExpired)(formatExactTime(at));
}

/** How many documents wait for a peer, and for how long they can. */
export function PeerBacklog({ peer }: { peer: PeerReference }): ReactNode {
  const { data } = useAnswer('getPeerBacklog', { params: peerParams(peer) });
  if (!data?.queuedDocuments) return null;

  return (
    <p>
      {backlog.waiting(data.queuedDocuments)} {data.queuedDocuments === LIMITS.countedInLane && backlog.atLeast}{' '}
      <FirstExpiry at={data.firstExpiresAt} />
    </p>
  );
}
