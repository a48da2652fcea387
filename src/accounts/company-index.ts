import { taxIdsMatch, taxKeyOf } from '../base/tax-id.js';
import { searchable } from '../base/text.js';
import type { Company, Prisma } from '../store/generated/client.js';
import type { AccessScope } from './access-scope.js';

export type IndexedCompany = Pick<Company, 'id' | 'name' | 'taxId' | 'deviceId' | 'email'>;

export async function indexCompanies(
  prisma: Prisma.TransactionClient,
  { tenantId, companyIds }: AccessScope,
): Promise<CompanyIndex> {
  const index = new CompanyIndex();
  const where = { tenantId, retiredAt: null, id: companyIds && { in: companyIds } };
  const select = { id: true, name: true, taxId: true, deviceId: true, email: true };

  for (const company of await prisma.company.findMany({ where, select, orderBy: { id: 'asc' } })) index.add(company);

  return index;
}

/** Finds companies by what people write in a spreadsheet: an id, a tax id or a name. */
export class CompanyIndex<Item extends Pick<Company, 'id' | 'name' | 'taxId'> = IndexedCompany> {
  readonly all: Item[] = [];
  readonly #byKey = new Map<string, Item[]>();

  add(company: Item): void {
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

  withId(id: string): Item[] {
    return this.#byKey.get(`id ${id}`) ?? [];
  }

  withName(name: string): Item[] {
    return this.#byKey.get(`name ${searchable(name)}`) ?? [];
  }

  withTaxId(taxId: string): Item[] {
    const key = taxKeyOf(taxId);
    const candidates = key === null ? [] : (this.#byKey.get(`tax ${key}`) ?? []);

    return candidates.filter((company) => taxIdsMatch(taxId, company.taxId ?? ''));
  }

  /** Tries the text as an id, then as a tax id, then as a name. */
  find(text: string): Item[] {
    return [this.withId(text), this.withTaxId(text), this.withName(text)].find((rows) => rows.length > 0) ?? [];
  }
}
