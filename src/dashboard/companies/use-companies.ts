import type { UseQueryResult } from '@tanstack/react-query';
import type { Answer, Company } from '../../client/index.js';
import { useAnswer } from '../api/answers.js';
import { useScope } from '../navigation/scope.js';

export function useCompany(id: string | undefined): UseQueryResult<Company> {
  return useAnswer('getCompany', { params: { id: id ?? '' } }, { pace: 'still', enabled: id !== undefined });
}

/** Fetches two companies, which is enough to tell whether there are none, one or many. */
export function useFirstCompanies(): UseQueryResult<Answer<'listCompanies'>> {
  return useAnswer('listCompanies', { query: { limit: 2 } }, { pace: 'still' });
}

/** The company chosen in the switcher or, where there is nothing to choose, the only one. */
export function useCurrentCompanyId(): string | undefined {
  const companies = useFirstCompanies().data?.data;

  return useScope() ?? (companies?.length === 1 ? companies[0]?.id : undefined);
}

/** Whether lists mix several companies, and so must name the company in each row. */
export function useSpansCompanies(): boolean {
  const companies = useFirstCompanies().data?.data ?? [];

  return useScope() === undefined && companies.length > 1;
}
