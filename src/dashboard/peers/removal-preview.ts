import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { Answer } from '../../client/index.js';
import { useValija } from '../api/connection.js';
import { peerParams, type PeerReference } from './peer-reference.js';

export type RemovalPreview = Answer<'previewPeerRemoval'>;

/** Static, or the refresh that follows a removal would ask about a peer that is gone. */
export function useRemovalPreview(peer: PeerReference): UseQueryResult<RemovalPreview> {
  const valija = useValija();
  const params = peerParams(peer);

  return useQuery({
    queryKey: ['previewPeerRemoval', params],
    queryFn: () => valija.call('previewPeerRemoval', { params }),
    staleTime: 'static',
    gcTime: 0,
  });
}

/** Whether more introduced peers would go now than the user was shown. */
export function removesMorePeers(shown: RemovalPreview | undefined, now: RemovalPreview | undefined): boolean {
  return (now?.introducedPeers ?? 0) > (shown?.introducedPeers ?? 0);
}
