import { TicketX } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { CompanyName } from '../companies/company-name.js';
import { useSpansCompanies } from '../companies/use-companies.js';
import { usePaging } from '../navigation/paging.js';
import { common } from '../texts/common.js';
import { joining } from '../texts/pairing/joining.js';
import { Button } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { Item } from '../ui/item.js';
import { Pager } from '../ui/paged-table.js';
import { RelativeTime } from '../ui/time.js';
import { JoinButton } from './join-dialog.js';
import { explainRefusal, type RefusedCode } from './join-outcome.js';

/** The codes whose inviters refused them after the user had left. Renders nothing while there are none. */
export function RefusedCodes({ companyId }: { companyId: string | undefined }): ReactNode {
  const paging = usePaging('refusedCursor');
  const query = { companyId, state: 'refused', ...paging.query } as const;
  const { data: page } = useAnswer('listAcceptedInvitations', { query });
  if (!page || (page.data.length === 0 && query.cursor === undefined)) return null;

  return (
    <Card title={joining.refusedCodes} description={joining.refusedHelp} flush>
      <ul className="items">
        {page.data.map((refused) => (
          <RefusedCodeItem key={refused.id} refused={refused} />
        ))}
      </ul>
      <Pager paging={paging} nextCursor={page.nextCursor} />
    </Card>
  );
}

/** Lines for another list, which shows only the first few. */
export function FirstRefusedCodes({ companyId, limit }: { companyId: string | undefined; limit: number }): ReactNode {
  const { data: page } = useAnswer('listAcceptedInvitations', { query: { companyId, state: 'refused', limit } });

  return page?.data.map((refused) => <RefusedCodeItem key={refused.id} refused={refused} />);
}

function RefusedCodeItem({ refused }: { refused: RefusedCode }): ReactNode {
  const { id, companyId, name, refusedAt, createdAt } = refused;
  const valija = useValija();
  const spansCompanies = useSpansCompanies();
  const dismiss = useChange(() => valija.call('dismissRefusedInvitation', { params: { id } }), {
    success: joining.dismissed,
  });

  const actions = useRights().change && (
    <>
      <Button
        small
        variant="quiet"
        aria-label={joining.dismissOf(name)}
        busy={dismiss.busy}
        onClick={() => dismiss.run()}
      >
        {common.dismiss}
      </Button>
      <JoinButton small companyId={companyId}>
        {joining.pasteNew}
      </JoinButton>
    </>
  );

  return (
    <Item tone="danger" icon={TicketX} title={joining.refused(name)} companyId={companyId} actions={actions}>
      <small>{explainRefusal(refused)}</small>
      <small>
        <RelativeTime at={refusedAt ?? createdAt} />
        {spansCompanies && (
          <>
            {' · '}
            <CompanyName id={companyId} />
          </>
        )}
      </small>
    </Item>
  );
}
