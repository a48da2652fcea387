import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { Answer } from '../../client/index.js';
import { useValija } from '../api/connection.js';
import { afterRemovals } from '../api/removals.js';

export type Identity = Answer<'getAs2Identity'>;
export type OwnCertificate = Identity['certificates'][number];

export interface As2State {
  /** Null while AS2 is off. */
  identity: Identity | null;
  /** How many AS2 peers the company has. */
  peers: number;
}

export function useAs2State(companyId: string): UseQueryResult<As2State> {
  const valija = useValija();
  const params = { id: companyId };

  return useQuery({
    queryKey: ['getAs2Summary', { params }],
    queryFn: async ({ queryKey, signal }) => {
      await afterRemovals(queryKey);
      const { isOn, peers } = await valija.call('getAs2Summary', { params, signal });

      return { peers, identity: isOn ? await valija.call('getAs2Identity', { params, signal }) : null };
    },
    meta: { isStill: true },
  });
}

export function as2Path(companyId: string): string {
  return `/companies/${companyId}/as2`;
}
