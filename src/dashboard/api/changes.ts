import { useMutation, useQueryClient } from '@tanstack/react-query';
import { useToast } from '../ui/toasts.js';
import { explainProblem } from './problems.js';

interface Options<Result> {
  success?: string | ((result: Result) => string);
  onDone?: (result: Result) => void;
  /** Otherwise a failure is announced in a toast. */
  showsOwnError?: boolean;
}

export interface Change<Given> {
  run: (given: Given) => void;
  busy: boolean;
  error: Error | null;
}

/** Something that the user does. Whatever is on screen is loaded anew afterwards, also if it failed. */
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
    // In a task of its own, so that a navigation which `onDone` began comes first.
    onSettled: () => void setTimeout(() => void queries.invalidateQueries()),
  });

  return { run: mutate, busy: isPending, error };
}
