import type { Input } from '../../client/index.js';
import { timeZone } from '../formats/times.js';
import type { Changes } from '../navigation/parameters.js';
import { channels } from '../texts/channels.js';
import { documentList } from '../texts/document-list.js';
import { documents, filters } from '../texts/documents.js';
import { invoices } from '../texts/invoices.js';
import { warningNames } from '../texts/warnings.js';

export type DocumentQuery = NonNullable<Input<'countDocuments'>['query']>;
export type Sorting = Required<Pick<NonNullable<Input<'listDocuments'>['query']>, 'sort' | 'order'>>;
export type DetailedFilter = keyof typeof filters.names;

export const DETAILED_FILTERS = Object.keys(filters.names) as DetailedFilter[];
export const ALL_FILTERS = ['q', 'status', 'invoiceStatus', ...DETAILED_FILTERS];

/** Turns the URL's filters into an API query. The days in `createdFrom` and `createdTo` are in the user's time zone. */
export function queryOf(given: Changes, companyId: string | undefined): DocumentQuery {
  const { q, number, party, taxId, minTotal, maxTotal, peerId, peerDeviceId, sentBy } = given;
  const [createdFrom, createdTo] = [dayOf(given.createdFrom), dayOf(given.createdTo)];

  const query = {
    ...{ companyId, q, number, party, taxId, minTotal, maxTotal, peerId, peerDeviceId, sentBy, createdFrom, createdTo },
    direction: keyOf(documents.directions, given.direction),
    status: keyOf(documents.statuses, given.status),
    invoiceStatus: keyOf(invoices.statuses, given.invoiceStatus),
    channel: keyOf(channels.names, given.channel),
    untyped: flagOf(given.untyped),
    noTransport: flagOf(given.noTransport),
    warning: keyOf({ any: '', ...warningNames }, given.warning),
    issuedFrom: dayOf(given.issuedFrom),
    issuedTo: dayOf(given.issuedTo),
    timeZone: (createdFrom ?? createdTo) && timeZone,
    legalHold: flagOf(given.legalHold),
    dismissed: flagOf(given.dismissed),
    recovered: flagOf(given.recovered),
    unreviewed: flagOf(given.unreviewed),
    booked: flagOf(given.booked),
    test: flagOf(given.test),
  };

  return { ...query, statusMessages: wantsStatusMessages(query) ? undefined : false };
}

export function sortingOf({ sort, order }: Changes): Sorting {
  return { sort: keyOf(documentList.sortings, sort) ?? 'createdAt', order: order === 'asc' ? order : 'desc' };
}

/** A status message shows as its invoice's status. It gets a row only where it may need attention, or is asked for by id. */
function wantsStatusMessages({ status, dismissed, legalHold, q = '' }: DocumentQuery): boolean {
  return (
    status === 'queued' ||
    status === 'failed' ||
    dismissed === true ||
    legalHold === true ||
    /^doc_[0-9a-f]{32}$/.test(q)
  );
}

function flagOf(given: string | undefined): boolean | undefined {
  return given === 'true' || given === 'false' ? given === 'true' : undefined;
}

function keyOf<Key extends string>(known: Record<Key, unknown>, given: string | undefined): Key | undefined {
  return (Object.keys(known) as Key[]).find((key) => key === given);
}

function dayOf(given = ''): string | undefined {
  return /^\d{4}-\d\d-\d\d$/.test(given) && !Number.isNaN(Date.parse(given)) ? given : undefined;
}
