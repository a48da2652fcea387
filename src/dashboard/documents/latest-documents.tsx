import { Files } from 'lucide-react';
import type { ReactNode } from 'react';
import { useAnswer } from '../api/answers.js';
import { useSpansCompanies } from '../companies/use-companies.js';
import { withScope } from '../navigation/scope.js';
import { common } from '../texts/common.js';
import { documents } from '../texts/documents.js';
import { isTransferring } from '../transfers/progress.js';
import { ButtonLink } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { Empty, Loaded } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { documentColumns, documentPath } from './document-columns.js';

const SHOWN = 6;

export function NoDocuments(): ReactNode {
  return (
    <Empty icon={Files} title={documents.empty}>
      {documents.emptyHelp}
    </Empty>
  );
}

export function LatestDocuments({ companyId, peerId }: { companyId?: string; peerId?: string }): ReactNode {
  const spansCompanies = useSpansCompanies() && companyId === undefined;
  const list = useAnswer(
    'listDocuments',
    { query: { companyId, peerId, statusMessages: false, limit: SHOWN } },
    { isMoving: ({ data }) => data.some(isTransferring) },
  );
  const all = withScope(peerId === undefined ? '/documents' : `/documents?peerId=${peerId}`, companyId);

  return (
    <Card
      title={documents.latest}
      actions={
        <ButtonLink small to={all}>
          {common.viewAll}
        </ButtonLink>
      }
      flush
    >
      <Loaded from={list}>
        {({ data }) =>
          data.length === 0 ? (
            <NoDocuments />
          ) : (
            <Table
              label={documents.latest}
              rows={data}
              columns={documentColumns(spansCompanies)}
              linkOf={documentPath}
            />
          )
        }
      </Loaded>
    </Card>
  );
}
