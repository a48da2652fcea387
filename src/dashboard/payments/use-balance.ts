import type { UseQueryResult } from '@tanstack/react-query';
import { useCallback, useState, type RefCallback } from 'react';
import type { Document } from '../../client/index.js';
import { isZero, subtract, sum } from '../../invoice/model/decimal.js';
import { useAnswer } from '../api/answers.js';
import type { Balance } from '../texts/books/payments.js';

/**
 * A batch may hold thousands of invoices, so one of a batch is asked about only while `watch`'s element is in sight.
 * A test invoice has no balance.
 */
export function useBalance(
  { id, invoices, test }: Document,
  index: number,
): { answer: UseQueryResult<Balance>; watch: RefCallback<HTMLElement> } {
  const [isInSight, setIsInSight] = useState(false);
  const enabled = !test && (isInSight || invoices?.length === 1);

  const watch = useCallback((element: HTMLElement | null) => {
    const observer = new IntersectionObserver((seen) => setIsInSight(seen.at(-1)?.isIntersecting ?? false), {
      rootMargin: '200px',
    });
    if (element) observer.observe(element);

    return () => observer.disconnect();
  }, []);

  return { answer: useAnswer('getInvoiceBalance', { params: { id, index } }, { enabled }), watch };
}

/** Credit notes or a substitute have left nothing to pay, though no status says so. */
export function isSettledByCorrection({ leftOut, status, credited, outstanding }: Balance): boolean {
  const isOpen = leftOut === null && status !== 'paid' && status !== 'rejected';

  return isOpen && outstanding !== null && isZero(outstanding) && !isZero(credited);
}

/** What marking the invoice as paid has added to its listed payments. Null if nothing. */
export function unlistedRest({ paid, invoice }: Balance): string | null {
  const rest = subtract(paid, sum(['0', ...invoice.payments.map(({ amount }) => amount)]));

  return isZero(rest) ? null : rest;
}
