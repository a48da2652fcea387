import type { Fragment, Queryable } from '../../store/store.js';
import { laneStateColumns, type LaneState } from '../lanes/lanes.js';

export const EVENT_TYPES = [
  'document.received',
  'document.delivered',
  'document.failed',
  'invoice.status_changed',
  'peer.pending',
  'peer.unreachable',
  'webhook.disabled',
  'webhook.test',
] as const;

export type EventType = (typeof EVENT_TYPES)[number];

/**
 * The last steps of a `with` that has a step `happened (rank, tenant_id, company_id, type, document_id, details)`.
 * They raise its rows as events and queue their webhook calls, in the commit of the change itself. The tenants' event
 * locks must be held. `contentType` finds that of a document which the same statement inserts.
 */
export function raiseEvents(sql: Queryable, contentType?: Fragment): Fragment {
  return sql`
    raised as (
      insert into events (id, tenant_id, position, company_id, type, document_id, details, created_at)
      select new_id('evt'), tenant_id, nextval('positions'), company_id, type, document_id, details,
        date_trunc('milliseconds', statement_timestamp())
      from (select * from happened order by rank) as ordered
      returning id, tenant_id, position, company_id, type, document_id
    ),
    called as (
      insert into webhook_calls (lane_id, due_at, position, tenant_id, event_id)
      select webhook.id, 'epoch', raised.position, raised.tenant_id, raised.id
      from raised
      cross join lateral (
        select * from webhooks where tenant_id = raised.tenant_id and company_id is null
        union all
        select * from webhooks where tenant_id = raised.tenant_id and company_id = raised.company_id
      ) as webhook
      where webhook.disabled_reason is null and ${webhookWants(sql, sql`raised`, contentType)}
      returning lane_id
    )`;
}

/** After `raiseEvents`: selects the `LaneState` of each webhook that has new calls. */
export function calledLanes(sql: Queryable): Fragment {
  return sql`select ${laneStateColumns(sql)} from lanes where id = any(array(select distinct lane_id from called))`;
}

/** The same as one value, which is null if there are none. */
export function calledLanesAsJson(sql: Queryable): Fragment {
  return sql`(
    select json_agg(json_build_object('laneId', lane_id, 'owner', owner, 'due', due)) from (${calledLanes(sql)}) as woken
  )`;
}

/** Whether the filters of `webhook`, other than its company, let an event through. A test event is queued by hand. */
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

/** Raises an event that is about no document for each row of `source (tenant_id, company_id, data)`. */
export function raiseFrom(sql: Queryable, type: EventType, source: Fragment): Fragment<LaneState> {
  return sql`
    with source (tenant_id, company_id, data) as (${source}),
    happened as (
      select 0 as rank, tenant_id, company_id, ${type}::text as type, null::text as document_id, data as details
      from source
    ),
    ${raiseEvents(sql)}
    ${calledLanes(sql)}`;
}
