import type { AuditRecord } from '../../accounts/audit-record.js';
import { authorName, authorOf, type Author } from '../../accounts/former-names.js';
import { LIMITS } from '../../base/limits.js';
import { idCursor, mapPage, pageSize, toPage, type Page, type PageRequest } from '../../base/pages.js';
import { found, Problem } from '../../base/problem.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';
import { GUEST_LINK_DAYS, newGuestLink, type Audience } from './links.js';

const DAY_MS = 24 * 60 * 60 * 1000;

/** `closed`: its company is retired, or its document is cancelled, discarded or has turned out to be a purchase. */
export const LINK_STATES = ['active', 'expired', 'revoked', 'closed'] as const;

export type LinkState = (typeof LINK_STATES)[number];

/** A guest link as the API shows it. */
export interface ShownLink {
  id: string;
  companyId: string;
  documentId: string | null;
  audience: Audience | null;
  name: string | null;
  state: LinkState;
  createdBy: Author | null;
  createdAt: string;
  expiresAt: string;
  revokedAt: string | null;
  lastUsedAt: string | null;
  uploadedFiles: number;
  uploadedBytes: number;
}

interface LinkRow extends Omit<ShownLink, 'createdBy' | `${string}At`> {
  createdBy: string | null;
  createdByName: string | null;
  createdAt: Date;
  expiresAt: Date;
  revokedAt: Date | null;
  lastUsedAt: Date | null;
}

/** A document's links or, with no document, a company's upload links. */
export interface LinkOwner {
  tenantId: string;
  companyId: string;
  documentId: string | null;
}

export interface LinkRequest extends LinkOwner {
  createdBy: string | null;
  name?: string;
  audience?: Audience;
  days?: number;
}

/** In a statement about `guest_links as link`: its `LinkState`. */
export function linkState(sql: Queryable): Fragment {
  // Not `trustedNow`: a link that a wrong clock has ended works again once the clock is corrected.
  return sql`case
    when link.revoked_at is not null then 'revoked'
    when link.expires_at <= now() then 'expired'
    when (select retired_at from companies where id = link.company_id) is not null
      or (
        select status in ('cancelled', 'received') or no_invoice_reason ->> 'code' = 'discarded'
        from documents where id = link.document_id
      ) then 'closed'
    else 'active'
  end`;
}

/** The caller has checked the company and the document. `url` can never be shown again. */
export async function createGuestLink(
  store: Store,
  partnerUrl: string,
  { days = GUEST_LINK_DAYS, ...fields }: LinkRequest,
  audit: AuditRecord,
): Promise<ShownLink & { url: string }> {
  const createdAt = store.now();
  const expiresAt = new Date(createdAt.getTime() + days * DAY_MS);
  const { row, url } = newGuestLink(partnerUrl, { ...fields, createdAt, expiresAt });

  await requireRoomForLink(store, fields);

  audit.creates({ type: 'guest_link', id: row.id, name: fields.name ?? null });
  await audit.commit((transaction) => transaction.guestLink.createMany({ data: row }));

  return { ...(await getGuestLink(store, fields.tenantId, row.id)), url };
}

/** The links that mails have carried do not count. */
async function requireRoomForLink(store: Store, { companyId, documentId }: LinkOwner): Promise<void> {
  const { perCompany, perDocument } = LIMITS.guestLinks;
  const [limit, owner] = documentId === null ? [perCompany, 'company'] : [perDocument, 'document'];

  const count = await store.prisma.guestLink.count({
    where: { companyId, documentId, createdBy: { not: null }, revokedAt: null, expiresAt: { gt: store.now() } },
  });
  if (count < limit) return;

  throw new Problem('limit_reached', `A ${owner} may have at most ${limit} active links. Revoke one first.`, {
    facts: { limit },
  });
}

export async function getGuestLink({ sql }: Store, tenantId: string, id: string): Promise<ShownLink> {
  const [row] = await sql<LinkRow[]>`
    select ${linkColumns(sql)} from (select * from guest_links where id = ${id} offset 0) as link
    where tenant_id = ${tenantId}`;

  return showLink(found(row, 'guest link'));
}

/** Newest first. */
export async function listGuestLinks(
  { reportSql: sql }: Store,
  { tenantId, companyId, documentId }: LinkOwner,
  { state, ...page }: PageRequest & { state?: LinkState },
): Promise<Page<ShownLink>> {
  const rows = await sql<LinkRow[]>`
    select ${linkColumns(sql)} from guest_links as link
    where tenant_id = ${tenantId} and company_id = ${companyId}
      and ${documentId === null ? sql`document_id is null` : sql`document_id = ${documentId}`}
      and ${state === undefined ? sql`true` : sql`${linkState(sql)} = ${state}`}
      and ${page.cursor === undefined ? sql`true` : sql`id < ${idCursor(page.cursor)}`}
    order by id desc limit ${pageSize(page) + 1}`;

  return mapPage(toPage(rows, page), showLink);
}

/** The row stays, since the documents that came through a link name it. */
export async function revokeGuestLink(
  store: Store,
  tenantId: string,
  id: string,
  audit: AuditRecord,
): Promise<ShownLink> {
  await getGuestLink(store, tenantId, id);

  await audit.commit((transaction) =>
    transaction.guestLink.updateMany({ where: { tenantId, id, revokedAt: null }, data: { revokedAt: store.now() } }),
  );

  return getGuestLink(store, tenantId, id);
}

function linkColumns(sql: Queryable): Fragment {
  return sql`
    id, company_id, document_id, audience, name, ${linkState(sql)} as state, created_by,
    ${authorName(sql, sql`link.created_by`)} as created_by_name, created_at, expires_at, revoked_at, last_used_at,
    uploaded_files, uploaded_bytes::float8 as uploaded_bytes`;
}

function showLink({ createdByName, ...row }: LinkRow): ShownLink {
  return {
    ...row,
    createdBy: authorOf(row.createdBy, createdByName),
    createdAt: row.createdAt.toISOString(),
    expiresAt: row.expiresAt.toISOString(),
    revokedAt: row.revokedAt?.toISOString() ?? null,
    lastUsedAt: row.lastUsedAt?.toISOString() ?? null,
  };
}
