import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Answer, Peer, Valija } from '../../client/index.js';
import { useValija } from '../api/connection.js';
import { DeliveryTrouble } from '../peers/delivery-trouble.js';
import { peerName } from '../peers/peer-reference.js';
import { joining } from '../texts/pairing/joining.js';
import { problems } from '../texts/problems.js';
import { Dialog, DialogButtons } from '../ui/dialog.js';
import { Notice } from '../ui/notice.js';
import { PairedDialog, ViewPeerLink } from './invitation-peers.js';

export type RefusedCode = Answer<'listAcceptedInvitations'>['data'][number];

export interface Accepted {
  peer: Peer;
  /** Those from before this code was accepted. The same inviter may have refused an earlier code. */
  earlierRefusals: RefusedCode[];
}

/** With neither, the peer was removed by a user. */
interface Outcome {
  peer?: Peer;
  refused?: RefusedCode;
}

const POLL_MS = 2000;
const MOST_REFUSALS = 100;

export async function listRefusals(valija: Valija, companyId: string): Promise<RefusedCode[]> {
  const query = { companyId, state: 'refused', limit: MOST_REFUSALS } as const;

  return (await valija.call('listAcceptedInvitations', { query })).data;
}

export function explainRefusal({ refusal }: RefusedCode): string {
  return problems[refusal ?? 'invitation_unknown'];
}

/** A peer that was there before stops waiting whatever its inviter answers, so the refusals are read after the peer. */
async function readOutcome(
  valija: Valija,
  { peer: { companyId, deviceId }, earlierRefusals }: Accepted,
): Promise<Outcome> {
  const { data: found } = await valija.call('listPeers', { params: { id: companyId }, query: { q: deviceId } });
  const peer = found.find((each) => each.deviceId === deviceId);
  if (peer?.awaitsInviter) return { peer };

  const refused = (await listRefusals(valija, companyId)).find(
    (each) => each.deviceId === deviceId && !earlierRefusals.some(({ id }) => id === each.id),
  );

  return refused ? { refused } : { peer };
}

/** Follows an accepted code until its inviter has answered. */
export function JoinOutcomeDialog({ pasteAnother, ...accepted }: Accepted & { pasteAnother: ReactNode }): ReactNode {
  const valija = useValija();
  const name = peerName(accepted.peer);

  const { peer, refused } = useQuery<Outcome, Error, Outcome, string[]>({
    queryKey: ['joinOutcome', accepted.peer.id],
    queryFn: () => readOutcome(valija, accepted),
    initialData: { peer: accepted.peer },
    enabled: ({ state }) => state.data?.peer?.awaitsInviter === true,
    refetchInterval: POLL_MS,
    gcTime: 0,
  }).data;

  if (!peer) {
    return (
      <Dialog key="ended" title={refused ? joining.refused(name) : joining.gone(name)}>
        <Notice tone="danger" role="alert">
          {refused ? `${explainRefusal(refused)} ${joining.refusedHelp}` : joining.goneHelp}
        </Notice>
        <DialogButtons>{pasteAnother}</DialogButtons>
      </Dialog>
    );
  }

  if (!peer.awaitsInviter) return <PairedDialog peer={peer} />;

  return (
    <Dialog title={joining.waiting(name)} description={!peer.paused && joining.waitingHelp}>
      {peer.paused && <Notice tone="warning">{joining.paused}</Notice>}
      {!peer.paused && peer.lastError && (
        <DeliveryTrouble tone="warning" error={peer.lastError} nextAttemptAt={peer.nextAttemptAt} />
      )}
      <DialogButtons>
        <ViewPeerLink peer={peer} />
      </DialogButtons>
    </Dialog>
  );
}
