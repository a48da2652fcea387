import { useState, type ReactNode } from 'react';
import type { Document } from '../../client/index.js';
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
import { NoMatches } from '../ui/states.js';
import type { Column } from '../ui/table.js';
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
  const [ticked, setTicked] = useState<string[]>([]);

  // Only ticked rows that are on this page and can still be retried count as selected.
  const rows = list.data?.data ?? [];
  const retryable = rows.filter(({ status }) => maySend && status === 'failed').map(({ id }) => id);
  const selected = ticked.filter((id) => retryable.includes(id));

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
      <ExportMenu query={{ ...query, ...sorting }} />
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
            retryable.length > 0 && selectionColumn(retryable, selected, setTicked),
            ...documentColumns(spansCompanies, sorting),
          ]}
          empty={ALL_FILTERS.some((name) => given[name]) ? <NoMatches action={<ClearFilters />} /> : <NoDocuments />}
        />
      </Card>
      {selected.length > 0 && (
        <div className="card row selection-bar">
          <strong role="status">{documents.selected(selected.length)}</strong>
          <RetrySelectedButton ids={selected} onDone={() => setTicked([])} />
        </div>
      )}
    </Page>
  );
}

function selectionColumn(retryable: string[], selected: string[], select: (ids: string[]) => void): Column<Document> {
  const box = (label: string, ids: string[]): ReactNode => (
    <input
      type="checkbox"
      aria-label={label}
      checked={ids.every((id) => selected.includes(id))}
      onChange={({ target }) => select([...selected.filter((id) => !ids.includes(id)), ...(target.checked ? ids : [])])}
    />
  );

  return {
    label: documents.select,
    kind: 'select',
    header: box(documents.selectAll, retryable),
    cell: (document) =>
      retryable.includes(document.id) && box(documents.selectOne(documentName(document)), [document.id]),
  };
}
