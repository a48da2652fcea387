import type { ReactNode } from 'react';
import { Link } from '../navigation/link.js';
import { useOriginState } from '../navigation/origin.js';

export interface Column<Row> {
  label: string;
  /** Shown in the header cell in place of the label. */
  header?: ReactNode;
  /** Set on the column that the rows are sorted by. */
  sorted?: 'ascending' | 'descending';
  /** `title` names the row. `short` and `number` never wrap. */
  kind?: 'title' | 'short' | 'number' | 'select' | 'actions';
  /** On a phone a cell is a labelled line, unless it is `beside` the title, a bare `line`, or `inline` below. */
  onPhone?: 'beside' | 'line' | 'inline';
  cell: (row: Row) => ReactNode;
}

export interface TableProps<Row> {
  label: string;
  /** `false` stands for a column that this user does not get. */
  columns: (Column<Row> | false)[];
  rows: Row[];
  linkOf?: (row: Row) => string;
}

export function Table<Row extends { id: string }>(props: TableProps<Row>): ReactNode {
  const { label, rows, linkOf } = props;
  const columns = props.columns.filter((column) => column !== false);

  return (
    <div className="table-frame">
      <table className="table" aria-label={label}>
        <thead>
          <tr>
            {columns.map((column) => (
              <th key={column.label} scope="col" data-kind={column.kind} aria-sort={column.sorted}>
                {column.header ?? <span className={column.kind === 'actions' ? 'unseen' : ''}>{column.label}</span>}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={row.id}>
              {columns.map((column) => (
                <Cell key={column.label} column={column} link={linkOf?.(row)}>
                  {column.cell(row)}
                </Cell>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

interface CellProps {
  column: Pick<Column<never>, 'label' | 'kind' | 'onPhone'>;
  link: string | undefined;
  children: ReactNode;
}

function Cell({ column: { label, kind, onPhone }, link, children }: CellProps): ReactNode {
  const origin = useOriginState();
  const speaksForItself = onPhone !== undefined || kind === 'title' || kind === 'select' || kind === 'actions';

  return (
    <td data-kind={kind} data-on-phone={onPhone} data-label={speaksForItself ? undefined : label}>
      {kind === 'title' && link !== undefined ? (
        <Link to={link} state={origin} className="row-link">
          {children}
        </Link>
      ) : (
        children
      )}
    </td>
  );
}
