import type { AuditRecord } from '../../accounts/audit-record.js';
import { Problem } from '../../base/problem.js';
import { lock, whenUnlocked } from '../../store/locks.js';
import type { Store } from '../../store/store.js';
import { documentById, getDocument, type Document } from '../documents/documents.js';

/** Says that a failure needs no more attention, or that it does again. The document stays failed, and can be retried. */
export async function setDismissed(
  store: Store,
  tenantId: string,
  id: string,
  dismissed: boolean,
  audit: AuditRecord,
): Promise<Document> {
  const { sql } = store;

  await whenUnlocked(store, tenantId, () =>
    sql.batch([
      lock(sql, 'events', [tenantId]),
      sql`
        with changed as (
          update documents set dismissed_at = case when ${dismissed} then coalesce(dismissed_at, now()) end
          where id = (select id from ${documentById(sql, id)} where tenant_id = ${tenantId} and status = 'failed')
          returning id
        )
        ${audit.statement(sql, sql`exists (select from changed)`)}`,
    ]),
  );

  const document = await getDocument(store, tenantId, id);
  if (!dismissed || document.status === 'failed') return document;

  throw new Problem('not_failed', `This document is ${document.status}. Only a failed one can be dismissed.`);
}
