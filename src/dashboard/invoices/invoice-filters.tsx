import { ListFilter, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { LIMITS } from '../../base/limits.js';
import { formatCalendarDate } from '../formats/times.js';
import { useFilters, type Changes } from '../navigation/parameters.js';
import { filters } from '../texts/documents.js';
import { lists } from '../texts/register/lists.js';
import { clients } from '../texts/register/worklist.js';
import { textFor } from '../texts/say.js';
import { Button } from '../ui/button.js';
import { Choice, Choices, Field, Select, TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Form } from '../ui/form.js';
import { SearchBox } from '../ui/search-box.js';
import { quarterName, useOfferedQuarters } from '../worklist/quarters.js';
import { ALL_FILTERS, CHOICES, NAMED_FILTERS, type InvoiceFilter, type NamedFilter } from './invoice-query.js';

const DAYS = ['issuedFrom', 'issuedTo', 'dueFrom', 'dueTo'] as const;
const TICKED = ['status', 'kind', 'channel'] as const;
const SELECTED = ['warning', 'outstanding'] as const;
const IN_PANEL = ['number', ...DAYS, ...TICKED, ...SELECTED] as const;

export function InvoiceFilters({ filter }: { filter: InvoiceFilter }): ReactNode {
  const [, change] = useFilters();
  const [isOpen, setIsOpen] = useState(false);

  // The line has a control of its own in the toolbar.
  const active = NAMED_FILTERS.filter((name) => name !== 'line' && filter[name] !== undefined);

  return (
    <>
      <div className="toolbar">
        <SearchBox label={lists.searchParty} value={filter.party} onSearch={(party) => change({ party })} />
        <Select
          aria-label={lists.filters.line}
          options={{ '': lists.anyLine, ...CHOICES.line }}
          value={filter.line ?? ''}
          onChange={({ target }) => change({ line: target.value })}
        />
        <PeriodSelect filter={filter} />
        <Button icon={ListFilter} aria-expanded={isOpen} onClick={() => setIsOpen(!isOpen)}>
          {filters.more}
        </Button>
      </div>
      {isOpen && <FilterPanel key={IN_PANEL.map((name) => filter[name]).join(';')} filter={filter} onApply={change} />}
      {active.length > 0 && (
        <div className="toolbar">
          {active.map((name) => {
            const shown = `${lists.filters[name]}: ${describe(name, String(filter[name]))}`;

            return (
              <Button key={name} small aria-label={filters.remove(shown)} onClick={() => change({ [name]: undefined })}>
                <span className="truncate">{shown}</span>
                <X />
              </Button>
            );
          })}
          <ClearFilters quiet />
        </div>
      )}
    </>
  );
}

export function ClearFilters({ quiet }: { quiet?: true }): ReactNode {
  const [, change] = useFilters();
  const nothing = Object.fromEntries(ALL_FILTERS.map((name) => [name, undefined]));

  return (
    <Button small={quiet} variant={quiet && 'quiet'} onClick={() => change(nothing)}>
      {filters.clear}
    </Button>
  );
}

function describe(name: NamedFilter, value: string): string {
  if (DAYS.some((day) => day === name)) return formatCalendarDate(value);

  const names = textFor<Record<string, string>>(CHOICES, name);

  return names ? value.replace(/\w+/g, (code) => names[code] ?? code).replace(/,(?! )/g, ', ') : value;
}

/** A quarter of the VAT books, or a whole year of them. */
function PeriodSelect({ filter: { year, quarter } }: { filter: InvoiceFilter }): ReactNode {
  const [, change] = useFilters();
  const chosen = year === undefined ? undefined : { year, quarter: quarter ?? 1 };

  const options = useOfferedQuarters(chosen).flatMap((each): [string, string][] => [
    [`${each.year} `, lists.wholeYear(each.year)],
    [`${each.year} ${each.quarter}`, quarterName(each)],
  ]);

  return (
    <Select
      aria-label={clients.quarter}
      options={{ '': lists.anyQuarter, ...Object.fromEntries(options) }}
      value={year === undefined ? '' : `${year} ${quarter ?? ''}`}
      onChange={({ target }) => {
        const [newYear, newQuarter] = target.value.split(' ');

        change({ year: newYear, quarter: newQuarter });
      }}
    />
  );
}

function FilterPanel({ filter, onApply }: { filter: InvoiceFilter; onApply: (changes: Changes) => void }): ReactNode {
  const read = (values: FormValues): Promise<Changes> =>
    Promise.resolve(Object.fromEntries(IN_PANEL.map((name) => [name, values.all(name).join().trim()])));

  const select = (name: (typeof SELECTED)[number]): ReactNode => {
    const value = String(filter[name] ?? '');

    // A link can name several warnings. They stay an option, or applying the form would drop them.
    const options = { '': filters.either, ...CHOICES[name], ...(value && { [value]: describe(name, value) }) };

    return (
      <Field key={name} label={lists.filters[name]}>
        {(control) => <Select {...control} name={name} options={options} defaultValue={value} />}
      </Field>
    );
  };

  return (
    <div className="filter-panel">
      <Form submitLabel={filters.apply} submit={read} onDone={onApply}>
        <div className="filter-fields">
          {DAYS.map((name) => (
            <TextField
              key={name}
              label={lists.filters[name]}
              name={name}
              type="date"
              max="9999-12-31"
              defaultValue={filter[name]}
            />
          ))}
          <div className="stack">
            <TextField
              label={lists.filters.number}
              name="number"
              maxLength={LIMITS.searchLength}
              defaultValue={filter.number}
            />
            {SELECTED.map(select)}
          </div>
          {TICKED.map((name) => (
            <Choices key={name} label={lists.filters[name]}>
              {Object.entries(CHOICES[name]).map(([value, label]) => (
                <Choice
                  key={value}
                  label={label}
                  name={name}
                  value={value}
                  defaultChecked={filter[name]?.split(',').includes(value)}
                />
              ))}
            </Choices>
          ))}
        </div>
      </Form>
    </div>
  );
}
