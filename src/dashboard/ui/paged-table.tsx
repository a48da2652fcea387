import { ChevronLeft, ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Paging } from '../navigation/paging.js';
import { common } from '../texts/common.js';
import { Button } from './button.js';
import { Loaded, type Loadable } from './states.js';
import { Table, type TableProps } from './table.js';

interface PagedTableProps<Row> extends Omit<TableProps<Row>, 'rows'> {
  list: Loadable<{ data: Row[]; nextCursor: string | null }>;
  paging: Paging;
  empty: ReactNode;
}

/** Shows a paged API list in any of its states: loading, failed, empty, or a page of rows. */
export function PagedTable<Row extends { id: string }>(props: PagedTableProps<Row>): ReactNode {
  const { list, paging, empty, ...table } = props;

  return (
    <>
      <Loaded from={list}>
        {({ data, nextCursor }) =>
          data.length > 0 ? (
            <Table rows={data} {...table} />
          ) : nextCursor === null ? (
            empty
          ) : (
            <p className="empty muted">{common.nothingOnThisPage}</p>
          )
        }
      </Loaded>
      <Pager paging={paging} nextCursor={list.data?.nextCursor ?? null} />
    </>
  );
}

export function Pager({ paging, nextCursor }: { paging: Paging; nextCursor: string | null }): ReactNode {
  const isFirst = paging.query.cursor === undefined;
  if (isFirst && nextCursor === null) return null;

  return (
    <div className="pager" data-repeats>
      <Button small icon={ChevronLeft} disabled={isFirst} onClick={paging.back}>
        {common.previous}
      </Button>
      <Button small disabled={nextCursor === null} onClick={() => paging.forward(nextCursor ?? '')}>
        {common.next}
        <ChevronRight />
      </Button>
    </div>
  );
}
