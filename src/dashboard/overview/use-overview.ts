import type { UseQueryResult } from '@tanstack/react-query';
import type { Schemas } from '../../client/index.js';
import { useAnswer } from '../api/answers.js';
import { useScope } from '../navigation/scope.js';
import { useProviderTrouble } from '../provider/trouble.js';

export type Overview = Schemas['Overview'];

export function useOverview(pace: 'brisk' | 'steady'): UseQueryResult<Overview> {
  return useAnswer('getOverview', { query: { companyId: useScope() } }, { pace });
}

/** Status messages are left out, except from `queued` and `failed`, where they need attention like any document. */
export function figuresOf({ documents, statusMessages }: Overview): Overview['documents'] {
  return {
    ...documents,
    sent: documents.sent - statusMessages.sent,
    delivered: documents.delivered - statusMessages.delivered,
    received: documents.received - statusMessages.received,
  };
}

export function countUndismissed({ documents, dismissed }: Overview): number {
  return documents.failed - dismissed;
}

export function countHeldByPause({ sendingPaused, documents }: Overview): number {
  return sendingPaused ? documents.queued : 0;
}

/** `pace` is for the sign-in provider's trouble, which is not in the overview because only owners may know it. */
export function useAttentionCount(state: Overview | undefined, pace: 'steady' | 'still'): number {
  const providerTrouble = useProviderTrouble(pace);

  return (state ? countAttention(state) : 0) + (providerTrouble ? 1 : 0);
}

/** Documents that share a trouble count as one item, because a single action helps them all. */
function countAttention(state: Overview): number {
  const { quotasReached, delayedErasures, unreachablePeers, failingWebhooks, webhooksBehind, pendingPeers } = state;

  const troubles = [
    quotasReached.storage,
    quotasReached.backlog,
    countUndismissed(state) > 0,
    countHeldByPause(state) > 0,
    state.unreviewed > 0,
    delayedErasures.count > 0,
    state.mail.waiting > 0,
    state.mail.tray > 0,
    state.mail.problems > 0,
  ];

  return (
    troubles.filter(Boolean).length +
    unreachablePeers.count +
    state.divergedPeers.count +
    state.mail.failingMailboxes.count +
    failingWebhooks.count +
    webhooksBehind.count +
    state.expiringCertificates.count +
    state.refusedInvitations +
    pendingPeers
  );
}
