import type { ReactNode } from 'react';
import type { Quarter } from '../../base/calendar/quarters.js';
import type { Answer } from '../../client/index.js';
import { useAnswer } from '../api/answers.js';
import { NoCompanies } from '../companies/companies-view.js';
import { formatCount } from '../formats/numbers.js';
import { usePaging } from '../navigation/paging.js';
import { useFilters } from '../navigation/parameters.js';
import { books } from '../texts/books/books.js';
import { common } from '../texts/common.js';
import { clients as texts } from '../texts/register/worklist.js';
import { Badge } from '../ui/badge.js';
import { Card } from '../ui/card.js';
import { Select } from '../ui/fields.js';
import { Page } from '../ui/page.js';
import { PagedTable } from '../ui/paged-table.js';
import { SearchBox } from '../ui/search-box.js';
import { NoMatches } from '../ui/states.js';
import { TwoLines } from '../ui/two-lines.js';
import { StillCounting, Sums } from '../worklist/figures.js';
import { booksPath, ClosedBadge, QuarterSelect } from '../worklist/quarter-card.js';
import { quarterName } from '../worklist/quarters.js';
import { ZipButton } from './zip-dialog.js';

type Client = Answer<'listWorklistClients'>['data'][number];

export function ClientsBooks({ chosen }: { chosen: Quarter }): ReactNode {
  const [{ q, show = '' }, changeFilters] = useFilters();
  const paging = usePaging();
  const counts = useAnswer('getWorklist', { query: chosen }).data?.clients;

  const query = {
    ...{ q, ...chosen, ...paging.query },
    silent: show === 'silent' || undefined,
    closed: show === 'closed' || (show === 'open' ? false : undefined),
  };
  const list = useAnswer('listWorklistClients', { query });

  const groups = counts && {
    '': texts.all(counts.count),
    open: texts.openOnes(counts.count - counts.closed),
    closed: texts.closedOnes(counts.closed),
    silent: texts.silentOnes(counts.silent, quarterName(chosen)),
  };

  const actions = (
    <>
      <QuarterSelect />
      <ZipButton chosen={chosen} />
    </>
  );

  return (
    <Page title={books.title} description={books.clientsHelp} actions={actions}>
      {list.data?.isBehind && <StillCounting />}
      <Card flush>
        <div className="toolbar">
          <SearchBox label={common.searchByName} value={q} onSearch={(text) => changeFilters({ q: text })} />
          {groups && (
            <Select
              aria-label={texts.show}
              options={groups}
              value={show}
              onChange={({ target }) => changeFilters({ show: target.value })}
            />
          )}
        </div>
        <PagedTable
          label={texts.title}
          list={list}
          paging={paging}
          linkOf={({ id }) => booksPath(id, chosen)}
          empty={q || show ? <NoMatches /> : <NoCompanies />}
          columns={[
            {
              label: texts.client,
              kind: 'title',
              cell: ({ name, taxId }) => <TwoLines second={taxId}>{name}</TwoLines>,
            },
            { label: texts.sales, kind: 'number', cell: ({ issued }) => <Counted {...issued} /> },
            { label: texts.purchases, kind: 'number', cell: ({ received }) => <Counted {...received} /> },
            { label: texts.untyped, kind: 'number', cell: ({ untyped }) => untyped > 0 && formatCount(untyped) },
            { label: common.status, kind: 'short', onPhone: 'beside', cell: (client) => <ClientState {...client} /> },
          ]}
        />
      </Card>
    </Page>
  );
}

function Counted({ count, sums }: Client['issued']): ReactNode {
  return <TwoLines second={count > 0 && <Sums sums={sums} />}>{formatCount(count)}</TwoLines>;
}

function ClientState({ isClosed, isSilent }: Client): ReactNode {
  return (
    <span className="badges">
      <ClosedBadge isClosed={isClosed} />
      {isSilent && <Badge tone="warning">{texts.silent}</Badge>}
    </span>
  );
}
