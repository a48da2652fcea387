import { Keyboard } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Document } from '../../../client/index.js';
import { useRights } from '../../access/rights.js';
import { useAnswer } from '../../api/answers.js';
import { formatCount } from '../../formats/numbers.js';
import { typing } from '../../texts/filing.js';
import { ButtonLink } from '../../ui/button.js';
import { Notice } from '../../ui/notice.js';
import { typingPath } from '../filed-document.js';

/** What a peer has sent may be typed too, but is not counted: it need not be an invoice, and cannot be discarded. */
const UNTYPED = { untyped: true, noTransport: true };
const OLDEST_FIRST = { ...UNTYPED, order: 'asc' } as const;

/** Room for the files that were stored in the same millisecond. */
const LOOKED_AHEAD = 10;

/** The company's untyped file after this one or, at the end, its oldest. */
export function useNextUntyped({ id, companyId, createdAt }: Document): string | undefined {
  const query = { ...OLDEST_FIRST, companyId };
  const later = useAnswer('listDocuments', { query: { ...query, createdFrom: createdAt, limit: LOOKED_AHEAD } }).data
    ?.data;
  const oldest = useAnswer('listDocuments', { query: { ...query, limit: 2 } }).data?.data;

  return later && (later[later.findIndex((each) => each.id === id) + 1] ?? oldest?.find((each) => each.id !== id))?.id;
}

export function useUntypedCount(companyId: string | undefined): { count: number; more?: boolean } {
  return useAnswer('countDocuments', { query: { ...UNTYPED, companyId } }).data ?? { count: 0 };
}

export function UntypedNotice({ companyId }: { companyId: string | undefined }): ReactNode {
  const { change } = useRights();
  const { count, more } = useUntypedCount(companyId);
  const query = { ...OLDEST_FIRST, companyId, limit: 1 };
  const oldest = useAnswer('listDocuments', { query }, { enabled: change && count > 0 }).data?.data[0];
  if (count === 0) return null;

  const start = oldest && (
    <ButtonLink small icon={Keyboard} to={typingPath(oldest.id)}>
      {typing.startWithOldest}
    </ButtonLink>
  );

  return (
    <Notice tone="info" title={more ? typing.waitingMore(formatCount(count)) : typing.waiting(count)} actions={start}>
      {typing.waitingHelp}
    </Notice>
  );
}
