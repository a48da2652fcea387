import type { ReactNode } from 'react';
import type { Peer } from '../../client/index.js';
import { useValija } from '../api/connection.js';
import { TranslatedError } from '../api/problems.js';
import { useScopedNavigate } from '../navigation/scope.js';
import { IntroducedPeersNotice } from '../pairing/introducer-dialogs.js';
import { awaitedInviter } from '../texts/pairing/claims.js';
import { introducers } from '../texts/pairing/introducers.js';
import { peers } from '../texts/peers.js';
import { testPartner } from '../texts/test-partner.js';
import { FormDialog } from '../ui/dialog.js';
import { Notice } from '../ui/notice.js';
import { Loaded } from '../ui/states.js';
import { peerName, peerParams } from './peer-reference.js';
import { removesMorePeers, useRemovalPreview, type RemovalPreview } from './removal-preview.js';

const KINDS = ['documents', 'statusMessages', 'resends'] as const;

export function RemovePeerDialog({ peer, thenGoTo }: { peer: Peer; thenGoTo?: string }): ReactNode {
  const valija = useValija();
  const go = useScopedNavigate();
  const preview = useRemovalPreview(peer);
  const help = peer.channel === 'email' ? peers.removeMailHelp : peers.removeHelp;

  // Nothing may fail after the dialog has said that nothing will. A count that has only grown does not stop the removal,
  // or a peer for which documents keep coming could never be removed.
  const remove = async (): Promise<void> => {
    const { data: now } = await preview.refetch({ throwOnError: true });

    if (!hasAny(preview.data) && hasAny(now)) throw new TranslatedError(peers.queuedMeanwhile);
    if (removesMorePeers(preview.data, now)) throw new TranslatedError(introducers.moreMeanwhile);

    await valija.call('deletePeer', { params: peerParams(peer) });
  };

  return (
    <FormDialog
      title={peers.removeTitle(peerName(peer))}
      description={peer.test ? testPartner.removeHelp : help}
      danger
      submitLabel={peers.remove}
      submit={remove}
      removes={peer.id}
      success={peers.removeDone}
      onDone={thenGoTo === undefined ? undefined : () => go(thenGoTo)}
    >
      {peer.awaitsInviter && <Notice tone="neutral">{awaitedInviter.removing}</Notice>}
      {preview.data?.willBeIgnored && <Notice tone="neutral">{introducers.willBeIgnored}</Notice>}
      <Loaded from={preview}>
        {(queued) => (
          <>
            {queued.introducedPeers > 0 && <IntroducedPeersNotice count={queued.introducedPeers} />}
            {(hasAny(queued) || queued.introducedPeers === 0) && <WhatFails queued={queued} />}
          </>
        )}
      </Loaded>
    </FormDialog>
  );
}

function WhatFails({ queued }: { queued: RemovalPreview }): ReactNode {
  if (!hasAny(queued)) return <Notice tone="neutral">{peers.nothingQueued}</Notice>;

  return (
    <Notice tone="warning">
      {KINDS.map((kind) => queued[kind] > 0 && <strong key={kind}>{peers.willFail[kind](queued[kind])}</strong>)}
      {peers.willFailHelp}
    </Notice>
  );
}

function hasAny(queued: RemovalPreview | undefined): boolean {
  return queued !== undefined && KINDS.some((kind) => queued[kind] > 0);
}
