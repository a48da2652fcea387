import { ArrowDown, ArrowUp, ChevronsUpDown } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from '../navigation/link.js';
import { CURSOR_PARAMETER, searchWith, useFilters, type Changes } from '../navigation/parameters.js';
import { documentList } from '../texts/document-list.js';
import { lists } from '../texts/register/lists.js';
import { Select } from '../ui/fields.js';
import type { Column } from '../ui/table.js';
import { usualOrder, type Sorting } from './invoice-query.js';

/** The first page of the list on screen, with some of its parameters changed. */
export function listWith(changes: Changes): string {
  return `/invoices?${searchWith({ ...changes, [CURSOR_PARAMETER]: undefined })}`;
}

/** A header that sorts by its column, or turns the order round if the list is sorted by it already. */
export function sortable(label: string, sort: Sorting['sort'], current: Sorting): Omit<Column<never>, 'cell'> {
  const order = current.sort === sort ? current.order : undefined;
  const Icon = order ? { asc: ArrowUp, desc: ArrowDown }[order] : ChevronsUpDown;
  const next = order ? { asc: 'desc', desc: 'asc' }[order] : usualOrder(sort);

  return {
    label,
    sorted: order && ({ asc: 'ascending', desc: 'descending' } as const)[order],
    header: (
      <Link to={listWith({ sort, order: next })} replace preventScrollReset className="sorting">
        {label}
        <Icon />
      </Link>
    ),
  };
}

export function SortingSelect({ current }: { current: Sorting }): ReactNode {
  const [, change] = useFilters();

  const options = Object.entries(lists.sortings).flatMap(([sort, labels]) =>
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
