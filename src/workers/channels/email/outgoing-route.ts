import { tenantSuspended } from '../../../accounts/callers.js';
import { MailFault } from '../../../peers/mail/faults.js';
import type { Mailer, OutgoingServer } from '../../../peers/mail/mailer.js';
import type { Store } from '../../../store/store.js';

/** Who writes to a mail peer, and through which server. */
export interface OutgoingRoute {
  peer: { email: string; language: string | null; taxId: string | null };
  company: {
    id: string;
    tenantId: string;
    name: string;
    taxId: string | null;
    email: string | null;
    mailAliases: string[];
  };
  server: OutgoingServer;
  /** Where strangers reach guest links. Empty unless the operator has set a public URL. */
  partnerUrl: string;
}

/** Throws a `MailFault` if no mail may go to this peer. It is read for each mail, so that a change applies at once. */
export async function readOutgoingRoute({ sql }: Store, mailer: Mailer, peerId: string): Promise<OutgoingRoute> {
  const [row] = await sql<(Omit<OutgoingRoute, 'server'> & { suspended: boolean })[]>`
    select json_build_object('email', peers.email, 'language', language, 'taxId', peers.tax_id) as peer,
      (select json_build_object(
        'id', id, 'tenantId', tenant_id, 'name', name, 'taxId', tax_id, 'email', email, 'mailAliases', mail_aliases
      ) from companies where id = peers.company_id) as company,
      (select suspended from tenants where id = peers.tenant_id),
      (select partner_url from deployment where singleton)
    from peers where id = ${peerId} and channel = 'email'`;

  if (!row) throw new MailFault('peer_removed', 'The peer has been deleted, or is no longer reached by mail.');
  if (row.suspended) throw new MailFault('tenant_suspended', tenantSuspended().message);

  const { peer, company, partnerUrl } = row;

  return { peer, company, partnerUrl, server: await mailer.requireServer(company.tenantId, company.id) };
}
