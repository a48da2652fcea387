import type { ReactNode } from 'react';
import type { Answer } from '../../client/index.js';
import { useAnswer } from '../api/answers.js';
import { documentList } from '../texts/document-list.js';
import { testPartner } from '../texts/test-partner.js';
import type { DocumentQuery } from './document-query.js';

/** Asked for apart from the list, so that a slow count never holds up the rows. */
export function DocumentCount({ query }: { query: DocumentQuery }): ReactNode {
  const { data, error } = useAnswer('countDocuments', { query });
  const count = data && (data.more ? documentList.moreThan : documentList.count)(data.count);
  const tests = useTestsAmong(query);

  return (
    <span aria-live="polite">
      <strong>{error ? documentList.notCounted : count}</strong>
      {data && tests && tests.count > 0 && !tests.more && ` · ${testPartner.counted(tests.count)}`}
    </span>
  );
}

/** The tests in a list that has both kinds of document. Its exports leave them out. */
export function useTestsAmong(query: DocumentQuery): Answer<'countDocuments'> | undefined {
  const isMixed = query.test === undefined;
  const { data } = useAnswer('countDocuments', { query: { ...query, test: true } }, { enabled: isMixed });

  return isMixed ? data : undefined;
}
