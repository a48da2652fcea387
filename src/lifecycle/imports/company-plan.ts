// Decides what an import does with each row of companies. docs/imports.md states these rules for users.
import { CompanyIndex, type IndexedCompany } from '../../accounts/company-index.js';
import { groupBy } from '../../base/group-by.js';
import { LIMITS } from '../../base/limits.js';
import { requireRoom } from '../../base/problem.js';
import { isInvalidTaxId } from '../../base/tax-id-check.js';
import { compareWithStored, markRepeat, nameKeyOf, taxIdWarner } from './compare.js';
import { noteDoubt, noteProblem, startRows, type ImportedRow, type ImportRequest } from './rows.js';

/** A row that could be read, in the shape of a company. */
interface Entry {
  id: string;
  name: string;
  taxId: string | null;
  row: ImportedRow;
  /** The stored companies that it may mean. It is compared with the first. */
  matches: IndexedCompany[];
}

export function planCompanies({ rows: cells, update }: ImportRequest, stored: CompanyIndex): ImportedRow[] {
  const rows = startRows(cells, 'name');
  const entries = rows.filter(({ error }) => !error).map((row) => entryOf(row, stored));

  rematchMisfiled(entries, stored);
  planUnmatched(entries, stored, update);

  for (const [company, same] of groupBy(entries, ({ matches }) => matches.at(0))) {
    const itsRows = same.map(({ row }) => row);
    if (company) compareWithStored(itsRows, company, update);
  }

  for (const entry of entries) {
    if (entry.row.outcome === 'updated' && fitsSeveral(entry, stored)) noteDoubt(entry.row, 'several_companies');
  }

  warnOfTaxIds(entries, stored);

  return rows;
}

function entryOf(row: ImportedRow, stored: CompanyIndex): Entry {
  const facts = { id: row.valijaId ?? '', name: row.name ?? '', taxId: row.taxId ?? null };

  return { ...facts, row, matches: meantBy(facts, stored) };
}

/** By its id, else by its tax id, and only without one by its name. Of several with the tax id, the name picks. */
function meantBy<Item extends Pick<Entry, 'id' | 'name' | 'taxId'>>(
  { id, name, taxId }: Pick<Entry, 'id' | 'name' | 'taxId'>,
  index: CompanyIndex<Item>,
): Item[] {
  const withId = id === '' ? [] : index.withId(id);
  if (withId.length > 0) return withId;
  if (taxId === null) return index.withName(name);

  const withTaxId = index.withTaxId(taxId);
  const withBoth = withTaxId.filter((each) => nameKeyOf(each.name) === nameKeyOf(name));

  return withBoth.length > 0 ? withBoth : withTaxId;
}

/**
 * A company is misfiled if the file lists it without its stored tax id, and gives that id to somebody else. It then goes
 * by its name: going by the tax id would rename it, and so hand its Device ID, peers and documents to another client.
 */
function rematchMisfiled(entries: Entry[], stored: CompanyIndex): void {
  const inFile = new CompanyIndex<Entry>();
  for (const entry of entries) inFile.add(entry);

  const byName = groupBy(entries, ({ name }) => nameKeyOf(name));
  const certain = new Map(entries.map((entry) => [entry, certainMatchOf(entry)]));

  const isMisfiled = (company: IndexedCompany): boolean => {
    const holders = company.taxId === null ? [] : inFile.withTaxId(company.taxId);
    if (holders.length === 0) return false;

    const ownNames = [...inFile.withId(company.id), ...(byName.get(nameKeyOf(company.name)) ?? [])]
      .filter((entry) => (certain.get(entry) ?? company) === company)
      .map(({ name }) => nameKeyOf(name));

    return ownNames.length > 0 && holders.every(({ name }) => !ownNames.includes(nameKeyOf(name)));
  };

  const misfiled = new Set(stored.all.filter(isMisfiled));
  const misfiledByName = groupBy([...misfiled], ({ name }) => nameKeyOf(name));

  for (const entry of entries.filter((each) => each.taxId !== null && !certain.get(each))) {
    const others = entry.matches.filter((company) => !misfiled.has(company));

    entry.matches = others.length > 0 ? others : (misfiledByName.get(nameKeyOf(entry.name)) ?? []);
  }
}

/** The company whose id the row has, or whose name and tax id. */
function certainMatchOf({ id, name, taxId, matches: [company] }: Entry): IndexedCompany | undefined {
  return company && (company.id === id || (taxId !== null && nameKeyOf(company.name) === nameKeyOf(name)))
    ? company
    : undefined;
}

/** Goes by what will be stored after the import, and does not take the company that a row means for another. */
function warnOfTaxIds(entries: Entry[], stored: CompanyIndex): void {
  const updates = new Map(entries.filter(({ row }) => row.outcome === 'updated').map((each) => [each.row.id, each]));
  const afterwards = stored.all.map((company) => {
    const { name, taxId } = updates.get(company.id) ?? company;

    return { id: company.id, name, taxId: taxId ?? company.taxId };
  });

  const warn = taxIdWarner([...afterwards, ...entries].map((each) => ({ ...each, nameKey: nameKeyOf(each.name) })));

  for (const entry of entries) {
    const nameKey = nameKeyOf(entry.name);
    const ownId = fitsSeveral(entry, stored) ? undefined : entry.matches.at(0)?.id;

    warn(entry.row, (other) => other.nameKey !== nameKey && other.id !== ownId);
  }
}

/** A row that matches no company repeats an earlier row, or mends a company's tax id, or is new. */
function planUnmatched(entries: Entry[], stored: CompanyIndex, update: boolean): void {
  const taken = new Set(entries.map(({ matches }) => matches.at(0)));
  const earlier = new CompanyIndex<Entry>();
  let count = stored.all.length;

  for (const entry of entries.filter(({ matches }) => matches.length === 0)) {
    const { name, row } = entry;
    const [first] = meantBy(entry, earlier);

    if (first) {
      // If the first row mends a company, this one is compared with that company too.
      entry.matches = first.matches;
      if (first.matches.length === 0) markRepeat(row, first.row);
      continue;
    }

    const namesakes = stored.withName(name).filter((company) => !taken.has(company));
    entry.matches = namesakes.filter((company) => !isSound(company.taxId) || !isSound(entry.taxId));
    taken.add(entry.matches.at(0));

    if (entry.matches.length === 0) {
      if (update && namesakes.length > 0) noteDoubt(row, 'namesake');
      else planNew(row, count++, stored.withName(name).length + earlier.withName(name).length);
    }

    if (!row.error) earlier.add(entry);
  }
}

function planNew(row: ImportedRow, companies: number, namesakes: number): void {
  if (namesakes > 0) {
    row.warnings.push({ code: 'duplicate_name', message: 'Another company has this name, but not this tax id.' });
  }

  try {
    requireRoom(companies, LIMITS.companiesPerTenant, 'companies');
  } catch (thrown) {
    noteProblem(row, thrown);
  }
}

/** Two sound tax ids under one name may be two people. If either is missing or wrong, they are taken for one. */
function isSound(taxId: string | null): boolean {
  return taxId !== null && !isInvalidTaxId(taxId);
}

/** Also true if the row has one company's tax id and another's name. */
function fitsSeveral({ id, name, matches }: Entry, stored: CompanyIndex): boolean {
  const [company, rival] = matches;
  if (!company || company.id === id) return false;

  const withName = stored.withName(name);

  return rival !== undefined || (withName.length > 0 && !withName.includes(company));
}
