import { isDeviceId, parseDeviceId } from '../p2p/identity/device-id.js';
import { idCursor, invalidCursor, pageSize, toPage, type Page, type PageRequest } from '../store/pages.js';
import type { Fragment, Sql, Store } from '../store/store.js';
import { searchable } from '../store/text.js';
import {
  documentColumns,
  OUTBOUND_STATUSES,
  showDocument,
  STATUSES,
  type Document,
  type DocumentRow,
  type Status,
} from './documents.js';

const AFTER_EVERY_POSITION = '9223372036854775807';

export interface DocumentFilter {
  direction?: Document['direction'];
  status?: Status;
  companyId?: string;
  /** Part of a file name, or a whole document id or Device ID. */
  q?: string;
}

/** Newest first. */
export async function listDocuments(
  { slowSql: sql }: Store,
  tenantId: string,
  filter: DocumentFilter,
  page: PageRequest,
): Promise<Page<Document>> {
  const before = await cursorPosition(sql, tenantId, page.cursor);
  const limit = pageSize(page) + 1;
  const statuses = statusesOf(filter);
  const query = filter.q?.trim() ?? '';
  const exact = exactCondition(sql, query);

  const mine = sql`
    documents.tenant_id = ${tenantId}
    ${filter.companyId === undefined ? sql`` : sql`and documents.company_id = ${filter.companyId}`}`;

  // The newest of each status, merged: every combination of filters then reads a page or so of one index.
  const rows = await (exact
    ? sql<DocumentRow[]>`
        select ${documentColumns(sql)} from unnest(${statuses}::text[]) as wanted (status)
        cross join lateral (
          select * from documents
          where ${mine} and documents.status = wanted.status and position < ${before} and ${exact}
          order by position desc limit ${limit}
        ) as documents
        order by position desc limit ${limit}`
    : sql<DocumentRow[]>`
        select ${documentColumns(sql)} from document_search as search
        join documents on documents.id = search.document_id
        where search.tenant_id = ${tenantId} and search.position < ${before} and search.text like ${containing(query)}
          and ${mine} and documents.status = any(${statuses})
        order by search.position desc limit ${limit}`);

  return toPage(rows.map(showDocument), page);
}

function statusesOf({ direction, status }: DocumentFilter): Status[] {
  const ofDirection: readonly Status[] = { outbound: OUTBOUND_STATUSES, inbound: ['received' as const], any: STATUSES }[
    direction ?? 'any'
  ];

  return ofDirection.filter((candidate) => candidate === (status ?? candidate));
}

/** Nothing for a query that is text to search for. */
function exactCondition(sql: Sql, query: string): Fragment | undefined {
  if (query === '') return sql`true`;
  if (/^doc_[0-9a-f]{32}$/.test(query)) {
    return sql`documents.id = any(array(select document_id from duplicate_keys where sender_document_id = ${query}) || ${query}::text)`;
  }

  if (isDeviceId(query)) return sql`documents.peer_device_id = ${parseDeviceId(query)}`;

  return undefined;
}

function containing(text: string): string {
  return `%${searchable(text).replace(/[\\%_]/g, '\\$&')}%`;
}

async function cursorPosition(sql: Sql, tenantId: string, cursor: string | undefined): Promise<string> {
  if (cursor === undefined) return AFTER_EVERY_POSITION;

  const [row] = await sql<{ position: string }[]>`
    select position from documents where id = ${idCursor(cursor)} and tenant_id = ${tenantId}`;
  if (!row) throw invalidCursor();

  return row.position;
}
