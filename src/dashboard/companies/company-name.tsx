import type { ReactNode } from 'react';
import type { Company } from '../../client/index.js';
import { codeOf } from '../api/problems.js';
import { companies } from '../texts/companies.js';
import { useCompany } from './use-companies.js';

export function companyName({ name, retiredAt }: Company): string {
  return retiredAt === null ? name : companies.retiredNamed(name);
}

/** Null stands for every company. */
export function CompanyName({ id }: { id: string | null }): ReactNode {
  const { data, error } = useCompany(id ?? undefined);
  if (id === null) return companies.all;
  if (codeOf(error) === 'not_found') return companies.unknown;

  return data ? companyName(data) : '…';
}
