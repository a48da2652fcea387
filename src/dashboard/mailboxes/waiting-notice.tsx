import type { ReactNode } from 'react';
import { useAnswer } from '../api/answers.js';
import { mail as texts } from '../texts/mailboxes.js';
import { Notice } from '../ui/notice.js';

/** For a company that is about to be retired or moved. */
export function WaitingMailNotice({ companyId }: { companyId: string }): ReactNode {
  const total = useAnswer('listMails', { query: { state: 'waiting', companyId, limit: 1 } }).data?.total ?? 0;

  return (
    total > 0 && (
      <Notice tone="warning" title={texts.attention.waiting(total)}>
        {texts.decideFirst}
      </Notice>
    )
  );
}
