import { newCompany } from '../../accounts/companies.js';
import { indexCompanies } from '../../accounts/company-index.js';
import { taxKeyOf } from '../../base/tax-id.js';
import type { Prisma } from '../../store/generated/client.js';
import { lockIn, whenUnlocked } from '../../store/locks.js';
import type { Store } from '../../store/store.js';
import { planCompanies } from './company-plan.js';
import { noteCounts, shareIds, type ImportedRow, type ImportRequest } from './rows.js';

/**
 * Companies have no unique name or tax id, so only a lock keeps two imports from creating the same one. An import is one
 * commit, which plans again once it has the lock.
 */
export async function importCompanies(store: Store, request: ImportRequest): Promise<ImportedRow[]> {
  const { access, dryRun, audit } = request;
  const { tenantId } = access;

  const preview = planCompanies(request, await indexCompanies(store.prisma, access));
  if (dryRun) return preview;

  const built = new Map<number, Prisma.CompanyCreateManyInput>();
  const build = async ({ row, name = '', taxId, email }: ImportedRow): Promise<Prisma.CompanyCreateManyInput> => {
    const company = built.get(row) ?? { ...(await newCompany(store, { name, taxId, email })), tenantId };
    built.set(row, company);

    return company;
  };

  // Certificates take most of the time, so they are made before the lock is taken.
  for (const row of preview) if (row.outcome === 'new') await build(row);

  return whenUnlocked(store, `imports of ${tenantId}`, () =>
    audit.commit(async (transaction) => {
      await lockIn(transaction, 'imports', tenantId);

      const rows = planCompanies(request, await indexCompanies(transaction, access));
      const data: Prisma.CompanyCreateManyInput[] = [];

      for (const row of rows.filter(({ outcome }) => outcome === 'new')) {
        const company = await build(row);
        data.push(company);
        row.id = company.id;
      }

      await transaction.company.createMany({ data });
      await storeChanges(transaction, rows);
      noteCounts(audit, rows);

      return shareIds(rows);
    }),
  );
}

/** Writes only the fields that change, so that it undoes nobody's edit of another field. */
async function storeChanges(transaction: Prisma.TransactionClient, rows: ImportedRow[]): Promise<void> {
  const changed = rows
    .filter(({ outcome }) => outcome === 'updated')
    .map(({ id, changes }) => {
      const [name, taxId, email] = ['name', 'taxId', 'email'].map(
        (wanted) => changes.find(({ field }) => field === wanted)?.to,
      );

      return { id, name, email, tax_id: taxId, tax_key: taxKeyOf(taxId ?? null) };
    });

  await transaction.$executeRaw`
    update companies set
      name = coalesce(changed.name, companies.name),
      email = coalesce(changed.email, companies.email),
      tax_id = coalesce(changed.tax_id, companies.tax_id),
      tax_key = coalesce(changed.tax_key, companies.tax_key)
    from json_to_recordset(${JSON.stringify(changed)}::text::json)
      as changed (id text, name text, email text, tax_id text, tax_key text)
    where companies.id = changed.id`;
}
