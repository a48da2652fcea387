import type { Store } from '../../store/store.js';

export interface As2Summary {
  isOn: boolean;
  peers: number;
}

export async function summariseAs2({ reportSql: sql }: Store, companyId: string): Promise<As2Summary> {
  const [summary] = await sql<[As2Summary]>`
    select exists (select from as2_identities where company_id = ${companyId}) as is_on,
      (select count(*)::int from peers where company_id = ${companyId} and channel = 'as2') as peers`;

  return summary;
}
