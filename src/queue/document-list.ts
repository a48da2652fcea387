import { isDeviceId, parseDeviceId } from '../p2p/identity/device-id.js';
import { idCursor, invalidCursor, pageSize, toPage, type Page, type PageRequest } from '../store/pages.js';
import { eachCompany, ofThatCompany, reaches, type Reach } from '../store/reach.js';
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
  /** Part of a file name, or a whole document id or Device ID. */
  q?: string;
}

/** Newest first. */
export async function listDocuments(
  { slowSql: sql }: Store,
  reach: Reach,
  filter: DocumentFilter,
  page: PageRequest,
): Promise<Page<Document>> {
  const before = await cursorPosition(sql, reach, page.cursor);
  const limit = pageSize(page) + 1;
  const statuses = statusesOf(filter);
  const query = filter.q?.trim() ?? '';
  const exact = exactCondition(sql, reach, query);

  const { tenantId, companyIds } = reach;

  // The newest of each status and company, merged: every combination of filters then reads a page or so of one index.
  const rows = await (exact
    ? sql<DocumentRow[]>`
        select ${documentColumns(sql)} from unnest(${statuses}::text[]) as wanted (status)
        cross join ${exact.parts}
        cross join lateral (
          select * from documents
          where ${exact.condition} and documents.status = wanted.status and position < ${before}
          order by position desc limit ${limit}
        ) as documents
        order by position desc limit ${limit}`
    : sql<DocumentRow[]>`
        select ${documentColumns(sql)} from document_search as search
        join documents on documents.id = search.document_id
        where search.tenant_id = ${tenantId} and search.position < ${before} and search.text like ${containing(query)}
          and documents.status = any(${statuses}) ${companyIds ? sql`and documents.company_id = any(${companyIds})` : sql``}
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
function exactCondition(sql: Sql, reach: Reach, query: string): { parts: Fragment; condition: Fragment } | undefined {
  if (query === '') return { parts: eachCompany(sql, reach), condition: ofThatCompany(sql, reach) };

  // The reach is compared in a way that no index serves, so that the key's own is the one used.
  const byKey = (key: Fragment): { parts: Fragment; condition: Fragment } => ({
    parts: sql`(select) as whole`,
    condition: sql`
      ${key} and tenant_id || '' = ${reach.tenantId}
      ${reach.companyIds ? sql`and company_id || '' = any(${reach.companyIds})` : sql``}`,
  });

  if (/^doc_[0-9a-f]{32}$/.test(query)) {
    const received = sql`array(select document_id from duplicate_keys where sender_document_id = ${query})`;

    return byKey(sql`id = any(${received} || ${query}::text)`);
  }

  return isDeviceId(query) ? byKey(sql`peer_device_id = ${parseDeviceId(query)}`) : undefined;
}

function containing(text: string): string {
  return `%${searchable(text).replace(/[\\%_]/g, '\\$&')}%`;
}

async function cursorPosition(sql: Sql, reach: Reach, cursor: string | undefined): Promise<string> {
  if (cursor === undefined) return AFTER_EVERY_POSITION;

  const [row] = await sql<{ position: string; companyId: string }[]>`
    select position, company_id from documents where id = ${idCursor(cursor)} and tenant_id = ${reach.tenantId}`;
  if (!row || !reaches(reach, row.companyId)) throw invalidCursor();

  return row.position;
}
