import type { ReactNode } from 'react';
import { useChange } from '../api/changes.js';
import { explainProblem, usefulDetail } from '../api/problems.js';
import { Button } from './button.js';
import { FormValues } from './form-values.js';
import { Notice } from './notice.js';

export interface FormProps<Result> {
  submitLabel: string;
  danger?: boolean;
  submit: (values: FormValues) => Promise<Result>;
  /** Shown in a toast after a successful submit. */
  success?: string | ((result: Result) => string);
  onDone?: (result: Result) => void;
  children?: ReactNode;
}

export function Form<Result>(props: FormProps<Result> & { otherButtons?: ReactNode }): ReactNode {
  const { submitLabel, danger, submit, success, onDone, otherButtons, children } = props;
  const change = useChange(submit, { success, onDone, showsOwnError: true });

  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        if (!change.busy) change.run(new FormValues(event.currentTarget));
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
      {detail !== undefined && <small lang="en">{detail}</small>}
    </Notice>
  );
}
