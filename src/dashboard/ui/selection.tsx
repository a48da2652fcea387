import { X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { selecting } from '../texts/selection.js';
import { IconButton } from './button.js';
import type { Column } from './table.js';

export interface Selection<Row> {
  /** The rows on screen that can be selected. */
  offered: Row[];
  selected: Row[];
  set: (rows: Row[], isSelected: boolean) => void;
  clear: () => void;
}

/**
 * The ticked rows of a list. `view` names the page and search that `offered` belongs to, and is undefined while that loads.
 * A tick lasts while other views are shown, and ends when its row has gone from the view in which it was made.
 */
export function useSelection<Row extends { id: string }>(offered: Row[], view: string | undefined): Selection<Row> {
  const [ticks, setTicks] = useState<{ row: Row; view: string | undefined }[]>([]);
  const onScreen = ({ id }: Row): Row | undefined => offered.find((row) => row.id === id);

  const lasting = ticks.filter((tick) => view === undefined || tick.view !== view || onScreen(tick.row));
  if (lasting.length < ticks.length) setTicks(lasting);

  return {
    offered,
    selected: lasting.map(({ row }) => onScreen(row) ?? row),
    set: (rows, isSelected) =>
      setTicks((before) => [
        ...before.filter((tick) => !rows.some(({ id }) => id === tick.row.id)),
        ...(isSelected ? rows.map((row) => ({ row, view })) : []),
      ]),
    clear: () => setTicks([]),
  };
}

interface SelectBoxProps<Row> {
  label: string;
  rows: Row[];
  selection: Selection<Row>;
}

export function SelectBox<Row extends { id: string }>({ label, rows, selection }: SelectBoxProps<Row>): ReactNode {
  return (
    <input
      type="checkbox"
      aria-label={label}
      checked={rows.every(({ id }) => selection.selected.some((row) => row.id === id))}
      onChange={({ target }) => selection.set(rows, target.checked)}
    />
  );
}

/** There is no column while no row can be selected. */
export function selectionColumn<Row extends { id: string }>(
  selection: Selection<Row>,
  allLabel: string,
  nameOf: (row: Row) => string,
): Column<Row> | false {
  const { offered } = selection;

  return (
    offered.length > 0 && {
      label: selecting.select,
      kind: 'select',
      header: <SelectBox label={allLabel} rows={offered} selection={selection} />,
      cell: (row) =>
        offered.includes(row) && (
          <SelectBox label={selecting.selectOne(nameOf(row))} rows={[row]} selection={selection} />
        ),
    }
  );
}

/** The count of the selected rows, with what can be done to them. */
export function SelectionBar<Row>({
  selection,
  children,
}: {
  selection: Selection<Row>;
  children: ReactNode;
}): ReactNode {
  if (selection.selected.length === 0) return null;

  return (
    <div className="card row selection-bar">
      <strong role="status">{selecting.selected(selection.selected.length)}</strong>
      {children}
      <IconButton label={selecting.clear} icon={X} onClick={selection.clear} />
    </div>
  );
}
