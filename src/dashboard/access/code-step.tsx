import { useState, type ReactNode } from 'react';
import { codeOf } from '../api/problems.js';
import { twoStep } from '../texts/sign-in/two-step.js';
import { TextField, type Labelling } from '../ui/fields.js';
import { explainingLockout } from './entering.js';

/** A `catch` handler for a request with a code, after the password has proved right. */
export const explainCodeLockout = explainingLockout(twoStep.recoveryCodeWorks);

/** It takes letters too, since a recovery code has them. */
export function CodeField(props: Partial<Labelling> & { autoFocus?: boolean; inputMode?: 'numeric' }): ReactNode {
  return (
    <TextField
      label={twoStep.code}
      hint={twoStep.codeHint}
      name="code"
      autoComplete="one-time-code"
      autoCapitalize="off"
      spellCheck={false}
      maxLength={40}
      required
      {...props}
    />
  );
}

export const SIGN_IN_CODE_HINT = `${twoStep.codeHint} ${twoStep.lostBoth}`;

interface CodeStep {
  /** Goes below the password. It is empty until the gateway asks for a code. */
  field: ReactNode;
  /** Resolves with nothing if the gateway asks for a code. The form is then sent again, with that field. */
  attempt: <Result>(request: Promise<Result>) => Promise<Result | undefined>;
  /** For when the form comes to be about another account. */
  reset: () => void;
}

export function useCodeStep(): CodeStep {
  const [isAsked, setIsAsked] = useState(false);

  return {
    field: isAsked && <CodeField hint={SIGN_IN_CODE_HINT} autoFocus />,
    reset: () => setIsAsked(false),
    attempt: (request) =>
      (isAsked ? request.catch(explainCodeLockout) : request).catch((error: unknown) => {
        if (codeOf(error) !== 'code_required') throw error;

        setIsAsked(true);

        return undefined;
      }),
  };
}
