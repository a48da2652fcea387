import type { UseQueryResult } from '@tanstack/react-query';
import type { Answer, Company } from '../../client/index.js';
import { useAnswer } from '../api/answers.js';
import { useScope } from '../navigation/scope.js';

/** Also finds a retired company, whose documents still need its name. */
export function useCompany(id: string | undefined): UseQueryResult<Company> {
  const input = { params: { id: id ?? '' }, query: { includeRetired: true } };

  return useAnswer('getCompany', input, { pace: 'still', enabled: id !== undefined });
}

/** Fetches two active companies, which is enough to tell whether there are none, one or many. */
export function useFirstCompanies(): UseQueryResult<Answer<'listCompanies'>> {
  return useAnswer('listCompanies', { query: { limit: 2 } }, { pace: 'still' });
}

/**
 * What "All companies" stands for. Retired companies count, because their documents are in every list. It is polled,
 * so that the documents of a company that a colleague adds do not appear under the name of the first.
 */
export function useEveryCompany(): UseQueryResult<Answer<'listCompanies'>> {
  return useAnswer('listCompanies', { query: { includeRetired: true, limit: 1 } });
}

/** The company that the switcher names: the chosen one or, where there has never been another, the only one. */
export function useCurrentCompanyId(): string | undefined {
  const every = useEveryCompany().data;
  const only = every?.total === 1 ? every.data[0] : undefined;

  return useScope() ?? (only?.retiredAt === null ? only.id : undefined);
}

/** Whether lists may mix several companies, and so must name the company in each row. */
export function useSpansCompanies(): boolean {
  const isKnown = useEveryCompany().data !== undefined;

  return useCurrentCompanyId() === undefined && isKnown;
}
