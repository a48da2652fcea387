import { focusManager, useQueryClient } from '@tanstack/react-query';
import { useEffect, useState, useSyncExternalStore } from 'react';
import type { Valija } from '../../client/index.js';
import { useValija } from './connection.js';
import { isTemporaryError } from './problems.js';

const WAIT_SECONDS = 25;
const BETWEEN_REQUESTS_MS = 600;
const AFTER_FAULT_MS = 3000;

interface Follower {
  valija: Valija;
  signal: AbortSignal;
  refresh: () => Promise<void>;
  setReachable: (isReachable: boolean) => void;
}

const onVisibilityChange = (listener: () => void): (() => void) => focusManager.subscribe(listener);

/** Refreshes what is on screen whenever a new event arrives. Returns whether the gateway is reachable. */
export function useLiveUpdates(): boolean {
  const valija = useValija();
  const queries = useQueryClient();
  const [isReachable, setReachable] = useState(true);

  // All tabs share six connections to a host, so a hidden tab must not hold one with a long poll.
  const isVisible = useSyncExternalStore(onVisibilityChange, () => focusManager.isFocused());

  useEffect(() => {
    if (!isVisible) return;

    const stopping = new AbortController();
    const refresh = (): Promise<void> => queries.invalidateQueries({ predicate: ({ meta }) => !meta?.isStill });

    void follow({ valija, signal: stopping.signal, refresh, setReachable });

    return () => stopping.abort();
  }, [valija, queries, isVisible]);

  return isReachable;
}

async function follow({ valija, signal, refresh, setReachable }: Follower): Promise<void> {
  const pause = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

  for (;;) {
    try {
      // Any event refreshes everything, so jump to the end of the feed instead of reading each event of a burst.
      let { nextCursor: cursor } = await valija.call('listEvents', { query: { cursor: 'latest' }, signal });
      setReachable(true);
      await refresh();

      for (let count = 0; count === 0;) {
        await pause(BETWEEN_REQUESTS_MS);

        const page = await valija.call('listEvents', { query: { cursor, limit: 1, wait: WAIT_SECONDS }, signal });

        cursor = page.nextCursor;
        count = page.data.length;
      }
    } catch (error) {
      if (signal.aborted) return;

      setReachable(!isTemporaryError(error));
      await pause(AFTER_FAULT_MS);
    }
  }
}
