// Which companies get an uploaded file: the one that the caller has chosen, or those whose tax ids are in it.
import type { AccessScope } from '../../accounts/access-scope.js';
import { Problem } from '../../base/problem.js';
import type { Findings } from '../../queue/documents/invoice-rows.js';
import { isIssuedBy, ownersOf, type Owner } from '../../queue/filing/sorting.js';
import type { Store } from '../../store/store.js';

export interface Choice {
  /** No company outside it gets a file, or is named. */
  access: AccessScope;
  company?: { id: string; name: string; taxId: string | null };
  /** Refuses a file that names other companies, and not the chosen one. */
  strict?: boolean;
}

export interface Placing {
  /** The companies to file it in, or why it is refused. */
  into: string[] | Problem;
  /** The companies that its tax ids name, if they were not followed. */
  otherCompanies: Owner[];
}

export async function placingOf(
  store: Store,
  { access, company, strict }: Choice,
  findings: Findings,
): Promise<Placing> {
  if (company && (findings.invoices.length === 0 || isIssuedBy(findings, company.taxId) !== undefined)) {
    return { into: [company.id], otherCompanies: [] };
  }

  const { sellers, buyers } = await ownersOf(store, access, findings);
  const owners = [...new Map([...buyers, ...sellers].map((owner) => [owner.id, owner])).values()];
  const names = owners.map(({ name }) => name).join(', ');

  if (company) {
    const detail = `Its tax ids are those of ${names}, and not that of ${company.name}.`;

    return {
      into: strict && owners.length > 0 ? new Problem('wrong_company', detail) : [company.id],
      otherCompanies: owners,
    };
  }

  if (sellers.length > 1 || buyers.length > 1) {
    const detail = `Several companies have one of its tax ids. Choose among: ${names}.`;

    return { into: new Problem('ambiguous_company', detail), otherCompanies: owners };
  }

  return { into: owners.length > 0 ? owners.map(({ id }) => id) : unknownCompany(findings), otherCompanies: [] };
}

function unknownCompany({ invoices }: Findings): Problem {
  const [first, second] = invoices;
  const cause = !first
    ? 'No invoice can be read from it, so it has no tax id to go by.'
    : second
      ? 'No one company is the seller, or the buyer, of all its invoices.'
      : `No company has the tax id of its seller (${first.sellerTaxId ?? 'none'}) or of its buyer (${first.buyerTaxId ?? 'none'}).`;

  return new Problem('unknown_company', `${cause} Choose a company.`);
}
