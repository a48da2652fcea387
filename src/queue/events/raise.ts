import { statement, type Expression, type Part } from '../../store/statements.js';
import type { Fragment, Queryable } from '../../store/store.js';
import { laneStateColumns, type LaneState } from '../lanes/lanes.js';
import { noteMissed } from './missed-calls.js';

export const EVENT_TYPES = [
  'document.received',
  'document.delivered',
  'document.failed',
  'document.resend_failed',
  'document.read',
  'document.filed',
  'document.changed',
  'invoice.status_changed',
  'mail.waiting',
  'peer.diverged',
  'peer.paired',
  'peer.pending',
  'peer.reconciled',
  'peer.unpaired',
  'peer.unreachable',
  'retention.delayed',
  'webhook.disabled',
  'webhook.test',
] as const;

export type EventType = (typeof EVENT_TYPES)[number];

/** The result of a statement that raises events. */
export interface Raised {
  /** The webhooks that have new calls. Wake them after the commit. */
  calledLanes: LaneState[];
}

/**
 * The part that raises events, in the order of `rank`, and queues their webhook calls. The tenants' event locks must be
 * held. `happened` selects `rank`, `tenant_id`, `company_id`, `type`, `document_id` and `details`. `contentType` finds
 * the type of `raised.document_id`, for a statement that inserts the documents and so cannot look them up.
 */
export function raiseEvents(sql: Queryable, happened: Expression, contentType?: Fragment): Part<unknown> {
  return {
    steps: {
      happened,
      raised: `
        insert into events (id, tenant_id, position, company_id, type, document_id, details, created_at)
        select new_id('evt'), tenant_id, nextval('positions'), company_id, type, document_id, details,
          date_trunc('milliseconds', statement_timestamp())
        from (select * from happened order by rank) as ordered
        returning *`,
      wanted: sql`
        select webhook.id as webhook_id, webhook.disabled_reason is null as is_enabled, raised.* from raised
        cross join lateral (
          select * from webhooks where tenant_id = raised.tenant_id and company_id is null
          union all
          select * from webhooks where tenant_id = raised.tenant_id and company_id = raised.company_id
        ) as webhook
        where ${webhookWants(sql, sql`raised`, contentType)}`,
      called: `
        insert into webhook_calls (lane_id, due_at, position, tenant_id, event_id)
        select webhook_id, 'epoch', position, tenant_id, id from wanted where is_enabled returning lane_id`,
      missed: noteMissed('(select * from wanted where not is_enabled)'),
    },
    outputs: {
      called_lanes: sql`(
        select coalesce(json_agg(json_build_object('laneId', lane_id, 'owner', owner, 'due', due)), '[]')
        from (select ${laneStateColumns(sql)} from lanes where id = any(array(select distinct lane_id from called))) as woken
      )`,
    },
  };
}

/** For `raiseEvents`: an event for each document in `source`, which has `rank`, `id`, `tenant_id` and `company_id`. */
export function documentEvents(type: EventType, source: string): string {
  return `select rank, tenant_id, company_id, '${type}' as type, id as document_id, null::jsonb as details from ${source}`;
}

/** In SQL: whether an event passes `webhook`'s type filters. A test event never does; see `sendTestEvent`. */
export function webhookWants(
  sql: Queryable,
  event: Fragment,
  contentType = sql`(select content_type from documents where id = ${event}.document_id)`,
): Fragment {
  return sql`(
    ${event}.type <> 'webhook.test'
    and (webhook.event_types = '{}' or ${event}.type = any(webhook.event_types))
    and (webhook.content_types = '{}' or ${event}.document_id is null or webhook.content_types && (
      select array[media_type, split_part(media_type, '/', 1) || '/*']
      from lower(trim(split_part(${contentType}, ';', 1))) as media_type
    ))
  )`;
}

/** A statement that raises an event without a document for each row of `source (tenant_id, company_id, data)`. */
export function raiseFrom(sql: Queryable, type: EventType, source: Fragment): Fragment<Raised> {
  const happened = `
    select 0 as rank, tenant_id, company_id, '${type}' as type, null::text as document_id, data as details
    from source as given (tenant_id, company_id, data)`;

  return statement(sql, [], [{ steps: { source } }, raiseEvents(sql, happened)]);
}
