import { useFilters } from '../navigation/parameters.js';

/** Orders a batch's invoices, each with its index, so that the one that `?invoice=` names comes first. */
export function useLinkedFirst(): <Invoice>(batch: Invoice[]) => [index: number, invoice: Invoice][] {
  const [{ invoice: linked }] = useFilters();
  const rank = (index: number): number => (String(index) === linked ? 0 : 1);

  return (batch) => [...batch.entries()].sort(([first], [second]) => rank(first) - rank(second));
}
