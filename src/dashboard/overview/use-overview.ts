import type { UseQueryResult } from '@tanstack/react-query';
import type { Schemas } from '../../client/index.js';
import { useAnswer } from '../api/answers.js';
import { useScope } from '../navigation/scope.js';

export type Overview = Schemas['Overview'];

export function useOverview(pace: 'brisk' | 'steady'): UseQueryResult<Overview> {
  return useAnswer('getOverview', { query: { companyId: useScope() } }, { pace });
}

/** All failed documents together count as one item, because a single action retries them all. So do delayed erasures. */
export function countAttention(state: Overview): number {
  const { documents, delayedErasures, unreachablePeers, failingWebhooks, pendingPeers } = state;

  return (
    Math.sign(documents.failed) +
    Math.sign(delayedErasures.count) +
    unreachablePeers.count +
    failingWebhooks.count +
    pendingPeers
  );
}
