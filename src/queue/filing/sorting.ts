// Whose invoice a file is, and whether it is a sale or a purchase, by the tax ids in it.
import type { AccessScope } from '../../accounts/access-scope.js';
import { taxIdsMatch, taxKeyOf } from '../../base/tax-id.js';
import type { Store } from '../../store/store.js';
import { readInvoicesOf, type Findings } from '../documents/invoice-rows.js';
import type { ReadInvoice } from '../invoices/own-warnings.js';

export interface Owner {
  id: string;
  name: string;
  taxId: string;
}

/** The active companies that are the seller, and those that are the buyer, of every invoice in a file. */
export async function ownersOf(
  { prisma }: Store,
  { tenantId, companyIds }: AccessScope,
  { invoices }: Findings,
): Promise<{ sellers: Owner[]; buyers: Owner[] }> {
  const [first] = invoices;
  const keys = [first?.sellerTaxId, first?.buyerTaxId].flatMap((taxId) => taxKeyOf(taxId ?? null) ?? []);

  const found = await prisma.company.findMany({
    where: { tenantId, retiredAt: null, taxKey: { in: keys }, ...(companyIds && { id: { in: companyIds } }) },
    select: { id: true, name: true, taxId: true },
    orderBy: { id: 'asc' },
  });
  const companies = found.map((company) => ({ ...company, taxId: company.taxId ?? '' }));

  const inRole = (role: 'sellerTaxId' | 'buyerTaxId'): Owner[] =>
    companies.filter(({ taxId }) => invoices.every((invoice) => taxIdsMatch(invoice[role] ?? '', taxId)));

  return { sellers: inRole('sellerTaxId'), buyers: inRole('buyerTaxId') };
}

/** Whether the company issued every invoice in a file. Undefined if no tax id in it is the company's. */
export function isIssuedBy(findings: Findings, companyTaxId: string | null): boolean | undefined {
  const isOwn = (taxId: string | null): boolean =>
    taxId !== null && companyTaxId !== null && taxIdsMatch(taxId, companyTaxId);
  const issuerOf = ({ invoice, facts }: ReadInvoice): string | null =>
    facts.isSelfBilled ? invoice.buyerTaxId : invoice.sellerTaxId;

  const read = readInvoicesOf(findings);
  if (!read.some(({ invoice }) => isOwn(invoice.sellerTaxId) || isOwn(invoice.buyerTaxId))) return undefined;

  return read.every((each) => isOwn(issuerOf(each)));
}
