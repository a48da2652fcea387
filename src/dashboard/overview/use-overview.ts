import type { UseQueryResult } from '@tanstack/react-query';
import type { Schemas } from '../../client/index.js';
import { useAnswer } from '../api/answers.js';
import { useScope } from '../navigation/scope.js';

export type Overview = Schemas['Overview'];

export function useOverview(pace: 'brisk' | 'steady'): UseQueryResult<Overview> {
  return useAnswer('getOverview', { query: { companyId: useScope() } }, { pace });
}

/** All failed documents together count as one item, because a single action retries them all. */
export function countAttention({ documents, unreachablePeers, failingWebhooks, pendingPeers }: Overview): number {
  return Math.sign(documents.failed) + unreachablePeers.count + failingWebhooks.count + pendingPeers;
}
