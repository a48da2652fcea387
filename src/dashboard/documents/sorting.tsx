import { ArrowDown, ArrowUp, ChevronsUpDown } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from '../navigation/link.js';
import { CURSOR_PARAMETER, searchWith, useFilters } from '../navigation/parameters.js';
import { documentList } from '../texts/document-list.js';
import { Select } from '../ui/fields.js';
import type { Column } from '../ui/table.js';
import type { Sorting } from './document-query.js';

/** A header that sorts by its column, highest first, or turns the order round if the list is sorted by it already. */
export function sortingHeader(
  label: string,
  sort: Sorting['sort'],
  current: Sorting,
): Pick<Column<never>, 'header' | 'sorted'> {
  const order = current.sort === sort ? current.order : undefined;
  const Icon = order ? { asc: ArrowUp, desc: ArrowDown }[order] : ChevronsUpDown;
  const search = searchWith({ sort, order: order === 'desc' ? 'asc' : 'desc', [CURSOR_PARAMETER]: undefined });

  return {
    sorted: order && ({ asc: 'ascending', desc: 'descending' } as const)[order],
    header: (
      <Link to={`/documents?${search}`} replace preventScrollReset className="sorting">
        {label}
        <Icon />
      </Link>
    ),
  };
}

/** Offers the same as the headers, which a narrow screen does not show. */
export function SortingSelect({ current }: { current: Sorting }): ReactNode {
  const [, change] = useFilters();

  const options = Object.entries(documentList.sortings).flatMap(([sort, labels]) =>
    Object.entries(labels).map(([order, label]): [string, string] => [`${sort} ${order}`, label]),
  );

  return (
    <Select
      aria-label={documentList.sort}
      options={Object.fromEntries(options)}
      value={`${current.sort} ${current.order}`}
      onChange={({ target }) => {
        const [sort, order] = target.value.split(' ');

        change({ sort, order });
      }}
    />
  );
}
