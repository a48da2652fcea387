import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Answer, Peer } from '../../client/index.js';
import { useValija } from '../api/connection.js';
import { TranslatedError } from '../api/problems.js';
import { useScopedNavigate } from '../navigation/scope.js';
import { peers } from '../texts/peers.js';
import { FormDialog } from '../ui/dialog.js';
import { Notice } from '../ui/notice.js';
import { Loaded } from '../ui/states.js';
import { peerName, peerParams } from './peer-reference.js';

type Queued = Answer<'previewPeerRemoval'>;

const KINDS = ['documents', 'statusMessages', 'resends'] as const;

export function RemovePeerDialog({ peer, thenGoTo }: { peer: Peer; thenGoTo?: string }): ReactNode {
  const valija = useValija();
  const go = useScopedNavigate();
  const params = peerParams(peer);

  // Static, or the refresh that follows the removal would ask about a peer that is gone.
  const preview = useQuery({
    queryKey: ['previewPeerRemoval', params],
    queryFn: () => valija.call('previewPeerRemoval', { params }),
    staleTime: 'static',
    gcTime: 0,
  });

  // Nothing may fail after the dialog has said that nothing will. A count that has only grown does not stop the removal,
  // or a peer for which documents keep coming could never be removed.
  const remove = async (): Promise<void> => {
    if (!hasAny(preview.data) && hasAny((await preview.refetch({ throwOnError: true })).data))
      throw new TranslatedError(peers.queuedMeanwhile);

    await valija.call('deletePeer', { params });
  };

  return (
    <FormDialog
      title={peers.removeTitle(peerName(peer))}
      description={peer.channel === 'email' ? peers.removeMailHelp : peers.removeHelp}
      danger
      submitLabel={peers.remove}
      submit={remove}
      removes={peer.id}
      success={peers.removeDone}
      onDone={thenGoTo === undefined ? undefined : () => go(thenGoTo)}
    >
      <Loaded from={preview}>{(queued) => <WhatFails queued={queued} />}</Loaded>
    </FormDialog>
  );
}

function WhatFails({ queued }: { queued: Queued }): ReactNode {
  if (!hasAny(queued)) return <Notice tone="neutral">{peers.nothingQueued}</Notice>;

  return (
    <Notice tone="warning">
      {KINDS.map((kind) => queued[kind] > 0 && <strong key={kind}>{peers.willFail[kind](queued[kind])}</strong>)}
      {peers.willFailHelp}
    </Notice>
  );
}

function hasAny(queued: Queued | undefined): boolean {
  return queued !== undefined && KINDS.some((kind) => queued[kind] > 0);
}
