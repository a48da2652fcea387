import type { Document } from '../../client/index.js';
import { common } from '../texts/common.js';
import { documentList } from '../texts/document-list.js';
import { documents } from '../texts/documents.js';
import { invoices } from '../texts/invoices.js';
import { words } from '../texts/words.js';
import type { Column } from '../ui/table.js';
import { DateCell, IssuedCell, PeerCell, StatusCell, TitleCell, TotalCell } from './document-cells.js';
import type { Sorting } from './document-query.js';
import { sortingHeader } from './sorting.js';

export const documentPath = ({ id }: Document): string => `/documents/${id}`;

/** With a `sorting`, the headers of the columns that can be sorted by are links that do so. */
export function documentColumns(spansCompanies: boolean, sorting?: Sorting): Column<Document>[] {
  const sortable = (sort: Sorting['sort'], label: string): Omit<Column<Document>, 'cell'> => ({
    label,
    ...(sorting && sortingHeader(label, sort, sorting)),
  });

  return [
    { label: words.document, kind: 'title', cell: (document) => <TitleCell document={document} /> },
    {
      label: documentList.peer,
      onPhone: 'line',
      cell: (document) => <PeerCell document={document} namesCompany={spansCompanies} />,
    },
    {
      ...sortable('issueDate', documentList.issued),
      kind: 'short',
      cell: (document) => <IssuedCell document={document} />,
    },
    {
      ...sortable('total', invoices.total),
      kind: 'number',
      onPhone: 'beside',
      cell: (document) => <TotalCell document={document} />,
    },
    { label: common.status, kind: 'short', onPhone: 'inline', cell: (document) => <StatusCell document={document} /> },
    {
      ...sortable('createdAt', documents.date),
      kind: 'number',
      onPhone: 'inline',
      cell: (document) => <DateCell document={document} />,
    },
  ];
}
