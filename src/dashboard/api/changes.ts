import { useMutation, useQueryClient } from '@tanstack/react-query';
import { useRef } from 'react';
import { useToast } from '../ui/toasts.js';
import { explainProblem } from './problems.js';
import { holdQueriesAbout } from './removals.js';

interface Options<Result> {
  success?: string | ((result: Result) => string);
  onDone?: (result: Result) => void;
  /** Set when the caller displays `error` itself. Otherwise a failure is shown in a toast. */
  showsOwnError?: boolean;
  /** The id of what the action deletes or retires. Nothing is asked about that while the action is under way. */
  removes?: string;
}

export interface Change<Given> {
  run: (given: Given) => void;
  busy: boolean;
  error: Error | null;
}

/**
 * Runs an action of the user's, unless it is already running for the same `given`. Afterwards all data on screen is
 * refetched, even if the action failed.
 */
export function useChange<Result, Given = void>(
  perform: (given: Given) => Promise<Result>,
  { success, onDone, showsOwnError, removes }: Options<Result> = {},
): Change<Given> {
  const queries = useQueryClient();
  const showToast = useToast();

  // `isPending` turns true only with the next render, which is too late to stop a second press.
  const running = useRef(new Set<Given>());

  const { mutate, isPending, error } = useMutation({
    mutationFn: perform,
    onMutate: () => ({
      refresh: removes === undefined ? () => queries.invalidateQueries() : holdQueriesAbout(removes, queries),
    }),
    onSuccess: (result) => {
      if (success !== undefined) showToast('good', typeof success === 'string' ? success : success(result));
      onDone?.(result);
    },
    onError: (failure) => {
      if (!showsOwnError) showToast('danger', explainProblem(failure));
    },
    onSettled: (_result, _failure, given, started) => {
      running.current.delete(given);

      // Deferred, so that a navigation started by `onDone` happens before the old view's data is refetched.
      setTimeout(() => void started?.refresh());
    },
  });

  const run = (given: Given): void => {
    if (running.current.has(given)) return;

    running.current.add(given);
    mutate(given);
  };

  return { run, busy: isPending, error };
}
