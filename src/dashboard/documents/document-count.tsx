import type { ReactNode } from 'react';
import { useAnswer } from '../api/answers.js';
import { documentList } from '../texts/document-list.js';
import type { DocumentQuery } from './document-query.js';

/** Asked for apart from the list, so that a slow count never holds up the rows. */
export function DocumentCount({ query }: { query: DocumentQuery }): ReactNode {
  const { data, error } = useAnswer('countDocuments', { query });
  const count = data && (data.more ? documentList.moreThan : documentList.count)(data.count);

  return <strong aria-live="polite">{error ? documentList.notCounted : count}</strong>;
}
