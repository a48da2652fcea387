import { ChevronLeft, ChevronRight } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { searchable } from '../../base/text.js';
import type { Row, TableBlock } from '../../invoice/paper/blocks.js';
import { formatCount } from '../formats/numbers.js';
import { common } from '../texts/common.js';
import { wholeInvoice } from '../texts/whole-invoice.js';
import { IconButton } from '../ui/button.js';
import { Select } from '../ui/fields.js';

const PAGE_ROWS = 50;

/** A long table is paged, which hides most of it from the browser's own search, so it gets a search of its own. */
export function SheetTable({ title, table: { headings, rows } }: { title: string; table: TableBlock }): ReactNode {
  const [{ search, page }, setView] = useState({ search: '', page: 0 });
  const found = useMemo(() => matching(rows, search), [rows, search]);

  return (
    <>
      {rows.length > PAGE_ROWS && (
        <div className="row sheet-tools">
          <input
            type="search"
            className="input"
            aria-label={wholeInvoice.findLine}
            placeholder={wholeInvoice.findLine}
            value={search}
            onChange={(event) => setView({ search: event.target.value, page: 0 })}
          />
          <Pager title={title} count={found.length} page={page} turnTo={(to) => setView({ search, page: to })} />
        </div>
      )}
      <table className="sheet-table" aria-label={title}>
        <thead>
          <tr>
            {headings.map((heading) => (
              <th key={heading} scope="col">
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {found.slice(page * PAGE_ROWS, (page + 1) * PAGE_ROWS).map(({ cells, details }, index) => (
            <tr key={index}>
              {cells.map((cell, column) => (
                <td key={column} data-label={headings[column]}>
                  {column === 0 || cell === '' ? cell : <span>{cell}</span>}
                  {column === 0 && details.length > 0 && <small>{details.join('\n')}</small>}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {found.length === 0 && <p className="muted">{common.noMatches}</p>}
    </>
  );
}

function matching(rows: Row[], search: string): Row[] {
  const wanted = searchable(search.trim());
  if (wanted === '') return rows;

  return rows.filter(({ cells, details }) => searchable([...cells, ...details].join(' ')).includes(wanted));
}

interface PagerProps {
  title: string;
  count: number;
  page: number;
  turnTo: (page: number) => void;
}

function Pager({ title, count, page, turnTo }: PagerProps): ReactNode {
  const ranges = useMemo(() => rangesOf(count), [count]);
  if (count === 0) return null;

  return (
    <div className="row">
      <IconButton label={common.previous} icon={ChevronLeft} disabled={page === 0} onClick={() => turnTo(page - 1)} />
      <Select
        aria-label={wholeInvoice.rowsShown(title)}
        options={Object.fromEntries(ranges.entries())}
        value={page}
        onChange={(event) => turnTo(Number(event.target.value))}
      />
      <IconButton
        label={common.next}
        icon={ChevronRight}
        disabled={page === ranges.length - 1}
        onClick={() => turnTo(page + 1)}
      />
    </div>
  );
}

function rangesOf(count: number): string[] {
  return Array.from({ length: Math.ceil(count / PAGE_ROWS) }, (_, page) => {
    const last = Math.min(count, (page + 1) * PAGE_ROWS);

    return wholeInvoice.range(formatCount(page * PAGE_ROWS + 1), formatCount(last), formatCount(count));
  });
}
