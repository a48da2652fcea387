import type { Company } from '../../store/generated/client.js';
import type { Store } from '../../store/store.js';
import type { OutgoingServer } from './mailer.js';

/** These servers replace or refuse any envelope sender but the account's own. */
const KEEPS_OWN_SENDER = /(^|\.)(gmail|googlemail|office365|outlook)\.com$/;

export interface ReturnAddresses {
  /** Where replies go. If null, they go to the server's From address. */
  replyTo: string | null;
  /** The envelope sender, where bounces go. */
  bounceTo: string;
  /** Whether a mailbox of the tenant reads the server's From address. */
  isFromRead: boolean;
}

export function areBouncesSeen({ bounceTo, isFromRead }: ReturnAddresses, { fromAddress }: OutgoingServer): boolean {
  return isFromRead || bounceTo !== fromAddress;
}

/**
 * SPF checks the envelope sender's domain against the server. So bounces are sent to a mailbox other than the From
 * address only if it is in the same domain. They never are on the deployment's server: a mailbox's address is a tenant's
 * claim, and the tenant would be sending as someone in the operator's domain.
 */
export async function returnAddressesOf(
  { sql }: Store,
  company: Pick<Company, 'id' | 'tenantId' | 'email' | 'mailAliases'>,
  { owner, account, fromAddress }: OutgoingServer,
): Promise<ReturnAddresses> {
  const mailboxes = await sql<{ companyId: string | null; address: string }[]>`
    select company_id, address from mailboxes
    where tenant_id = ${company.tenantId} and (coalesce(company_id, ${company.id}) = ${company.id} or address = ${fromAddress})
    order by id`;

  const addressesOf = (companyId: string | null): string[] =>
    mailboxes.filter((mailbox) => mailbox.companyId === companyId).map(({ address }) => address);

  const ofFirm = addressesOf(null);
  const reachingCompany = [...addressesOf(company.id), ...(ofFirm.length > 0 ? company.mailAliases : []), ...ofFirm];
  const isFromRead = [...reachingCompany, ...mailboxes.map(({ address }) => address)].includes(fromAddress);

  const mayRedirect = !isFromRead && owner !== 'deployment' && !KEEPS_OWN_SENDER.test(account.server.host);
  const inSameDomain = reachingCompany.find((address) => domainOf(address) === domainOf(fromAddress));

  return {
    replyTo: company.email ?? reachingCompany[0] ?? null,
    bounceTo: (mayRedirect ? inSameDomain : undefined) ?? fromAddress,
    isFromRead,
  };
}

export function domainOf(address: string): string {
  return address.slice(address.lastIndexOf('@') + 1);
}
