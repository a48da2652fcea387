// Whose files a mail has: by its mailbox, by the addresses that it was written to, and then by the tax ids in them.
import type { Mailbox } from '../../store/generated/client.js';
import type { Store } from '../../store/store.js';
import type { Findings } from '../documents/invoice-rows.js';
import { isIssuedBy, ownersOf } from '../filing/sorting.js';

/** A company's id, or null for the tray. */
type Place = string | null;

export interface SortedFile {
  index: number;
  companyId: Place;
  isSale: boolean;
}

/** An alias that several companies have decides nothing, and nor does the address of the firm's mailbox itself. */
export async function addressedCompanies(
  { reportSql: sql }: Store,
  { tenantId, companyId, address }: Mailbox,
  recipients: string[],
): Promise<string[]> {
  if (companyId !== null) return [companyId];

  const aliases = recipients.filter((recipient) => recipient !== address);
  if (aliases.length === 0) return [];

  const companies = await sql<{ id: string }[]>`
    select distinct min(id) as id from companies cross join unnest(mail_aliases) as alias
    where tenant_id = ${tenantId} and retired_at is null and alias = any(${aliases})
    group by alias having count(*) = 1`;

  return companies.map(({ id }) => id);
}

/** Gives each file at least one place. `files` has what was read from each, in the mail's order. */
export async function sortFiles(
  store: Store,
  tenantId: string,
  addressed: string[],
  files: Findings[],
): Promise<SortedFile[]> {
  const placed = new Map<Findings, Place[]>();

  for (const file of files.filter(({ invoices }) => invoices.length > 0)) {
    placed.set(file, await placesOfInvoices(store, tenantId, addressed, file));
  }

  const ofOthers = addressed.length > 0 ? addressed : commonPlaces([...placed.values()]);
  const sellers = placed.size < files.length ? await issuersOfAll(store, ofOthers, [...placed.keys()]) : [];

  return files.flatMap((file, index) =>
    (placed.get(file) ?? ofOthers).map((companyId) => ({ index, companyId, isSale: sellers.includes(companyId) })),
  );
}

async function placesOfInvoices(store: Store, tenantId: string, addressed: string[], file: Findings): Promise<Place[]> {
  if (addressed.length === 1) return addressed;

  const companyIds = addressed.length > 0 ? addressed : undefined;
  const { buyers, sellers } = await ownersOf(store, { tenantId, companyIds }, file);

  if (companyIds) {
    const named = companyIds.filter((id) => [...buyers, ...sellers].some((owner) => owner.id === id));

    return named.length > 0 ? named : companyIds;
  }

  // A tax id that several companies have leaves the choice between them to a user.
  const places = [buyers, sellers].flatMap((owners): Place[] =>
    owners.length > 1 ? [null] : owners.map(({ id }) => id),
  );

  return places.length > 0 ? [...new Set(places)] : [null];
}

/** A plain PDF or a photo follows the invoices beside it, if they all go to the same places. */
function commonPlaces([first = [null], ...others]: Place[][]): Place[] {
  const isSame = (places: Place[]): boolean =>
    places.length === first.length && places.every((place) => first.includes(place));

  return others.every(isSame) ? first : [null];
}

async function issuersOfAll({ prisma }: Store, places: Place[], invoiceFiles: Findings[]): Promise<Place[]> {
  if (invoiceFiles.length === 0) return [];

  const companies = await prisma.company.findMany({
    where: { id: { in: places.filter((place) => place !== null) } },
    select: { id: true, taxId: true },
  });

  return companies.filter(({ taxId }) => invoiceFiles.every((file) => isIssuedBy(file, taxId))).map(({ id }) => id);
}
