import { withinAccess, type AccessScope } from '../../accounts/access-scope.js';
import { getTenant } from '../../accounts/tenants.js';
import { safeName } from '../../archive/zip.js';
import { firstCharacters } from '../../base/text.js';
import { periodOf, type DocumentFilter } from '../../reports/document-filter.js';
import type { InvoiceFilter } from '../../reports/register/invoice-filter.js';
import type { Store } from '../../store/store.js';
import type { Reader } from './sheet.js';

const OWNER_LENGTH = 60;

const WORDS = {
  en: {
    documents: 'documents',
    originals: 'originals',
    invoices: 'invoices',
    books: 'VAT books',
    issuedInvoices: 'issued',
    receivedInvoices: 'received',
    outbound: 'sent',
    inbound: 'received',
    filed: 'issued',
    since: 'since',
    until: 'until',
    to: 'to',
  },
  es: {
    documents: 'documentos',
    originals: 'originales',
    invoices: 'facturas',
    books: 'libros de IVA',
    issuedInvoices: 'emitidas',
    receivedInvoices: 'recibidas',
    outbound: 'enviados',
    inbound: 'recibidos',
    filed: 'emitidos',
    since: 'desde',
    until: 'hasta',
    to: 'a',
  },
};

/**
 * An export's file name without its extension, such as "Ana SL documents sent 2026-07-01 to 2026-09-30". A request that
 * names no company, period or time zone gets the bare `kind`, which programs may count on.
 */
export async function exportName(
  store: Store,
  access: AccessScope,
  kind: 'documents' | 'originals',
  query: DocumentFilter & { companyId?: string },
  reader: Reader,
): Promise<string> {
  const period = periodName(query, reader);
  if ((query.companyId ?? period ?? query.timeZone) === undefined) return kind;

  const words = WORDS[reader.locale];
  const owner = await ownerName(store, access);
  const way = query.status === 'filed' ? query.status : query.direction;

  return [owner, words[kind], way && words[way], period].filter(Boolean).join(' ');
}

/** Such as "Ana SL invoices received 2026 Q3". */
export async function invoiceExportName(
  store: Store,
  access: AccessScope,
  kind: 'invoices' | 'books',
  { side, year, quarter, issuedFrom, issuedTo }: InvoiceFilter,
  reader: Reader,
): Promise<string> {
  const words = WORDS[reader.locale];
  const period = year === undefined ? periodName({ issuedFrom, issuedTo }, reader) : quarterName(reader, year, quarter);

  return [await ownerName(store, access), words[kind], side && words[`${side}Invoices`], period]
    .filter(Boolean)
    .join(' ');
}

export function quarterName({ locale }: Reader, year: number, quarter?: number): string {
  if (quarter === undefined) return String(year);

  return locale === 'es' ? `${year} ${quarter}T` : `${year} Q${quarter}`;
}

/** The company, if the documents can only be one's, and otherwise the tenant. A retired company still has documents. */
async function ownerName(store: Store, access: AccessScope): Promise<string> {
  const { tenantId, companyId: id } = withinAccess(access);
  const [first, second] = await store.prisma.company.findMany({
    where: { tenantId, id },
    select: { name: true },
    take: 2,
  });

  const { name } = first && !second ? first : await getTenant(store, tenantId);

  return safeName(firstCharacters(name, OWNER_LENGTH));
}

/** Books are kept by issue date, so that period wins if the filter has both. */
function periodName(filter: DocumentFilter, { locale, zone }: Reader): string | undefined {
  const words = WORDS[locale];
  const { from, to } = periodOf(filter);
  const issued = [filter.issuedFrom, filter.issuedTo];
  const [first, last] = issued.some(Boolean) ? issued : [from, to].map((time) => time && zone.dayAt(time));

  if (first === undefined) return last && `${words.until} ${last}`;

  return last === undefined ? `${words.since} ${first}` : `${first} ${words.to} ${last}`;
}
