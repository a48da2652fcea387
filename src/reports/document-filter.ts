import type { AccessScope } from '../accounts/access-scope.js';
import { isDate } from '../base/calendar/dates.js';
import { splitTaxId } from '../base/tax-id.js';
import { TimeZone } from '../base/calendar/time-zone.js';
import { isDeviceId, parseDeviceId } from '../p2p/identity/device-id.js';
import { readDeviceId } from '../peers/peers.js';
import { AWAITS_BOOKING } from '../queue/documents/booking.js';
import { OUTBOUND_STATUSES, STATUSES, type Document, type Status } from '../queue/documents/documents.js';
import { AWAITS_TYPING, IS_STATUS_MESSAGE } from '../queue/documents/invoice-rows.js';
import { awaitsDecision, type InvoiceStatus } from '../queue/documents/invoices.js';
import { positionsBetween } from '../queue/documents/tallies.js';
import type { WarningCode } from '../queue/invoices/warnings.js';
import type { Fragment, Sql } from '../store/store.js';
import { contains } from '../store/text-match.js';
import type { TextCondition } from './search/text-condition.js';
import { numberWordsOf, textConditions, wordsOf } from './search/words.js';
import type { DocumentChannel } from '../base/channels.js';
import { REASON_CODES } from '../invoice/unreadable.js';
import { isOfPeer } from '../peers/recorded-peer.js';
import { ownIdOf } from '../queue/documents/documents.js';

/** A document must match every given field, and a single invoice all the invoice fields. Ranges include both ends. */
export interface DocumentFilter {
  direction?: Document['direction'];
  status?: Status;
  q?: string;
  peerDeviceId?: string;
  peerId?: string;
  channel?: DocumentChannel;
  mailId?: string;
  /** No invoice could be read from it, and none has been typed. */
  untyped?: boolean;
  /** An upload, or a file that came by mail. */
  noTransport?: boolean;
  replyTo?: string;
  /** A time, or a day in `timeZone`. */
  createdFrom?: string;
  createdTo?: string;
  timeZone?: string;
  number?: string;
  party?: string;
  taxId?: string;
  issuedFrom?: string;
  issuedTo?: string;
  minTotal?: string;
  maxTotal?: string;
  invoiceStatus?: InvoiceStatus;
  warning?: WarningCode | 'any';
  sentBy?: string;
  statusMessages?: boolean;
  dismissed?: boolean;
  legalHold?: boolean;
  recovered?: boolean;
  unreviewed?: boolean;
  reference?: string;
  /** False is "not yet booked", which is less than all the others: see `AWAITS_BOOKING`. */
  booked?: boolean;
  test?: boolean;
}

/** A filter as SQL conditions, grouped by the table and index that a search can start from. */
export interface Conditions {
  statuses: Status[];
  /** On `documents`, each with an index of its own. */
  keys: Fragment[];
  /** On `documents`, with no index, or one that starts with the tenant. */
  unindexed: Fragment[];
  texts: TextCondition[];
  /** On `invoices as invoice`. */
  facts: Fragment[];
  /** The conditions in `facts` that narrow a batch to some of its invoices. A number only finds the batch, as `q` does. */
  narrowing: Fragment[];
  /** The conditions in `narrowing` that are about the invoice's issue date. */
  days: Fragment[];
}

export async function conditionsOf(sql: Sql, tenantId: string, filter: DocumentFilter): Promise<Conditions> {
  const { peerDeviceId, replyTo, issuedFrom, issuedTo, sentBy, statusMessages, dismissed, legalHold } = filter;
  const { peerId, channel, mailId, untyped, noTransport, recovered, unreviewed, reference, booked, test } = filter;
  const query = filter.q?.trim() ?? '';
  const queriedKey = keyCondition(sql, query);
  const { from, to } = periodOf(filter);
  // Only users' documents have an index by sender: an API key's would slow the path of every document.
  const isByUser = sentBy?.startsWith('usr_') === true;
  const days = given([
    issuedFrom !== undefined && sql`invoice.issue_date >= ${issuedFrom}::text::date`,
    issuedTo !== undefined && sql`invoice.issue_date <= ${issuedTo}::text::date`,
  ]);
  const narrowing = [...days, ...factConditions(sql, filter)];

  return {
    statuses: statusesOf(filter),
    keys: given([
      queriedKey,
      reference !== undefined && sql`documents.reference = ${reference}`,
      replyTo !== undefined && sql`documents.reply_to = ${replyTo}`,
      peerDeviceId !== undefined && sql`documents.peer_device_id = ${readDeviceId(peerDeviceId)}`,
      mailId !== undefined &&
        sql`documents.id = any(array(select document_id from mail_attachments where mail_id = ${mailId}))`,
      isByUser && sql`documents.sent_by = ${sentBy}`,
    ]),
    unindexed: given([
      from && sql`documents.created_at >= ${from}`,
      to && sql`documents.created_at <= ${to}`,
      sentBy !== undefined && !isByUser && sql`documents.sent_by = ${sentBy}`,
      peerId !== undefined && isOfPeer(sql, peerId),
      channel !== undefined && sql`documents.channel = ${channel}`,
      untyped !== undefined &&
        sql`coalesce(documents.no_invoice_reason ->> 'code' = any(${[...REASON_CODES]}), false) = ${untyped}`,
      noTransport !== undefined &&
        sql`(documents.channel = 'upload' or documents.mail_id is not null) = ${noTransport}`,
      // This follows from those two, and lets the planner use the index of untyped files.
      untyped === true && noTransport === true && sql`${sql.unsafe(AWAITS_TYPING)}`,
      statusMessages !== undefined && sql`${sql.unsafe(IS_STATUS_MESSAGE)} = ${statusMessages}`,
      dismissed !== undefined && sql`documents.dismissed_at is ${dismissed ? sql`not null` : sql`null`}`,
      recovered !== undefined && sql`documents.recovered_at is ${recovered ? sql`not null` : sql`null`}`,
      unreviewed !== undefined &&
        sql`${unreviewed ? sql`` : sql`not`} (documents.recovered_at is not null and documents.reviewed_at is null)`,
      test !== undefined && (test ? sql`documents.test` : sql`not documents.test`),
      booked === true && sql`documents.booked_at is not null`,
      // The tenant is repeated for a company's list, which hides it, so that the index of unbooked documents can serve.
      booked === false && sql`documents.tenant_id = ${tenantId} and ${sql.unsafe(AWAITS_BOOKING)}`,
      legalHold !== undefined && sql`documents.legal_hold = ${legalHold}`,
    ]),
    texts: await textConditions(sql, tenantId, { ...filter, q: queriedKey ? '' : query }),
    facts: [...narrowing, ...numberWordsOf(filter).map((word) => contains(sql, sql`invoice.number`, word))],
    narrowing,
    days,
  };
}

/** The positions between which the filter's period lies. Documents have no index on their time, and need none. */
export async function positionsOf(
  sql: Sql,
  access: AccessScope,
  filter: DocumentFilter,
): Promise<{ after?: string; before?: string }> {
  const { from, to } = periodOf(filter);

  return from || to ? positionsBetween(sql, access, from, to) : {};
}

function statusesOf({ direction, status, invoiceStatus, booked }: DocumentFilter): Status[] {
  const ofDirection: readonly Status[] = { outbound: OUTBOUND_STATUSES, inbound: ['received' as const], any: STATUSES }[
    direction ?? 'any'
  ];

  return ofDirection
    .filter((candidate) => candidate === (status ?? candidate))
    .filter((candidate) => candidate === 'received' || booked === undefined)
    .filter((candidate) => candidate !== 'cancelled' || invoiceStatus !== 'pending');
}

export function periodOf({ createdFrom: from, createdTo: to, timeZone }: DocumentFilter): { from?: Date; to?: Date } {
  if (from === undefined && to === undefined) return {};

  const zone = new TimeZone(timeZone);

  return {
    from: from === undefined ? undefined : isDate(from) ? zone.startOf(from) : new Date(from),
    to: to === undefined ? undefined : isDate(to) ? zone.endOf(to) : new Date(to),
  };
}

function keyCondition(sql: Sql, query: string): Fragment | undefined {
  if (/^doc_[0-9a-f]{32}$/.test(query)) {
    const received = sql`array(select document_id from duplicate_keys where key = ${query})`;

    return sql`documents.id = any(${received} || ${ownIdOf(sql, query)})`;
  }

  return isDeviceId(query) ? sql`documents.peer_device_id = ${parseDeviceId(query)}` : undefined;
}

function factConditions(sql: Sql, filter: DocumentFilter): Fragment[] {
  const { taxId, minTotal, maxTotal, invoiceStatus, warning } = filter;
  const { number, country = null } = splitTaxId(taxId ?? '');

  return given([
    ...wordsOf(filter.party).map((word) => contains(sql, sql`invoice.parties`, word)),
    taxId !== undefined &&
      sql`(
        seller_tax_key = ${number} and coalesce(seller_country = ${country}, true)
        or buyer_tax_key = ${number} and coalesce(buyer_country = ${country}, true)
      )`,
    minTotal !== undefined && sql`invoice.total >= ${minTotal}::text::numeric`,
    maxTotal !== undefined && sql`invoice.total <= ${maxTotal}::text::numeric`,
    warning && sql`invoice.warnings is not null ${warning === 'any' ? sql`` : sql`and invoice.warnings ? ${warning}`}`,
    invoiceStatus === 'pending' ? awaitsDecision(sql) : invoiceStatus && sql`invoice.status = ${invoiceStatus}`,
  ]);
}

/** Each condition after an `and`. */
export function allOf(sql: Sql, conditions: Fragment[]): Fragment {
  return conditions.reduce((before, condition) => sql`${before} and ${condition}`, sql``);
}

function given(conditions: (Fragment | false | undefined)[]): Fragment[] {
  return conditions.filter((condition) => condition !== false && condition !== undefined);
}
