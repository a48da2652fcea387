import type { AccessScope } from '../accounts/access-scope.js';
import { idCursor, idsAround, pageSize, toPage, type Page, type PageRequest, type Period } from '../base/pages.js';
import type { WebhookAttempt } from '../store/generated/client.js';
import type { Store } from '../store/store.js';

export type ListedAttempt = WebhookAttempt & { eventType: string };

interface AttemptSearch extends PageRequest {
  /** This and `eventType` may have several values, with commas between. */
  outcome?: string;
  eventType?: string;
  eventId?: string;
  documentId?: string;
  period: Period;
}

/** Newest first. An endpoint may once have served more companies, so a limited caller gets only the calls about its own. */
export async function listWebhookAttempts(
  { reportSql: sql }: Store,
  { tenantId, companyIds }: AccessScope,
  webhookId: string,
  page: AttemptSearch,
): Promise<Page<ListedAttempt>> {
  const { outcome, eventType, eventId, documentId, period } = page;
  const { gte, lte } = idsAround('wha', period);

  const attempts = await sql<ListedAttempt[]>`
    select attempt.*, event.type as event_type from webhook_attempts as attempt
    cross join lateral (select type, company_id from events where id = event_id limit 1) as event
    where tenant_id = ${tenantId} and webhook_id = ${webhookId}
      ${page.cursor === undefined ? sql`` : sql`and id < ${idCursor(page.cursor)}`}
      ${companyIds ? sql`and event.company_id = any(${companyIds})` : sql``}
      ${outcome === undefined ? sql`` : sql`and outcome = any(${outcome.split(',')})`}
      ${eventType === undefined ? sql`` : sql`and event.type = any(${eventType.split(',')})`}
      ${eventId === undefined ? sql`` : sql`and event_id = ${eventId}`}
      ${documentId === undefined ? sql`` : sql`and document_id = ${documentId}`}
      ${period.from && gte ? sql`and id >= ${gte} and at >= ${period.from}` : sql``}
      ${period.to && lte ? sql`and id <= ${lte} and at <= ${period.to}` : sql``}
    order by id desc limit ${pageSize(page) + 1}`;

  return toPage(attempts, page);
}
