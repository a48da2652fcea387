import { ChevronsUpDown } from 'lucide-react';
import { useId, useState, type KeyboardEvent, type ReactNode } from 'react';
import { explainProblem } from '../api/problems.js';
import { common } from '../texts/common.js';
import { Field, type Labelling } from './fields.js';
import { Popover } from './popover.js';
import { SearchBox } from './search-box.js';
import type { Loadable } from './states.js';

export const PICKER_PAGE_SIZE = 30;

export interface Picking {
  /** The name of a first option that stands for no choice, such as "All companies". */
  none?: string;
  onPick: (id: string | undefined) => void;
}

interface OptionListProps<Row> extends Picking {
  search: string;
  onSearch: (text: string) => void;
  found: Loadable<{ data: Row[]; nextCursor: string | null }> & { isPlaceholderData: boolean };
  nameOf: (row: Row) => string;
}

/** A search box over a list that the gateway filters, so that thousands of options cost no more than ten. */
export function OptionList<Row extends { id: string; taxId: string | null }>(props: OptionListProps<Row>): ReactNode {
  const { search, onSearch, found, nameOf, none, onPick } = props;
  const listId = useId();
  const [wanted, setWanted] = useState(0);

  const first = none === undefined || search !== '' ? [] : [{ id: '', name: none, taxId: null }];
  const options = [...first, ...(found.data?.data ?? []).map((row) => ({ ...row, name: nameOf(row) }))];
  const active = Math.max(0, Math.min(wanted, options.length - 1));

  const onKeyDown = (event: KeyboardEvent<HTMLInputElement>): void => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step === undefined && event.key !== 'Enter') return;

    event.preventDefault();

    if (step !== undefined) {
      const next = (active + step + options.length) % Math.max(options.length, 1);

      setWanted(next);
      document.getElementById(`${listId}-${next}`)?.scrollIntoView({ block: 'nearest' });
    } else if (options[active] && event.currentTarget.value.trim() === search && !found.isPlaceholderData) {
      // Enter picks only from the current search's results. A stale option could be the wrong recipient.
      onPick(options[active].id || undefined);
    }
  };

  return (
    <div className="picker stack-tight">
      <SearchBox
        label={common.searchByName}
        value={search}
        onSearch={(text) => {
          setWanted(0);
          onSearch(text);
        }}
        type="text"
        role="combobox"
        aria-expanded
        aria-controls={listId}
        aria-activedescendant={options.length > 0 ? `${listId}-${active}` : undefined}
        onKeyDown={onKeyDown}
      />
      <ul id={listId} className="options" role="listbox" aria-label={common.searchByName} tabIndex={-1}>
        {options.map(({ id, name, taxId }, index) => (
          <li
            key={id}
            id={`${listId}-${index}`}
            role="option"
            aria-selected={index === active}
            onPointerMove={() => setWanted(index)}
            onClick={() => onPick(id || undefined)}
          >
            <span className="truncate">{name}</span>
            <small>{taxId}</small>
          </li>
        ))}
      </ul>
      <ListNote found={found} />
    </div>
  );
}

function ListNote({ found: { data, error } }: Pick<OptionListProps<unknown>, 'found'>): ReactNode {
  if (error) return <small role="alert">{explainProblem(error)}</small>;
  if (!data) return <small role="status">{common.loading}</small>;
  if (data.data.length === 0) return <small role="status">{common.noMatches}</small>;

  return data.nextCursor !== null && <small>{common.typeForMore}</small>;
}

interface PickerProps extends Labelling, Pick<Picking, 'onPick'> {
  chosen: ReactNode;
  children: (pick: Picking['onPick']) => ReactNode;
}

/** A field that looks like a select, and opens an `OptionList`. */
export function Picker({ chosen, onPick, children, ...labelling }: PickerProps): ReactNode {
  return (
    <Field {...labelling}>
      {({ id }) => (
        <Popover
          align="start"
          trigger={(attributes) => (
            <button
              id={id}
              type="button"
              className="input picker-button"
              aria-describedby={`${id}-chosen`}
              {...attributes}
            >
              <span id={`${id}-chosen`} className="truncate">
                {chosen}
              </span>
              <ChevronsUpDown />
            </button>
          )}
        >
          {(close) =>
            children((picked) => {
              close();
              onPick(picked);
            })
          }
        </Popover>
      )}
    </Field>
  );
}
