// The fields that a company's settings and an invoice's choices have in common.
import type { ComponentProps, ReactNode } from 'react';
import { readRate } from '../filing/typing/paper-values.js';
import { amountAsTyped } from '../formats/numbers.js';
import { choices as texts } from '../texts/books/choices.js';
import { activities, type BookChoices } from '../texts/books/codes.js';
import { textFor } from '../texts/say.js';
import { Field, Select, TextField, type Labelling } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';

type Activity = NonNullable<BookChoices['activity']>;

export function codeName(names: Record<string, string>, code: string): string {
  const name = textFor(names, code);

  return name === undefined ? code : `${code} · ${name}`;
}

interface ListFieldProps extends Labelling {
  name: string;
  options: [value: string, label: string][];
  first: string | undefined;
  /** Offers to choose nothing. */
  mayBeEmpty?: boolean;
}

export function ListField({ name, options, first = '', mayBeEmpty, ...labelling }: ListFieldProps): ReactNode {
  const all: typeof options = mayBeEmpty ? [['', texts.automatic], ...options] : options;

  return (
    <Field {...labelling}>{(control) => <Select {...control} name={name} options={all} defaultValue={first} />}</Field>
  );
}

/** A code that was set through the API, and has no name here, stays on offer. */
export function CodeField(props: Omit<ListFieldProps, 'options'> & { names: Record<string, string> }): ReactNode {
  const { names, ...field } = props;
  const codes = new Set([...Object.keys(names), ...(field.first ? [field.first] : [])]);

  return <ListField {...field} options={[...codes].sort().map((code) => [code, codeName(names, code)])} />;
}

interface CheckedFieldProps extends Labelling, ComponentProps<'input'> {
  /** Gives undefined for a text that it cannot read, which then gets `advice`. */
  read: (typed: string) => string | undefined;
  advice: string;
}

export function CheckedField({ read, advice, ...field }: CheckedFieldProps): ReactNode {
  return (
    <TextField
      {...field}
      onChange={({ target }) =>
        target.setCustomValidity(target.value.trim() === '' || read(target.value) !== undefined ? '' : advice)
      }
    />
  );
}

export function readPercent(typed: string): string | undefined {
  const percent = readRate(typed);

  return /\.\d{3}/.test(percent ?? '') ? undefined : percent;
}

export function PercentField(props: Labelling & { name: string; first?: string; required?: boolean }): ReactNode {
  const { first = '', ...field } = props;

  return (
    <CheckedField
      {...field}
      inputMode="decimal"
      read={readPercent}
      advice={texts.badPercent}
      defaultValue={amountAsTyped(first)}
    />
  );
}

/** People write a heading as 501.3, and the books take it without its point. */
function readHeading(typed: string): string | undefined {
  return /^\d{1,4}$/.exec(typed.replace(/[\s.,]/g, ''))?.[0];
}

export function ActivityFields({
  first,
  mayBeEmpty,
}: {
  first: Activity | undefined;
  mayBeEmpty?: boolean;
}): ReactNode {
  return (
    <>
      <CodeField
        label={texts.activity}
        name="activity"
        names={activities}
        first={first && first.code + first.type}
        mayBeEmpty={mayBeEmpty}
      />
      <CheckedField
        label={texts.heading}
        name="activity.heading"
        read={readHeading}
        advice={texts.badHeading}
        defaultValue={first?.heading}
      />
    </>
  );
}

export function readActivity(values: FormValues): Activity | undefined {
  const chosen = values.text('activity');
  const code = (['A', 'B', 'C', 'D'] as const).find((letter) => chosen.startsWith(letter));

  return code && { code, type: chosen.slice(1), heading: readHeading(values.text('activity.heading')) ?? '' };
}
