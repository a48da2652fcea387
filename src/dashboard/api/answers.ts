import { keepPreviousData, useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { Answer, Arguments, Input, OperationId } from '../../client/index.js';
import { useValija } from './connection.js';
import { isTemporaryError } from './problems.js';
import { afterRemovals } from './removals.js';

/** Polling covers what raises no event, such as a session that opens or a webhook call that fails. */
const POLL_MS = { brisk: 2000, steady: 10_000, still: false, once: false } as const;
const STILL_FRESH_MS = 60_000;

interface Options<Data> {
  /**
   * How often to poll. `still` is for data that only people change: neither polling nor events refresh it. `once` is
   * for a costly answer that must not be old: it is asked for whenever its view opens, and forgotten when that closes.
   */
  pace?: keyof typeof POLL_MS;
  /** While this holds of the answer, it is polled at the brisk pace. */
  isMoving?: (answer: Data) => boolean;
  enabled?: boolean;
  /** Keeps showing the previous answer while another page or search loads. */
  keepsLast?: boolean;
}

/** Calls an API operation, and keeps its answer up to date. */
export function useAnswer<Id extends OperationId>(
  id: Id,
  input: Input<Id>,
  { pace = 'steady', isMoving, enabled, keepsLast }: Options<Answer<Id>> = {},
): UseQueryResult<Answer<Id>> {
  const valija = useValija();

  return useQuery<Answer<Id>>({
    queryKey: [id, input],
    queryFn: async ({ queryKey, signal }) => {
      await afterRemovals(queryKey);

      return valija.call(id, ...([{ ...input, signal }] as Arguments<Input<Id>>));
    },
    enabled,
    refetchInterval: ({ state: { data, error } }) => {
      if (error && !isTemporaryError(error)) return false;

      return POLL_MS[data !== undefined && isMoving?.(data) ? 'brisk' : pace];
    },
    placeholderData: keepsLast ? keepPreviousData : undefined,
    ...(pace === 'still' && { staleTime: STILL_FRESH_MS, meta: { isStill: true } }),
    ...(pace === 'once' && { staleTime: Infinity, gcTime: 0, meta: { isStill: true } }),
  });
}
