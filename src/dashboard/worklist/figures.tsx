import type { ReactNode } from 'react';
import { formatMoney } from '../formats/numbers.js';
import { DAY_MS } from '../formats/times.js';
import { worklist } from '../texts/register/worklist.js';
import { Notice } from '../ui/notice.js';
import type { LineTotal } from './use-worklist.js';

/** Calendar days. Both are dates without a time, which parse as UTC. */
export function daysBetween(earlier: string, later: string): number {
  return Math.round((Date.parse(later) - Date.parse(earlier)) / DAY_MS);
}

export function formatSums(sums: LineTotal['sums']): string {
  return sums.map(({ amount, currency }) => formatMoney(amount, currency)).join(' · ');
}

/** A line for each currency. */
export function Sums({ sums }: Pick<LineTotal, 'sums'>): ReactNode {
  return (
    <span className="amounts">
      {sums.map(({ amount, currency }) => (
        <span key={currency}>{formatMoney(amount, currency)}</span>
      ))}
    </span>
  );
}

export function StillCounting(): ReactNode {
  return (
    <Notice tone="info" role="status" title={worklist.behind}>
      {worklist.behindHelp}
    </Notice>
  );
}
