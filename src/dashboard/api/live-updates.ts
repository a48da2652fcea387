import { focusManager, useQueryClient, type QueryClient } from '@tanstack/react-query';
import { useEffect, useState, useSyncExternalStore } from 'react';
import type { Valija } from '../../client/index.js';
import { useValija } from './connection.js';
import { codeOf, isTemporaryError } from './problems.js';

const WAIT_SECONDS = 25;
const BETWEEN_REQUESTS_MS = 600;
const AFTER_FAULT_MS = 3000;

/** With one of these codes the gateway refuses every request of this tab, until somebody lifts the cause. */
const LOCKOUTS = ['tenant_suspended', 'other_user'] as const;

/** What keeps the screen from being up to date. */
export type Obstacle = (typeof LOCKOUTS)[number] | 'unreachable';

interface Follower {
  valija: Valija;
  queries: QueryClient;
  signal: AbortSignal;
  setObstacle: (obstacle: Obstacle | undefined) => void;
}

const onVisibilityChange = (listener: () => void): (() => void) => focusManager.subscribe(listener);
const pause = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));
const lockoutOf = (error: unknown): Obstacle | undefined => LOCKOUTS.find((code) => code === codeOf(error));

/** Refreshes what is on screen whenever a new event arrives, and when an obstacle ends. Returns the present obstacle. */
export function useLiveUpdates(): Obstacle | undefined {
  const valija = useValija();
  const queries = useQueryClient();
  const [obstacle, setObstacle] = useState<Obstacle>();

  // All tabs share six connections to a host, so a hidden tab must not hold one with a long poll.
  const isVisible = useSyncExternalStore(onVisibilityChange, () => focusManager.isFocused());

  useEffect(() => {
    if (!isVisible) return;

    const stopping = new AbortController();
    void follow({ valija, queries, signal: stopping.signal, setObstacle });

    return () => stopping.abort();
  }, [valija, queries, isVisible]);

  return obstacle;
}

async function follow(follower: Follower): Promise<void> {
  const { queries, signal, setObstacle } = follower;

  for (;;) {
    // A long poll that began before a lockout would not notice it, so a query that meets one ends the poll.
    const lockedOut = new AbortController();
    const unsubscribe = queries.getQueryCache().subscribe((event) => {
      if (event.type !== 'updated' || event.action.type !== 'error') return;
      if (lockoutOf(event.action.error)) lockedOut.abort(event.action.error);
    });

    try {
      await refreshAndWait({ ...follower, signal: AbortSignal.any([signal, lockedOut.signal]) });
    } catch (error) {
      if (signal.aborted) return;

      setObstacle(isTemporaryError(error) ? 'unreachable' : lockoutOf(error));
      await pause(AFTER_FAULT_MS);
    } finally {
      unsubscribe();
    }
  }
}

/** Brings the screen up to date, and resolves at the next event. */
async function refreshAndWait({ valija, queries, signal, setObstacle }: Follower): Promise<void> {
  // Any event refreshes everything, so jump to the end of the feed instead of reading each event of a burst.
  let { nextCursor: cursor } = await valija.call('listEvents', { query: { cursor: 'latest' }, signal });
  setObstacle(undefined);

  await queries.invalidateQueries({
    predicate: ({ meta, state }) => !meta?.isStill || lockoutOf(state.error) !== undefined,
  });

  for (let count = 0; count === 0;) {
    await pause(BETWEEN_REQUESTS_MS);

    const page = await valija.call('listEvents', { query: { cursor, limit: 1, wait: WAIT_SECONDS }, signal });

    cursor = page.nextCursor;
    count = page.data.length;
  }
}
