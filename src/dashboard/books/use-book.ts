import type { Quarter } from '../../base/calendar/quarters.js';
import { useAnswer } from '../api/answers.js';
import { factsOf } from '../api/field-faults.js';
import { TranslatedError } from '../api/problems.js';
import { formatCount } from '../formats/numbers.js';
import { books } from '../texts/books/books.js';
import type { Book } from '../texts/books/doubts.js';
import type { Loadable } from '../ui/states.js';

/** The gateway reads every invoice of the year for this, so it is never polled. */
export function useBook(id: string, { year, quarter }: Quarter): Loadable<Book> {
  const { data, error, isFetching, refetch } = useAnswer(
    'getBook',
    { params: { id }, query: { year, quarter } },
    { pace: 'once' },
  );

  return { data, error: error && inTermsOfBooks(error), isFetching, refetch };
}

/** The general advice for a limit is to delete something. */
export function inTermsOfBooks(error: Error): Error {
  const { code, limit = 0 } = factsOf(error);

  return code === 'limit_reached' ? new TranslatedError(books.tooManyInvoices(formatCount(limit))) : error;
}

export function countMissing({ doubts }: Book): number {
  return doubts.reduce((all, { kind, count }) => (kind === 'missing' ? all + count : all), 0);
}
