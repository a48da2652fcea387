import { taxIdsMatch, taxKeyOf } from '../base/tax-id.js';
import { searchable } from '../base/text.js';
import type { Company } from '../store/generated/client.js';
import type { Store } from '../store/store.js';
import type { AccessScope } from './access-scope.js';

export type Named = Pick<Company, 'id' | 'name' | 'taxId' | 'deviceId'>;

export async function indexCompanies({ prisma }: Store, { tenantId, companyIds }: AccessScope): Promise<CompanyIndex> {
  const index = new CompanyIndex();
  const where = { tenantId, retiredAt: null, id: companyIds && { in: companyIds } };
  const select = { id: true, name: true, taxId: true, deviceId: true };

  for (const company of await prisma.company.findMany({ where, select })) index.add(company);

  return index;
}

/** Companies as people name them in a spreadsheet. */
class CompanyIndex {
  readonly all: Named[] = [];
  readonly #byKey = new Map<string, Named[]>();

  add(company: Named): void {
    for (const key of [
      `id ${company.id}`,
      `name ${searchable(company.name)}`,
      `tax ${taxKeyOf(company.taxId) ?? ''}`,
    ]) {
      const same = this.#byKey.get(key) ?? [];
      this.#byKey.set(key, same);
      same.push(company);
    }

    this.all.push(company);
  }

  withName(name: string): Named[] {
    return this.#byKey.get(`name ${searchable(name)}`) ?? [];
  }

  withTaxId(taxId: string): Named[] {
    const key = taxKeyOf(taxId);
    const candidates = key === null ? [] : (this.#byKey.get(`tax ${key}`) ?? []);

    return candidates.filter((company) => taxIdsMatch(taxId, company.taxId ?? ''));
  }

  /** By whichever of its id, its tax id and its name the text is. */
  find(text: string): Named[] {
    return (
      [this.#byKey.get(`id ${text}`) ?? [], this.withTaxId(text), this.withName(text)].find(
        (rows) => rows.length > 0,
      ) ?? []
    );
  }
}
