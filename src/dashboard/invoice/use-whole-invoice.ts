import type { UseQueryResult } from '@tanstack/react-query';
import type { Answer } from '../../client/index.js';
import { useAnswer } from '../api/answers.js';

export type WholeInvoice = Answer<'getInvoice'>;

/** Not polled: the gateway reads the original again for each answer, and the original never changes. */
export function useWholeInvoice(id: string, index: number, enabled: boolean): UseQueryResult<WholeInvoice> {
  return useAnswer('getInvoice', { params: { id, index } }, { pace: 'once', enabled });
}
