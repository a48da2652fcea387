import { isDate } from '../../base/calendar/dates.js';
import { LIMITS } from '../../base/limits.js';
import type { Input } from '../../client/index.js';
import type { Changes } from '../navigation/parameters.js';
import { channels } from '../texts/channels.js';
import { common } from '../texts/common.js';
import { invoices } from '../texts/invoices.js';
import { lists } from '../texts/register/lists.js';
import { lineNames, type Line } from '../texts/register/worklist.js';
import { confirming, warningNames } from '../texts/warnings.js';
import { quarterIn } from '../worklist/quarters.js';

type Query = NonNullable<Input<'listInvoices'>['query']>;

export type InvoiceFilter = Omit<Query, 'sort' | 'order' | 'limit' | 'cursor'>;
export type Sorting = Required<Pick<Query, 'sort' | 'order'>>;
export type NamedFilter = keyof typeof lists.filters;

export const NAMED_FILTERS = Object.keys(lists.filters) as NamedFilter[];
export const ALL_FILTERS = ['party', 'year', 'quarter', ...NAMED_FILTERS] as const;

/** The values that these filters take, each with its name. */
export const CHOICES = {
  line: lineNames,
  status: invoices.statuses,
  kind: invoices.kinds,
  channel: channels.names,
  warning: { any: confirming.anyWarning, none: lists.noWarning, ...warningNames },
  outstanding: { true: common.yes, false: common.no },
  leftOut: { any: common.yes, ...lists.reasons },
};

/** A line of the worklist starts with what has waited longest, or is due first. */
const LINE_SORTS: Partial<Record<Line, Sorting['sort']>> = {
  to_answer: 'arrivedOn',
  answer_overdue: 'arrivedOn',
  unanswered: 'arrivedOn',
  to_pay: 'dueDate',
  pay_soon: 'dueDate',
  pay_overdue: 'dueDate',
  to_collect: 'dueDate',
  collect_overdue: 'dueDate',
};

/** Turns the URL's filters into the API's. A value that the API would refuse is dropped, and is not shown as a filter. */
export function filterOf(given: Changes, companyId: string | undefined): InvoiceFilter {
  const words = (text = ''): string | undefined => text.trim().slice(0, LIMITS.searchLength) || undefined;
  const day = (text = ''): string | undefined => (isDate(text) ? text : undefined);
  const outstanding = keyOf(CHOICES.outstanding, given.outstanding);

  return {
    companyId,
    side: keyOf(lists.sides, given.side),
    line: keyOf(CHOICES.line, given.line),
    status: someOf(CHOICES.status, given.status),
    kind: someOf(CHOICES.kind, given.kind),
    channel: someOf(CHOICES.channel, given.channel),
    warning: someOf(CHOICES.warning, given.warning),
    party: words(given.party),
    number: words(given.number),
    taxId: words(given.taxId),
    currency: /^[a-z]{3}$/i.exec(given.currency ?? '')?.[0],
    issuedFrom: day(given.issuedFrom),
    issuedTo: day(given.issuedTo),
    dueFrom: day(given.dueFrom),
    dueTo: day(given.dueTo),
    ...quarterIn(given),
    outstanding: outstanding && outstanding === 'true',
    leftOut: keyOf(CHOICES.leftOut, given.leftOut),
  };
}

export function sortingOf(given: Changes, line: Line | undefined): Sorting {
  const sort = keyOf(lists.sortings, given.sort) ?? (line && LINE_SORTS[line]) ?? 'issueDate';

  return { sort, order: keyOf(lists.sortings[sort], given.order) ?? usualOrder(sort) };
}

export function usualOrder(sort: Sorting['sort']): Sorting['order'] {
  return sort === 'issueDate' || sort === 'gross' || sort === 'outstanding' ? 'desc' : 'asc';
}

function keyOf<Key extends string>(known: Record<Key, unknown>, given: string | undefined): Key | undefined {
  return (Object.keys(known) as Key[]).find((key) => key === given);
}

function someOf(known: Record<string, unknown>, given = ''): string | undefined {
  const values = Object.keys(known).filter((key) => given.split(',').includes(key));

  return values.join() || undefined;
}
