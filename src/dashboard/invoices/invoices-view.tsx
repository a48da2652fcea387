import { Check, ReceiptText } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useAnswer } from '../api/answers.js';
import { useSpansCompanies } from '../companies/use-companies.js';
import { usePaging } from '../navigation/paging.js';
import { useFilters } from '../navigation/parameters.js';
import { useScope } from '../navigation/scope.js';
import { bulk } from '../texts/register/bulk.js';
import { lists } from '../texts/register/lists.js';
import { lineNames } from '../texts/register/worklist.js';
import { ButtonLink } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { Page } from '../ui/page.js';
import { PagedTable } from '../ui/paged-table.js';
import { SelectBox, selectionColumn, useSelection } from '../ui/selection.js';
import { Empty, NoMatches, usable } from '../ui/states.js';
import { Tabs } from '../ui/tabs.js';
import { StillCounting } from '../worklist/figures.js';
import { BulkBar } from './bulk/bulk-bar.js';
import { entryName, entryPath } from './entries.js';
import { ExportMenu } from './export-menu.js';
import { invoiceColumns } from './invoice-columns.js';
import { ClearFilters, InvoiceFilters } from './invoice-filters.js';
import { ALL_FILTERS, filterOf, sortingOf, type InvoiceFilter } from './invoice-query.js';
import { listWith, SortingSelect } from './invoice-sorting.js';
import { ListTotals } from './list-totals.js';

export function InvoicesView(): ReactNode {
  const [given] = useFilters();
  const filter = filterOf(given, useScope());
  const sorting = sortingOf(given, filter.line);
  const paging = usePaging();
  const spansCompanies = useSpansCompanies();

  const answer = useAnswer(
    'listInvoices',
    { query: { ...filter, ...sorting, ...paging.query } },
    { keepsLast: true, isMoving: ({ isBehind }) => isBehind },
  );
  const list = usable(answer);
  const rows = list?.data ?? [];

  // Ticks last across pages and orders. They end with the filter, so that nothing outside the list is ever acted on.
  const selection = useSelection(rows, undefined);
  const settledFilter = answer.isPlaceholderData ? undefined : JSON.stringify(filter);
  const [tickedIn, setTickedIn] = useState(settledFilter);

  if (settledFilter !== undefined && settledFilter !== tickedIn) {
    setTickedIn(settledFilter);
    selection.clear();
  }

  const tabs = Object.entries({ '': lists.all, ...lists.sides }).map(([side, label]) => ({
    label,
    to: listWith({ side, line: undefined }),
    isCurrent: side === (filter.side ?? ''),
  }));

  return (
    <Page
      title={filter.line ? `${lists.title} · ${lineNames[filter.line]}` : lists.title}
      description={lists.description}
      actions={rows.length > 0 && <ExportMenu query={{ ...filter, ...sorting }} />}
    >
      <Tabs label={lists.side} tabs={tabs} />
      {list?.isBehind && <StillCounting />}
      <Card flush>
        <InvoiceFilters filter={filter} />
        {list && <ListTotals list={list} filter={filter} />}
        {list && rows.length > 0 && (
          <div className="toolbar list-summary invoice-count">
            <span className="row">
              <SelectBox label={bulk.selectPage} rows={rows} selection={selection} />
              <strong aria-live="polite">{lists.count(list.count)}</strong>
            </span>
            <SortingSelect current={sorting} />
          </div>
        )}
        <div className="invoice-rows">
          <PagedTable
            label={lists.title}
            list={answer}
            paging={paging}
            linkOf={entryPath}
            columns={[
              withoutHeaderBox(selectionColumn(selection, bulk.selectPage, entryName)),
              ...invoiceColumns({ side: filter.side, spansCompanies, sorting, today: list?.today ?? '' }),
            ]}
            empty={<NoInvoices filter={filter} />}
          />
        </div>
      </Card>
      {list && tickedIn === JSON.stringify(filter) && (
        <BulkBar key={tickedIn} selection={selection} query={{ ...filter, ...sorting }} count={list.count} />
      )}
    </Page>
  );
}

/** The box that selects the page is beside the count, because a phone shows no table header. */
function withoutHeaderBox<Column extends { label: string }>(column: Column | false): Column | false {
  return column && { ...column, header: <span className="unseen">{column.label}</span> };
}

function NoInvoices({ filter }: { filter: InvoiceFilter }): ReactNode {
  const active = ALL_FILTERS.filter((name) => filter[name] !== undefined);

  if (active.length === 0) {
    return (
      <Empty icon={ReceiptText} title={lists.empty}>
        {lists.emptyHelp}
      </Empty>
    );
  }

  return active.join() === 'line' && filter.side === undefined ? (
    <Empty icon={Check} title={lists.noneOnLine} action={<ButtonLink to="/">{lists.toWorklist}</ButtonLink>} />
  ) : (
    <NoMatches action={<ClearFilters />} />
  );
}
