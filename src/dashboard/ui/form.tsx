import { useLayoutEffect, useRef, useState, type ReactNode } from 'react';
import { useChange } from '../api/changes.js';
import { explainProblem, usefulDetail } from '../api/problems.js';
import { language } from '../preferences/language.js';
import { Button } from './button.js';
import { TechnicalDetail } from './disclosure.js';
import { checkFields, inTermsOf } from './form-faults.js';
import { FormValues } from './form-values.js';
import { Notice } from './notice.js';
import { SavedValues } from './saved-values.js';

export interface FormProps<Result> {
  submitLabel: string;
  danger?: boolean;
  submit: (values: FormValues) => Promise<Result>;
  /** Shown in a toast after a successful submit. */
  success?: string | ((result: Result) => string);
  onDone?: (result: Result) => void;
  /** The id of what a submit deletes or retires. */
  removes?: string;
  children?: ReactNode;
}

/** Name each input as the API names its field, and a refusal is shown with that input's label. */
export function Form<Result>(props: FormProps<Result> & { otherButtons?: ReactNode }): ReactNode {
  const { submitLabel, danger, submit, success, onDone, removes, otherButtons, children } = props;
  const element = useRef<HTMLFormElement>(null);
  const [saved] = useState(() => new SavedValues());

  const checkAndSubmit = async (form: HTMLFormElement): Promise<Result> => {
    checkFields(form);

    try {
      return await submit(new FormValues(new FormData(form), saved));
    } catch (error) {
      throw inTermsOf(form, error);
    }
  };

  const change = useChange(checkAndSubmit, { success, onDone, removes, showsOwnError: true });

  useLayoutEffect(() => {
    if (element.current) saved.follow(element.current);
  });

  // The error is just above the buttons, which a long form may have out of sight.
  useLayoutEffect(() => {
    if (change.error) element.current?.lastElementChild?.scrollIntoView({ block: 'nearest' });
  }, [change.error]);

  return (
    <form
      ref={element}
      className="stack"
      noValidate
      onSubmit={(event) => {
        event.preventDefault();
        change.run(event.currentTarget);
      }}
    >
      {children}
      {change.error && <ProblemNotice error={change.error} />}
      <div className="row form-buttons">
        {otherButtons}
        <Button type="submit" variant={danger ? 'danger' : 'primary'} busy={change.busy}>
          {submitLabel}
        </Button>
      </div>
    </form>
  );
}

export function ProblemNotice({ error }: { error: Error }): ReactNode {
  const detail = usefulDetail(error);

  return (
    <Notice tone="danger" role="alert">
      {explainProblem(error)}
      {detail !== undefined &&
        (language === 'en' ? <small>{detail}</small> : <TechnicalDetail>{detail}</TechnicalDetail>)}
    </Notice>
  );
}
