import { ChevronDown } from 'lucide-react';
import { useId, type ComponentProps, type ReactNode } from 'react';
import { common } from '../texts/common.js';
import type { Tone } from './badge.js';
import type { FormValues } from './form-values.js';

export interface Labelling {
  label: string;
  hint?: string;
  hintTone?: Tone;
  optional?: boolean;
}

interface FieldProps extends Labelling {
  children: (control: { id: string; 'aria-describedby': string | undefined }) => ReactNode;
}

export function Field({ label, hint, hintTone, optional, children }: FieldProps): ReactNode {
  const id = useId();

  return (
    <div className="field">
      <label htmlFor={id}>
        {label} {optional && <small>{common.optional}</small>}
      </label>
      {children({ id, 'aria-describedby': hint === undefined ? undefined : `${id}-hint` })}
      {hint !== undefined && (
        <small id={`${id}-hint`} data-tone={hintTone} aria-live={hintTone && 'polite'}>
          {hint}
        </small>
      )}
    </div>
  );
}

export function TextField(props: Labelling & ComponentProps<'input'>): ReactNode {
  const { label, hint, hintTone, optional, ...input } = props;

  return (
    <Field {...{ label, hint, hintTone, optional }}>
      {(control) => <input className="input" autoComplete="off" {...control} {...input} />}
    </Field>
  );
}

export function NameField(props: { hint?: string; defaultValue?: string }): ReactNode {
  return <TextField label={common.name} name="name" maxLength={200} required {...props} />;
}

export function readName(values: FormValues): { name: string } {
  return { name: values.text('name') };
}

export function TextArea(props: Labelling & ComponentProps<'textarea'>): ReactNode {
  const { label, hint, hintTone, optional, ...area } = props;

  return (
    <Field {...{ label, hint, hintTone, optional }}>
      {(control) => <textarea className="input" rows={2} {...control} {...area} />}
    </Field>
  );
}

/** Pairs keep their order, which an object does not if some of its keys are numbers. */
type SelectProps = ComponentProps<'select'> & { options: Record<string, string> | [value: string, label: string][] };

export function Select({ options, ...select }: SelectProps): ReactNode {
  return (
    <div className="select">
      <select className="input" {...select}>
        {(Array.isArray(options) ? options : Object.entries(options)).map(([value, label]) => (
          <option key={value} value={value}>
            {label}
          </option>
        ))}
      </select>
      <ChevronDown />
    </div>
  );
}

/** A checkbox, or with `type="radio"` a radio button. */
export function Choice({ label, hint, ...input }: Labelling & ComponentProps<'input'>): ReactNode {
  return (
    <label className="choice">
      <input type="checkbox" {...input} />
      <span className="lines">
        {label}
        {hint !== undefined && <small>{hint}</small>}
      </span>
    </label>
  );
}

export function Choices({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <fieldset className="stack-tight">
      <legend>{label}</legend>
      {children}
    </fieldset>
  );
}
