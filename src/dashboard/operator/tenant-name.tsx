import type { ReactNode } from 'react';
import { useAnswer } from '../api/answers.js';
import { codeOf } from '../api/problems.js';
import { Link } from '../navigation/link.js';
import { tenants } from '../texts/operator.js';

/** `formerName` is shown if the tenant has been deleted. */
export function TenantName({ id, formerName }: { id: string; formerName: string | null }): ReactNode {
  const { data, error } = useAnswer('getTenant', { params: { id } }, { pace: 'still' });
  if (codeOf(error) === 'not_found') return formerName === null ? tenants.gone : tenants.goneNamed(formerName);

  return data ? <Link to={`/operator/tenants/${id}`}>{data.name}</Link> : '…';
}
