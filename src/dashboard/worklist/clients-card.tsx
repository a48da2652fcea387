import { SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { useAnswer } from '../api/answers.js';
import { usePaging } from '../navigation/paging.js';
import { useFilters } from '../navigation/parameters.js';
import { withScope } from '../navigation/scope.js';
import { common } from '../texts/common.js';
import { documentList } from '../texts/document-list.js';
import { clients } from '../texts/register/worklist.js';
import { textFor } from '../texts/say.js';
import { Button } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { Select } from '../ui/fields.js';
import { PagedTable } from '../ui/paged-table.js';
import { SearchBox } from '../ui/search-box.js';
import { Empty } from '../ui/states.js';
import { clientColumns } from './client-columns.js';
import { QuarterSelect } from './quarter-card.js';
import { quarterName } from './quarters.js';
import type { Worklist } from './use-worklist.js';

const GROUPS = { silent: { silent: true }, open: { closed: false }, closed: { closed: true } };

export function ClientsCard({ work }: { work: Worklist }): ReactNode {
  const [{ q, show = '', sort: givenSort }, change] = useFilters();
  const paging = usePaging();
  const { year, quarter } = work;
  const { count, silent, closed } = work.clients;
  const sort = givenSort === 'name' ? givenSort : 'urgency';
  const group = textFor<{ silent?: boolean; closed?: boolean }>(GROUPS, show);

  const list = useAnswer(
    'listWorklistClients',
    { query: { year, quarter, q, sort, ...group, ...paging.query } },
    { keepsLast: true, isMoving: ({ isBehind }) => isBehind },
  );

  const summary = `${clients.closedOf(closed, count, quarterName(work))} ${silent > 0 ? clients.viewSilent(silent) : ''}`;
  const showAll = <Button onClick={() => change({ q: undefined, show: undefined })}>{clients.showAll}</Button>;

  return (
    <Card title={clients.title} description={summary} actions={<QuarterSelect />} flush>
      <div className="toolbar">
        <SearchBox label={common.searchByName} value={q} onSearch={(text) => change({ q: text })} />
        <Select
          aria-label={clients.show}
          options={{
            '': clients.all(count),
            silent: clients.silentOnes(silent, quarterName(work)),
            open: clients.openOnes(count - closed),
            closed: clients.closedOnes(closed),
          }}
          value={group ? show : ''}
          onChange={({ target }) => change({ show: target.value })}
        />
        <Select
          aria-label={documentList.sort}
          options={clients.sortings}
          value={sort}
          onChange={({ target }) => change({ sort: target.value })}
        />
      </div>
      <PagedTable
        label={clients.title}
        list={list}
        paging={paging}
        linkOf={({ id }) => withScope(`/?year=${year}&quarter=${quarter}`, id)}
        columns={clientColumns({ year, quarter })}
        empty={<Empty icon={SearchX} title={q ? common.noMatches : clients.noneSuch} action={showAll} />}
      />
    </Card>
  );
}
