import { useState, type ReactNode } from 'react';
import { importing } from '../texts/importing.js';
import { Disclosure } from '../ui/disclosure.js';
import { Field, Select } from '../ui/fields.js';
import { IGNORE, type Layout } from './use-layout.js';

const HEADER_ROWS = 50;

const MEANINGS = {
  companies: ['name', 'taxId', 'email', 'valijaId', IGNORE],
  peers: ['email', 'deviceId', 'name', 'taxId', 'language', 'addresses', 'as2Id', 'company', IGNORE],
} as const;

interface ColumnMappingProps {
  of: keyof typeof MEANINGS;
  layout: Layout;
  lacksColumn: boolean;
}

/** It starts closed if the headings say it all. */
export function ColumnMapping({ of, layout, lacksColumn }: ColumnMappingProps): ReactNode {
  const { sheets, place, columns, mapping, move, choose } = layout;
  const [startsOpen] = useState(lacksColumn || mapping !== '' || sheets.length > 1);

  const meanings = Object.fromEntries(MEANINGS[of].map((meaning) => [meaning, importing.meanings[meaning]]));
  const rows = Array.from({ length: HEADER_ROWS }, (_, index) => `${importing.row} ${index + 1}`);

  return (
    <Disclosure label={importing.columns} open={startsOpen}>
      <div className="field-grid">
        {sheets.length > 1 && (
          <Field label={importing.sheet}>
            {(control) => (
              <Select
                {...control}
                options={Object.fromEntries(sheets.map((name, index) => [index + 1, name]))}
                value={place.sheet}
                onChange={({ target }) => move({ sheet: Number(target.value) })}
              />
            )}
          </Field>
        )}
        <Field label={importing.headerRow}>
          {(control) => (
            <Select
              {...control}
              options={Object.fromEntries([importing.noHeader, ...rows].entries())}
              value={place.headerRow ?? 1}
              onChange={({ target }) => move({ sheet: place.sheet, headerRow: Number(target.value) })}
            />
          )}
        </Field>
      </div>
      <div className="field-grid column-mapping">
        {columns.map(({ number, heading, examples, meaning, suggestion, chosen }) => {
          const isSuggested = suggestion !== meaning && chosen === (suggestion ?? IGNORE);
          const hint = [isSuggested && importing.suggested, examples.join(', ')].filter(Boolean).join(' · ');

          return (
            <Field
              key={number}
              label={heading || importing.unnamedColumn(number)}
              hint={hint}
              hintTone={isSuggested ? 'info' : undefined}
            >
              {(control) => (
                <Select
                  {...control}
                  options={meanings}
                  value={chosen}
                  onChange={({ target }) => choose(number, target.value)}
                />
              )}
            </Field>
          );
        })}
      </div>
    </Disclosure>
  );
}
