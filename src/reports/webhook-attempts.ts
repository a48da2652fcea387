import type { AccessScope } from '../accounts/access-scope.js';
import { idCursor, pageSize, toPage, type Page, type PageRequest } from '../base/pages.js';
import type { WebhookAttempt } from '../store/generated/client.js';
import type { Store } from '../store/store.js';

export type ListedAttempt = WebhookAttempt & { eventType: string };

/** Newest first. An endpoint may once have served more companies, so a limited caller gets only the calls about its own. */
export async function listWebhookAttempts(
  { reportSql: sql }: Store,
  { tenantId, companyIds }: AccessScope,
  webhookId: string,
  page: PageRequest,
): Promise<Page<ListedAttempt>> {
  const attempts = await sql<ListedAttempt[]>`
    select attempt.*, event.type as event_type from webhook_attempts as attempt
    cross join lateral (select type, company_id from events where id = event_id limit 1) as event
    where tenant_id = ${tenantId} and webhook_id = ${webhookId}
      ${page.cursor === undefined ? sql`` : sql`and id < ${idCursor(page.cursor)}`}
      ${companyIds ? sql`and event.company_id = any(${companyIds})` : sql``}
    order by id desc limit ${pageSize(page) + 1}`;

  return toPage(attempts, page);
}
