import type { QueueContext } from '../context.js';
import { laneStateColumns, type LaneState } from './lanes.js';

/**
 * Has the failing lanes of mail peers try again at once, after a change to their server or their rate. A try that is
 * under way is ended, since it may be waiting for the old server. An empty scope is the whole deployment.
 */
export async function restartFailingMailLanes(
  { store, signals }: QueueContext,
  { tenantId, companyId }: { tenantId?: string; companyId?: string | null },
): Promise<void> {
  const sql = store.reportSql;

  // A process that starts must not cut off what other workers are sending.
  const inScope = tenantId === undefined ? sql`owner is null` : sql`lanes.tenant_id = ${tenantId}`;

  const lanes = await sql<(LaneState & { epoch: number })[]>`
    update lanes set epoch = epoch + 1, owner = null, failures = 0, retry_at = null
    where id in (
      select id from lanes join peers using (id)
      where channel = 'email' and last_error is not null and ${inScope} and ${companyId ? sql`company_id = ${companyId}` : sql`true`}
      order by id for no key update of lanes
    )
    returning epoch, ${laneStateColumns(sql)}`;

  for (const { laneId, epoch } of lanes) signals.revoke(laneId, epoch);
  signals.wake(lanes);
}
