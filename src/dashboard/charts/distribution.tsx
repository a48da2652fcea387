import type { ReactNode } from 'react';
import { formatCount } from '../formats/numbers.js';

/** A bar chart in which each bar's length is its share of the total. */
export function Distribution({ label, bars }: { label: string; bars: { label: string; count: number }[] }): ReactNode {
  const total = bars.reduce((sum, { count }) => sum + count, 0);

  return (
    <ul className="distribution" aria-label={label}>
      {bars.map((bar) => (
        <li key={bar.label}>
          <span className="muted">{bar.label}</span>
          <span className="track">
            {bar.count > 0 && (
              <i data-series="delivered" style={{ width: `${Math.max((bar.count / total) * 100, 1)}%` }} />
            )}
          </span>
          <strong>{formatCount(bar.count)}</strong>
        </li>
      ))}
    </ul>
  );
}
