import { useMutation, useQueryClient } from '@tanstack/react-query';
import { useToast } from '../ui/toasts.js';
import { explainProblem } from './problems.js';

interface Options<Result> {
  success?: string | ((result: Result) => string);
  onDone?: (result: Result) => void;
  /** Set when the caller displays `error` itself. Otherwise a failure is shown in a toast. */
  showsOwnError?: boolean;
}

export interface Change<Given> {
  run: (given: Given) => void;
  busy: boolean;
  error: Error | null;
}

/** Runs an action of the user's. Afterwards all data on screen is refetched, even if the action failed. */
export function useChange<Result, Given = void>(
  perform: (given: Given) => Promise<Result>,
  { success, onDone, showsOwnError }: Options<Result> = {},
): Change<Given> {
  const queries = useQueryClient();
  const showToast = useToast();

  const { mutate, isPending, error } = useMutation({
    mutationFn: perform,
    onSuccess: (result) => {
      if (success !== undefined) showToast('good', typeof success === 'string' ? success : success(result));
      onDone?.(result);
    },
    onError: (failure) => {
      if (!showsOwnError) showToast('danger', explainProblem(failure));
    },
    // Deferred, so that a navigation started by `onDone` happens before the old view's data is refetched.
    onSettled: () => void setTimeout(() => void queries.invalidateQueries()),
  });

  return { run: mutate, busy: isPending, error };
}
