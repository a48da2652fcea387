import { useEffect, useState, type ReactNode } from 'react';
import { formatBriefTime, formatExactTime, formatRelativeTime, HOUR_MS } from '../formats/times.js';

export function useNow(intervalMs = HOUR_MS): number {
  const [nowMs, setNowMs] = useState(Date.now);

  useEffect(() => {
    const timer = setInterval(() => setNowMs(Date.now()), intervalMs);

    return () => clearInterval(timer);
  }, [intervalMs]);

  return nowMs;
}

export function Time({ at }: { at: string }): ReactNode {
  return (
    <time dateTime={at} title={formatExactTime(at)}>
      {formatBriefTime(at, useNow())}
    </time>
  );
}

export function ExactTime({ at }: { at: string }): ReactNode {
  return <time dateTime={at}>{formatExactTime(at)}</time>;
}

/** A time such as "3 hours ago", updated every second. An `upcoming` time stays at "now" once it is due. */
export function RelativeTime({ at, upcoming }: { at: string; upcoming?: true }): ReactNode {
  const nowMs = useNow(1000);

  // The browser's clock and the gateway's differ a little, which must not turn a past time into a future one.
  const clamp = upcoming ? Math.min : Math.max;

  return (
    <time dateTime={at} title={formatExactTime(at)}>
      {formatRelativeTime(at, clamp(nowMs, Date.parse(at)))}
    </time>
  );
}
