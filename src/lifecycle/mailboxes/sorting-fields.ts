// The firm's mailbox sorts by aliases and tax ids, so whoever sets a company's chooses which mail that company gets. With a
// supplier's tax id, it would get that supplier's invoices to every other company, as its own sales.
import { getCompany, type CompanyFields } from '../../accounts/companies.js';
import { Problem } from '../../base/problem.js';
import type { Store } from '../../store/store.js';

/**
 * For a caller who is limited to some companies. Release 0.1.0 lets such a caller change a tax id, so that is refused only
 * in a tenant that has a mailbox of the firm. A paused one counts, since its mail is sorted later.
 */
export async function requireSortingUnchanged(
  store: Store,
  tenantId: string,
  companyId: string,
  { mailAliases, taxId }: Partial<CompanyFields>,
): Promise<void> {
  if (mailAliases) throw refusal('An alias');
  if (taxId === undefined || taxId === (await getCompany(store, tenantId, companyId)).taxId) return;

  if ((await store.prisma.mailbox.count({ where: { tenantId, companyId: null } })) > 0) throw refusal('A tax id');
}

function refusal(field: string): Problem {
  return new Problem(
    'forbidden',
    `${field} draws mail from the firm's mailbox, so changing it needs access to all companies.`,
  );
}
