import type { Input } from '../../client/index.js';
import { endOfLocalDay, startOfLocalDay } from '../formats/times.js';
import type { Changes } from '../navigation/parameters.js';
import { documents, filters } from '../texts/documents.js';
import { invoices } from '../texts/invoices.js';

export type DocumentQuery = Omit<NonNullable<Input<'listDocuments'>['query']>, 'limit' | 'cursor'>;
export type DetailedFilter = keyof typeof filters.names;

export const DETAILED_FILTERS = Object.keys(filters.names) as DetailedFilter[];
export const ALL_FILTERS = ['q', 'status', 'invoiceStatus', ...DETAILED_FILTERS];

/** Turns the URL's filters into an API query. The days in `createdFrom` and `createdTo` are in the user's time zone. */
export function queryOf(given: Changes, companyId: string | undefined): DocumentQuery {
  const { q, number, party, taxId, minTotal, maxTotal, peerDeviceId } = given;
  const [createdFrom, createdTo] = [dayOf(given.createdFrom), dayOf(given.createdTo)];

  return {
    ...{ companyId, q, number, party, taxId, minTotal, maxTotal, peerDeviceId },
    direction: keyOf(documents.directions, given.direction),
    status: keyOf(documents.statuses, given.status),
    invoiceStatus: keyOf(invoices.statuses, given.invoiceStatus),
    issuedFrom: dayOf(given.issuedFrom),
    issuedTo: dayOf(given.issuedTo),
    createdFrom: createdFrom && startOfLocalDay(createdFrom),
    createdTo: createdTo && endOfLocalDay(createdTo),
  };
}

function keyOf<Key extends string>(known: Record<Key, string>, given: string | undefined): Key | undefined {
  return (Object.keys(known) as Key[]).find((key) => key === given);
}

function dayOf(given = ''): string | undefined {
  return /^\d{4}-\d\d-\d\d$/.test(given) && !Number.isNaN(Date.parse(given)) ? given : undefined;
}
