import type { UseQueryResult } from '@tanstack/react-query';
import type { Input, Schemas } from '../../client/index.js';
import { useAnswer } from '../api/answers.js';
import { useChange, type Change } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { peerParams, type PeerReference } from '../peers/peer-reference.js';

export type TestPartner = Schemas['TestPartner'];

/** Asks nothing about a real peer. The route needs no peer id, but with it the query is held while the peer is removed. */
export function useTestPartner(peer: PeerReference): UseQueryResult<TestPartner> {
  return useAnswer('getTestPartner', { params: peerParams(peer) }, { enabled: peer.test === true });
}

/** Adds the company's test partner if it has none. */
export function useSetTestPartner(
  companyId: string,
  onDone?: (partner: TestPartner) => void,
): Change<Input<'setTestPartner'>['body']> {
  const valija = useValija();

  return useChange((body) => valija.call('setTestPartner', { params: { id: companyId }, body }), { onDone });
}
