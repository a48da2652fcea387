import type { Fragment, Queryable } from '../store/store.js';
import { laneStateColumns } from './lanes.js';

export const EVENT_TYPES = ['document.received', 'document.delivered', 'document.failed'] as const;

export type EventType = (typeof EVENT_TYPES)[number];

/**
 * The last steps of a `with` that has a step `happened (rank, tenant_id, company_id, type, document_id, details)`.
 * They raise its rows as events and queue their webhook calls, in the commit of the change itself. The tenants' event
 * locks must be held.
 */
export function raiseEvents(sql: Queryable): Fragment {
  return sql`
    raised as (
      insert into events (id, tenant_id, position, company_id, type, document_id, details, created_at)
      select new_id('evt'), tenant_id, nextval('positions'), company_id, type, document_id, details,
        date_trunc('milliseconds', statement_timestamp())
      from (select * from happened order by rank) as ordered
      returning id, tenant_id, position, company_id, type
    ),
    called as (
      insert into webhook_calls (lane_id, due_at, position, tenant_id, event_id)
      select webhook.id, 'epoch', raised.position, raised.tenant_id, raised.id
      from raised
      cross join lateral (
        select id, event_types from webhooks where tenant_id = raised.tenant_id and company_id is null
        union all
        select id, event_types from webhooks where tenant_id = raised.tenant_id and company_id = raised.company_id
      ) as webhook
      where webhook.event_types = '{}' or raised.type = any(webhook.event_types)
      returning lane_id
    )`;
}

/** After `raiseEvents`: selects the `LaneState` of each webhook that has new calls. */
export function calledLanes(sql: Queryable): Fragment {
  return sql`select ${laneStateColumns(sql)} from lanes where id = any(array(select distinct lane_id from called))`;
}
