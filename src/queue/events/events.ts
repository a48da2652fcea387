import type { Fragment, Queryable } from '../../store/store.js';
import { documentById, documentColumns, showDocument, type DocumentRow } from '../documents/documents.js';
import type { EventType } from './raise.js';

export interface Event {
  id: string;
  type: EventType;
  timestamp: string;
  data: object;
}

/** The document's columns are null if the event is not about a document. */
export interface EventRow extends DocumentRow {
  eventId: string;
  eventType: EventType;
  eventAt: Date;
  eventDetails: object | null;
}

/** In a statement about `events` joined with `eventDocument`: the columns of an `EventRow`. */
export function eventColumns(sql: Queryable): Fragment {
  return sql`
    events.id as event_id, events.type as event_type, events.created_at as event_at, events.details as event_details,
    ${documentColumns(sql)}`;
}

export function eventDocument(sql: Queryable): Fragment {
  return sql`left join lateral ${documentById(sql, sql`events.document_id`)} on true`;
}

export function showEvent(row: EventRow, publicUrl: string): Event {
  const data = row.eventType.startsWith('document.')
    ? Object.assign(showDocument(asItWas(row)), { contentUrl: `${publicUrl}/v1/documents/${row.id}/content` })
    : (row.eventDetails ?? {});

  return { id: row.eventId, type: row.eventType, timestamp: row.eventAt.toISOString(), data };
}

/** Restores the document's status at the time of the event. A retry, a resend or a bounce may have changed it since. */
function asItWas(row: EventRow): DocumentRow {
  if (row.eventType === 'document.failed')
    return { ...row, ...row.eventDetails, status: 'failed', deliveredAt: null, resentAt: null };
  if (row.eventType === 'document.resend_failed')
    return { ...row, ...row.eventDetails, status: 'delivered', lastError: null };

  return row.eventType === 'document.delivered' && row.status !== 'delivered'
    ? { ...row, status: 'delivered', lastError: null, deliveredAt: row.deliveredAt ?? row.eventAt }
    : row;
}
