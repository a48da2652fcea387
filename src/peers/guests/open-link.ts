import { hashOfToken } from '../../accounts/tokens.js';
import type { Language } from '../../base/channels.js';
import type { Store } from '../../store/store.js';
import { currentPeer } from '../recorded-peer.js';
import type { Audience } from './links.js';
import { linkState } from './manage-links.js';

/** A link that is neither expired nor revoked, and whose company is active. */
export interface OpenLink {
  id: string;
  tenantId: string;
  companyId: string;
  documentId: string | null;
  audience: Audience | null;
  name: string | null;
  expiresAt: Date;
  uploadedFiles: number;
  uploadedBytes: number;
  companyName: string;
  companyTaxId: string | null;
  companyEmail: string | null;
  /** Of the peer that its document was sent to. */
  peerLanguage: Language | null;
  /** Its document is cancelled or discarded, or has turned out to be a purchase. */
  isWithdrawn: boolean;
  isTenantSuspended: boolean;
  maxStorageBytes: number | null;
}

/** It only reads, since mail scanners follow links. A deleted tenant's companies are retired, so its links are not found. */
export async function findOpenLink({ sql }: Store, token: string): Promise<OpenLink | undefined> {
  const [link] = await sql<OpenLink[]>`
    select link.id, link.tenant_id, link.company_id, link.document_id, link.audience, link.name, link.expires_at,
      link.uploaded_files, link.uploaded_bytes::float8 as uploaded_bytes,
      company.name as company_name, company.tax_id as company_tax_id, company.email as company_email,
      (select ${currentPeer(sql, 'documents', 'language')} from documents where id = link.document_id) as peer_language,
      state = 'closed' as is_withdrawn,
      tenant.suspended as is_tenant_suspended, tenant.max_storage_bytes::float8 as max_storage_bytes
    from (select *, ${linkState(sql)} as state from guest_links as link where hash = ${hashOfToken(token)} offset 0) as link
    cross join lateral (select * from companies where id = link.company_id offset 0) as company
    cross join lateral (select * from tenants where id = link.tenant_id offset 0) as tenant
    where state in ('active', 'closed') and company.retired_at is null`;

  return link;
}
