import type { Store } from '../store/store.js';

export interface Backlog {
  documents: number;
  unread: number;
  webhookCalls: number;
  workers: number;
}

/** Counts the queue tables, which hold only what is waiting. */
export async function measureBacklog({ slowSql: sql }: Store): Promise<Backlog> {
  const [backlog] = await sql<[Backlog]>`
    select (select count(*) from outbox)::int as documents, (select count(*) from inbox)::int as unread,
      (select count(*) from webhook_calls)::int as webhook_calls,
      (select count(*) from workers where expires_at > now())::int as workers`;

  return backlog;
}
