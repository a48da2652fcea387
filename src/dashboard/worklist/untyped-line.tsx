import { Keyboard } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { typingPath } from '../filing/filed-document.js';
import { useUntypedCount } from '../filing/typing/untyped-files.js';
import { formatCount } from '../formats/numbers.js';
import { Link } from '../navigation/link.js';
import { useScope } from '../navigation/scope.js';
import { typing } from '../texts/filing.js';
import { ButtonLink } from '../ui/button.js';
import { Item } from '../ui/item.js';

export const UNTYPED_PATH = '/documents?untyped=true&noTransport=true';

/** Counted as the list of documents counts, since that is what it opens. */
export function UntypedLine(): ReactNode {
  const companyId = useScope();
  const { count, more } = useUntypedCount(companyId);
  const query = { untyped: true, noTransport: true, order: 'asc', companyId, limit: 1 } as const;
  const oldest = useAnswer('listDocuments', { query }, { enabled: useRights().change && count > 0 }).data?.data[0];
  if (count === 0) return null;

  const title = <Link to={UNTYPED_PATH}>{more ? typing.waitingMore(formatCount(count)) : typing.waiting(count)}</Link>;

  const start = oldest && (
    <ButtonLink small to={typingPath(oldest.id)}>
      {typing.startWithOldest}
    </ButtonLink>
  );

  return (
    <ul className="card items">
      <Item tone="info" icon={Keyboard} title={title} actions={start}>
        <small>{typing.waitingHelp}</small>
      </Item>
    </ul>
  );
}
