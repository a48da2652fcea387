import type { ReactNode } from 'react';
import { as2 } from '../texts/as2-identity.js';
import { Notice } from '../ui/notice.js';
import { SheetLink } from './company-card.js';
import { useAs2State } from './use-identity.js';

export function UrlWillChange({ companyId }: { companyId: string }): ReactNode {
  return useAs2State(companyId).data?.identity && <Notice tone="warning">{as2.movesOut}</Notice>;
}

export function UrlHasChanged({ companyId }: { companyId: string }): ReactNode {
  return (
    useAs2State(companyId).data?.identity && (
      <Notice tone="warning" title={as2.movedIn} actions={<SheetLink companyId={companyId} />}>
        {as2.movedInHelp}
      </Notice>
    )
  );
}
