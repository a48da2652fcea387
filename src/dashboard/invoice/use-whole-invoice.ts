import type { UseQueryResult } from '@tanstack/react-query';
import type { Answer, Document } from '../../client/index.js';
import { useAnswer } from '../api/answers.js';
import { isTyped } from '../filing/filed-document.js';

export type WholeInvoice = Answer<'getInvoice'>;

/** Only typed facts are polled. For any other invoice the gateway reads the original again, and that never changes. */
export function useWholeInvoice(document: Document, index: number, enabled: boolean): UseQueryResult<WholeInvoice> {
  const pace = isTyped(document) ? 'steady' : 'once';

  return useAnswer('getInvoice', { params: { id: document.id, index } }, { pace, enabled });
}
