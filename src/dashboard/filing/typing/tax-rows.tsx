import { Plus, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { LIMITS } from '../../../base/limits.js';
import { negate } from '../../../invoice/model/decimal.js';
import { typedTotals, type TypedFields } from '../../../invoice/model/typed-totals.js';
import { formatMoney } from '../../formats/numbers.js';
import { newKey } from '../../sending/upload.js';
import { typing } from '../../texts/filing.js';
import { invoices } from '../../texts/invoices.js';
import { Button, IconButton } from '../../ui/button.js';
import { Field, Select, TextField } from '../../ui/fields.js';
import { asOnPaper, readAmount, readRate } from './paper-values.js';

type Figures = Pick<TypedFields, 'taxes' | 'withholding'>;
type TaxType = keyof typeof typing.taxTypes;

/** A row's texts, as they were typed. */
type Texts = Record<'base' | 'rate' | 'amount', string>;

export interface TypedRows {
  taxes: (Texts & { key: string; type: TaxType })[];
  withholding: Texts | null;
}

const BLANK: Texts = { base: '', rate: '', amount: '' };

export function rowsOf({ taxes = [{ rate: '', base: '' }], withholding }: Partial<Figures>): TypedRows {
  const textsOf = ({ base, rate, amount }: Partial<Texts>): Texts => ({
    base: asOnPaper(base),
    rate: asOnPaper(rate),
    amount: asOnPaper(amount),
  });

  return {
    taxes: taxes.map((row) => ({ ...textsOf(row), key: newKey(), type: row.type ?? 'vat' })),
    withholding: withholding ? textsOf(withholding) : null,
  };
}

/** Undefined while a figure is missing or is no number. */
export function figuresOf({ taxes, withholding }: TypedRows): Figures | undefined {
  const read = taxes.flatMap((row) => taxOf(row) ?? []);
  const withheld = withholding && valuesOf(withholding);

  return read.length === taxes.length && withheld !== undefined ? { taxes: read, withholding: withheld } : undefined;
}

function taxOf(row: TypedRows['taxes'][number]): Figures['taxes'][number] | undefined {
  const values = valuesOf(row);

  return values?.base === undefined ? undefined : { ...values, base: values.base, type: row.type };
}

function valuesOf(texts: Texts): NonNullable<Figures['withholding']> | undefined {
  const [rate, base, amount] = [readRate(texts.rate), readAmount(texts.base), readAmount(texts.amount)];
  const isWrong =
    (texts.base.trim() !== '' && base === undefined) || (texts.amount.trim() !== '' && amount === undefined);

  return rate === undefined || isWrong ? undefined : { rate, base, amount };
}

export function TaxRows({ rows, onChange }: { rows: TypedRows; onChange: (rows: TypedRows) => void }): ReactNode {
  const { taxes, withholding } = rows;
  const figures = figuresOf(rows);
  const totals = figures && typedTotals(figures);

  const change = (key: string, changes: Partial<TypedRows['taxes'][number]>): void =>
    onChange({ ...rows, taxes: taxes.map((row) => (row.key === key ? { ...row, ...changes } : row)) });

  return (
    <div className="stack-tight">
      {taxes.map((row, index) => {
        const tax = taxOf(row);

        return (
          <div key={row.key} className="tax-row" role="group" aria-label={typing.taxRow(index + 1)}>
            <Field label={typing.tax}>
              {(control) => (
                <Select
                  {...control}
                  options={typing.taxTypes}
                  value={row.type}
                  onChange={({ target }) => change(row.key, { type: target.value as TaxType })}
                />
              )}
            </Field>
            <RowFields
              texts={row}
              needsBase
              computed={tax && typedTotals({ taxes: [tax] }).taxes[0]}
              onChange={(changes) => change(row.key, changes)}
            />
            {taxes.length > 1 && (
              <IconButton
                label={typing.removeRow(index + 1)}
                icon={X}
                onClick={() => onChange({ ...rows, taxes: taxes.filter((other) => other !== row) })}
              />
            )}
          </div>
        );
      })}
      {withholding && (
        <div className="tax-row" role="group" aria-label={typing.withholding}>
          <strong>{typing.withholding}</strong>
          <RowFields
            texts={withholding}
            computed={totals?.withholdings[0]}
            onChange={(changes) => onChange({ ...rows, withholding: { ...withholding, ...changes } })}
          />
          <IconButton
            label={typing.removeWithholding}
            icon={X}
            onClick={() => onChange({ ...rows, withholding: null })}
          />
        </div>
      )}
      <small>{typing.amountHelp}</small>
      <div className="row">
        {taxes.length < LIMITS.typedTaxRows && (
          <Button
            small
            icon={Plus}
            onClick={() => onChange({ ...rows, taxes: [...taxes, { ...BLANK, key: newKey(), type: 'vat' }] })}
          >
            {typing.addRow}
          </Button>
        )}
        {!withholding && (
          <Button small icon={Plus} onClick={() => onChange({ ...rows, withholding: BLANK })}>
            {typing.addWithholding}
          </Button>
        )}
      </div>
    </div>
  );
}

interface RowFieldsProps {
  texts: Texts;
  needsBase?: boolean;
  /** Shown in a field that is left empty. */
  computed: { base: string | null; amount: string | null } | undefined;
  onChange: (changes: Partial<Texts>) => void;
}

function RowFields({ texts, needsBase, computed, onChange }: RowFieldsProps): ReactNode {
  const field = (name: keyof Texts, required: boolean | undefined): ReactNode => {
    const [read, advice] = name === 'rate' ? [readRate, typing.badRate] : [readAmount, typing.badAmount];
    const value = texts[name];
    const isWrong = value !== '' && read(value) === undefined;

    return (
      <TextField
        ref={(input) => input?.setCustomValidity(isWrong ? advice : '')}
        label={typing[name]}
        inputMode="decimal"
        required={required}
        value={value}
        placeholder={name === 'rate' ? undefined : asOnPaper(computed?.[name] ?? undefined)}
        onChange={({ target }) => onChange({ [name]: target.value })}
      />
    );
  };

  return (
    <>
      {field('base', needsBase)}
      {field('rate', true)}
      {field('amount', false)}
    </>
  );
}

export function Totals({ rows, currency }: { rows: TypedRows; currency: string }): ReactNode {
  const figures = figuresOf(rows);
  const totals = figures && typedTotals(figures);

  const line = (label: string, amount: string | null | undefined): ReactNode => (
    <div>
      <dt>{label}</dt>
      <dd>{amount ? formatMoney(amount, currency) : '–'}</dd>
    </div>
  );

  return (
    <div role="group" aria-label={typing.totals}>
      <dl className="totals">
        {line(typing.net, totals?.net)}
        {line(typing.taxes, totals?.tax)}
        {rows.withholding && line(typing.withholding, negate(totals?.withheld ?? null))}
        {line(invoices.total, totals?.total)}
      </dl>
    </div>
  );
}
