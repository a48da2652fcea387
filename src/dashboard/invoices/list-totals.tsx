import type { ReactNode } from 'react';
import type { Answer } from '../../client/index.js';
import { formatCount, formatMoney } from '../formats/numbers.js';
import { Link } from '../navigation/link.js';
import { lists } from '../texts/register/lists.js';
import type { Line } from '../texts/register/worklist.js';
import type { InvoiceFilter } from './invoice-query.js';
import { listWith } from './invoice-sorting.js';

const FIGURES = ['net', 'tax', 'gross', 'outstanding'] as const;

/** The lines that commonly hold both sales and purchases. */
const TWO_SIDED: (Line | undefined)[] = [undefined, 'after_closing'];

/** The sums of the whole list, and what they leave out. */
export function ListTotals({ list, filter }: { list: Answer<'listInvoices'>; filter: InvoiceFilter }): ReactNode {
  const { sums, leftOut } = list;

  if (filter.leftOut !== undefined) {
    return (
      <p className="list-totals">
        <small>
          {lists.inNoSum} <Link to={listWith({ leftOut: undefined })}>{lists.viewCounted}</Link>
        </small>
      </p>
    );
  }

  if (sums.length === 0 && leftOut.length === 0) return null;

  const incomplete = sums.reduce((count, sum) => count + sum.incomplete, 0);
  const leftOutCount = leftOut.reduce((count, group) => count + group.count, 0);
  const mixesSides = filter.side === undefined && TWO_SIDED.includes(filter.line) && list.count > 1;

  return (
    <section className="list-totals stack-tight" aria-label={lists.sums}>
      {sums.map((sum) => (
        <dl key={sum.currency}>
          {sums.length > 1 && (
            <div className="currency">
              <dt>{sum.currency ?? lists.noCurrency}</dt>
              <dd>{lists.count(sum.count)}</dd>
            </div>
          )}
          {FIGURES.map((figure) => (
            <div key={figure}>
              <dt>{lists[figure]}</dt>
              <dd>{formatMoney(sum[figure], sum.currency)}</dd>
            </div>
          ))}
        </dl>
      ))}
      {mixesSides && <small>{lists.bothSides}</small>}
      {incomplete > 0 && <small>{lists.incomplete(incomplete)}</small>}
      {leftOutCount > 0 && (
        <small className="row">
          <Link to={listWith({ leftOut: 'any' })}>{lists.leftOut(leftOutCount)}</Link>
          {leftOut.map(({ reason, count }) => (
            <Link key={reason} to={listWith({ leftOut: reason })} className="badge" data-tone="neutral">
              {`${lists.reasons[reason]}: ${formatCount(count)}`}
            </Link>
          ))}
        </small>
      )}
    </section>
  );
}
