import { Plus, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { LIMITS } from '../../base/limits.js';
import { asOnPaper, readAmount } from '../filing/typing/paper-values.js';
import { newKey } from '../sending/upload.js';
import { books } from '../texts/books/books.js';
import { choices as texts } from '../texts/books/choices.js';
import type { BookChoices } from '../texts/books/codes.js';
import { typing } from '../texts/filing.js';
import { Button, IconButton } from '../ui/button.js';
import type { FormValues } from '../ui/form-values.js';
import { CheckedField, PercentField, readPercent } from './book-fields.js';

type Taxes = BookChoices['taxes'];

function readCents(typed: string): string | undefined {
  return /^-?\d{1,10}(\.\d{1,2})?$/.exec(readAmount(typed) ?? '')?.[0];
}

export function TaxRowsField({ first = [] }: { first: Taxes }): ReactNode {
  const [rows, setRows] = useState(() => first.map((row) => ({ ...row, key: newKey() })));
  const amount = { inputMode: 'decimal', read: readCents, advice: texts.badAmount } as const;

  return (
    <div className="stack-tight">
      <small>{texts.taxesHelp}</small>
      {rows.map((row, index) => (
        <div key={row.key} className="book-tax-row" role="group" aria-label={typing.taxRow(index + 1)}>
          <CheckedField {...amount} label={books.base} name="taxBase" defaultValue={asOnPaper(row.base)} required />
          <PercentField label={texts.rate} name="taxRate" first={row.rate} required />
          <CheckedField {...amount} label={books.tax} name="taxAmount" defaultValue={asOnPaper(row.amount)} />
          <IconButton
            label={typing.removeRow(index + 1)}
            icon={X}
            onClick={() => setRows(rows.filter((other) => other !== row))}
          />
        </div>
      ))}
      {rows.length < LIMITS.typedTaxRows && (
        <div className="row">
          <Button small icon={Plus} onClick={() => setRows([...rows, { key: newKey(), base: '', rate: '' }])}>
            {typing.addRow}
          </Button>
        </div>
      )}
    </div>
  );
}

export function readTaxRows(values: FormValues): Taxes {
  const [rates, amounts] = [values.all('taxRate'), values.all('taxAmount')];

  const rows = values.all('taxBase').map((base, index) => ({
    base: readCents(base) ?? '',
    rate: readPercent(rates[index] ?? '') ?? '',
    amount: readCents(amounts[index] ?? ''),
  }));

  return rows.length > 0 ? rows : undefined;
}
