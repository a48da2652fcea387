import type { ReactNode } from 'react';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { useCompany, useSpansCompanies } from '../companies/use-companies.js';
import { usePaging } from '../navigation/paging.js';
import { CURSOR_PARAMETER, searchWith, useFilters } from '../navigation/parameters.js';
import { useScope } from '../navigation/scope.js';
import { SendButton } from '../sending/send-button.js';
import { documents } from '../texts/documents.js';
import { words } from '../texts/words.js';
import { isTransferring } from '../transfers/progress.js';
import { Card } from '../ui/card.js';
import { Page } from '../ui/page.js';
import { PagedTable } from '../ui/paged-table.js';
import { SelectionBar, selectionColumn, useSelection } from '../ui/selection.js';
import { NoMatches } from '../ui/states.js';
import { Tabs } from '../ui/tabs.js';
import { documentColumns, documentPath } from './document-columns.js';
import { DocumentCount } from './document-count.js';
import { ClearFilters, DocumentFilters } from './document-filters.js';
import { ALL_FILTERS, queryOf, sortingOf } from './document-query.js';
import { ExportMenu } from './export-menu.js';
import { NoDocuments } from './latest-documents.js';
import { documentName, peerOfDocument } from './naming.js';
import { RetryAllButton, RetrySelectedButton } from './retrying.js';
import { SortingSelect } from './sorting.js';

export function DocumentsView(): ReactNode {
  const { change } = useRights();
  const [given] = useFilters();
  const query = queryOf(given, useScope());
  const sorting = sortingOf(given);
  const paging = usePaging();
  const list = useAnswer(
    'listDocuments',
    { query: { ...query, ...sorting, ...paging.query } },
    { keepsLast: true, isMoving: ({ data }) => data.some(isTransferring) },
  );
  const spansCompanies = useSpansCompanies();
  const maySend = !useCompany(query.companyId).data?.retiredAt && change;

  // Every page counts as the same view, so only rows that are on screen and can still be retried stay selected.
  const rows = list.data?.data ?? [];
  const retryable = rows.filter(({ status }) => maySend && status === 'failed');
  const selection = useSelection(retryable, 'documents');

  const { peerId, peerDeviceId } = query;
  const chosenPeer =
    (peerId ?? peerDeviceId) && rows[0] ? { peerId, peerDeviceId, name: peerOfDocument(rows[0]) } : undefined;

  const tabs = Object.entries({ '': documents.all, ...documents.directions }).map(([direction, label]) => ({
    label,
    to: `/documents?${searchWith({ direction, status: undefined, [CURSOR_PARAMETER]: undefined })}`,
    isCurrent: direction === (query.direction ?? ''),
  }));

  const actions = (
    <>
      {change && query.status === 'failed' && rows.some(({ dismissedAt }) => dismissedAt === null) && (
        <RetryAllButton companyId={query.companyId} peer={chosenPeer} />
      )}
      <ExportMenu query={query} sorting={sorting} />
      <SendButton />
    </>
  );

  return (
    <Page title={words.documents} description={documents.description} actions={actions}>
      <Tabs label={documents.direction} tabs={tabs} />
      <Card flush>
        <DocumentFilters rows={rows} />
        {rows.length > 0 && (
          <div className="toolbar list-summary">
            <DocumentCount query={query} />
            <SortingSelect current={sorting} />
          </div>
        )}
        <PagedTable
          label={words.documents}
          list={list}
          paging={paging}
          linkOf={documentPath}
          columns={[
            selectionColumn(selection, documents.selectAll, documentName),
            ...documentColumns(spansCompanies, sorting),
          ]}
          empty={ALL_FILTERS.some((name) => given[name]) ? <NoMatches action={<ClearFilters />} /> : <NoDocuments />}
        />
      </Card>
      <SelectionBar selection={selection}>
        <RetrySelectedButton ids={selection.selected.map(({ id }) => id)} onDone={selection.clear} />
      </SelectionBar>
    </Page>
  );
}
