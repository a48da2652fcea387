import type { AccessScope } from '../../accounts/access-scope.js';
import type { Ledger } from '../../queue/ledger/ledgers.js';
import type { Sql } from '../../store/store.js';
import { alarmsOf, type ShownAlarm } from './peer-ledger.js';

export interface DivergedPeer {
  id: string;
  companyId: string;
  deviceId: string;
  name: string | null;
  alarms: ShownAlarm[];
  differing: number;
}

type Counted = DivergedPeer & { count: number };

/** The first peers whose ledgers need attention, those with an alarm first. A ledger outlives its peer, and then needs none. */
export async function listDivergedPeers(
  sql: Sql,
  { tenantId, companyIds }: AccessScope,
  limit: number,
): Promise<Counted[]> {
  const rows = await sql<(Omit<Counted, 'alarms'> & Pick<Ledger, 'alarm' | 'partnerAlarm'>)[]>`
    select peers.id, peers.company_id, peers.device_id, peers.name, alarm, partner_alarm, count(*) over ()::int,
      coalesce((ledgers.sent ->> 'differing')::int, 0) + coalesce((ledgers.received ->> 'differing')::int, 0) as differing
    from ledgers
    join peers on peers.company_id = ledgers.company_id and peers.device_id = ledgers.device_id
    join companies on companies.id = ledgers.company_id and companies.retired_at is null
    where ledgers.tenant_id = ${tenantId} and needs_attention
      ${companyIds ? sql`and ledgers.company_id = any(${companyIds})` : sql``}
    order by alarm is null and partner_alarm is null, peers.id limit ${limit}`;

  return rows.map(({ alarm, partnerAlarm, ...peer }) => ({ ...peer, alarms: alarmsOf(alarm, partnerAlarm) }));
}
