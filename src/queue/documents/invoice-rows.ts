import { hash } from 'node:crypto';
import { splitTaxId, taxKeyOf } from '../../base/tax-id.js';
import { searchable } from '../../base/text.js';
import type { Invoice, InvoiceFacts } from '../../invoice/invoice.js';
import { FACT_LIMITS } from '../../invoice/limits.js';
import { REASON_CODES } from '../../invoice/unreadable.js';
import type { Part } from '../../store/statements.js';
import { noteFirstInvoices } from '../invoices/history-warnings.js';
import {
  assessReceived,
  doubtOfRecipient,
  faultsOf,
  isReceivedSale,
  type ReadInvoice,
  type Trust,
} from '../invoices/own-warnings.js';
import { packFacts, unpackFacts } from '../invoices/stored-facts.js';
import type { Warnings } from '../invoices/warnings.js';
import { numberOf } from './search-rows.js';
import type { Provenance, RecordedTaxIds } from './provenance.js';
import { markStale } from '../register/stale.js';

/** An amount that the column `total` can hold. Any other is shown as it was read, but no search by amount finds it. */
export const DECIMAL = /^[+-]?(\d{1,18}(\.\d{0,30})?|\.\d{1,30})$/;

export const NO_INVOICE_CODES = [...REASON_CODES, 'invoice_status', 'status_refused', 'discarded'] as const;

/** Why a document has no invoices: none could be read from it, it is a status document, or a user has discarded it. */
export interface NoInvoiceReason {
  code: (typeof NO_INVOICE_CODES)[number];
  message: string;
}

/** In a statement about `documents`: it carries an invoice's status, and that status has been applied. */
export const IS_STATUS_MESSAGE = "coalesce(no_invoice_reason ->> 'code' = 'invoice_status', false)";

/** In a statement about `documents`: an upload or a mailed file whose facts must be typed. An index has this condition. */
export const AWAITS_TYPING = `
  (documents.channel = 'upload' or documents.mail_id is not null)
  and documents.no_invoice_reason ->> 'code' <> all('{invoice_status,status_refused,discarded}')`;

export type InvoiceName = Pick<Invoice, 'kind' | 'sellerTaxId' | 'sellerName' | 'series' | 'number' | 'issueDate'>;

/** The result of reading a document: its invoices, or the reason that it has none. */
export interface Findings {
  invoices: Invoice[];
  /** One for each of `invoices`. */
  facts?: InvoiceFacts[];
  reason: NoInvoiceReason | null;
}

export const NOT_AN_INVOICE: NoInvoiceReason = {
  code: 'not_an_invoice',
  message: 'It is not Facturae, Verifactu, UBL, CII or a Factur-X PDF.',
};

/** `NOT_AN_INVOICE` is by far the commonest reason, so it is stored without its message to save space. */
export function storedReason(reason: NoInvoiceReason | null): Partial<NoInvoiceReason> | null {
  return reason === NOT_AN_INVOICE ? { code: reason.code } : reason;
}

/** A hash that is the same for two copies of an invoice, and differs for the record that cancels the invoice. */
export function identityOf(invoice: InvoiceName): string | null {
  const { kind, sellerTaxId, sellerName, series, number, issueDate } = invoice;
  if (number === null) return null;

  const seller = taxKeyOf(sellerTaxId) ?? searchable(sellerName ?? '');

  return shortHash([kind === 'cancellation', seller, series?.toUpperCase(), number.toUpperCase(), issueDate]);
}

function shortHash(parts: unknown[]): string {
  return hash('sha256', JSON.stringify(parts), 'base64').slice(0, 22);
}

export function readInvoicesOf({ invoices, facts }: Findings): ReadInvoice[] {
  return invoices.map((invoice, index) => ({ invoice, facts: facts?.[index] ?? unpackFacts({}) }));
}

/** Where an inbound document has arrived. */
interface Arrival extends Provenance {
  companyId: string;
  /** When it is read again: those that its invoices have so far. */
  trusts?: (Trust | null)[];
}

export interface InvoiceSource {
  findings: Findings;
  received?: Arrival;
}

/** These are records for the tax agency, which name no account. */
const RECORD_FORMATS: Invoice['format'][] = ['verifactu', 'ticketbai'];

function recordOf(read: ReadInvoice, index: number, received: Arrival | undefined): object {
  const { invoice, facts } = read;
  const { kind, issueDate, total } = invoice;
  const seller = splitTaxId(invoice.sellerTaxId ?? '');
  const buyer = splitTaxId(invoice.buyerTaxId ?? '');
  const isCorrective = facts.corrects.length > 0 && (kind !== 'invoice' || facts.correction !== null);

  return {
    index,
    facts: invoice,
    details: packFacts(facts),
    number: searchable(numberOf(invoice)),
    parties: searchable(`${invoice.sellerName ?? ''} ${invoice.buyerName ?? ''}`),
    issue_date: issueDate ?? undefined,
    total: DECIMAL.test(total ?? '') ? total : undefined,
    seller_tax_key: seller.number || undefined,
    seller_country: seller.country,
    buyer_tax_key: buyer.number || undefined,
    buyer_country: buyer.country,
    identity: identityOf(invoice),
    cancels: kind === 'cancellation' ? (identityOf({ ...invoice, kind: 'invoice' }) ?? '') : undefined,
    corrects: isCorrective ? facts.corrects.map((original) => searchable(numberOf(original))) : undefined,
    ...(received ? receivedColumns(read, received, index) : { warnings: faultsOf(read) }),
  };
}

function receivedColumns(read: ReadInvoice, received: Arrival, index: number): object {
  const { kind, mark, format, series, number, issueDate, gross } = read.invoice;
  const { trust, sellerKey, warnings } = assessReceived(read, received, received.trusts?.[index]);

  // The account on a credit note may be the buyer's, for the refund. On a self-billed invoice it is this company's.
  const mayAskPayment = (kind === 'invoice' || Number(gross) > 0) && !RECORD_FORMATS.includes(format);
  const takesNumber = number !== null && kind !== 'cancellation' && mark !== 'proforma' && !read.facts.isAmendment;
  const numbering = [
    received.companyId,
    sellerKey,
    kind,
    series?.toUpperCase(),
    number?.toUpperCase(),
    issueDate?.slice(0, 4),
  ];

  return {
    trust,
    warnings,
    seller_key: sellerKey,
    accounts: mayAskPayment && !isReceivedSale(read, received) ? accountsOf(read.facts) : undefined,
    number_key: takesNumber ? shortHash(numbering) : undefined,
  };
}

/** A list that has lost its end could hide an account, so it ends in one that no seller has. */
function accountsOf({ accounts }: InvoiceFacts): string[] {
  return accounts.length < FACT_LIMITS.rows ? accounts : [...accounts, '…'];
}

/** The columns of `invoices` that `recordOf` fills, with their types; but for `warnings`. */
const READ_COLUMNS = {
  index: 'int',
  facts: 'json',
  details: 'json',
  number: 'text',
  parties: 'text',
  issue_date: 'date',
  total: 'numeric',
  seller_tax_key: 'text',
  seller_country: 'text',
  buyer_tax_key: 'text',
  buyer_country: 'text',
  identity: 'text',
  cancels: 'text',
  corrects: 'text[]',
  trust: 'text',
  seller_key: 'text',
  accounts: 'text[]',
  number_key: 'text',
};

const NAMES = Object.keys(READ_COLUMNS);
const TYPES = Object.entries(READ_COLUMNS).map(([name, type]) => `${name} ${type}`);
const REPLACE = `on conflict (document_id, index) do update set ${[...NAMES, 'warnings'].map((name) => `${name} = excluded.${name}`).join()}`;

/** A test may be a real invoice's twin. Its keys differ, so it is never taken for a copy, a cancellation or a correction. */
const KEYS_OF_TEST: Partial<Record<string, string>> = {
  identity: "'test ' || invoice.identity",
  cancels: "'test ' || invoice.cancels",
  corrects: 'null',
};

const RECEIVED_VALUES = NAMES.map((name) => `invoice.${name}`);
const SENT_VALUES = NAMES.map((name) =>
  name in KEYS_OF_TEST
    ? `case when document.test then ${KEYS_OF_TEST[name]} else invoice.${name} end`
    : `invoice.${name}`,
);

/** The sender does not look its peer up before the commit, so the commit adds these warnings. `sentWarnings` agrees. */
const WITH_PEER_WARNINGS = `invoice.warnings || coalesce((
  select jsonb_strip_nulls(jsonb_build_object(
    'buyer_mismatch', case when tax_key <> invoice.buyer_tax_key and invoice.details -> 'isSelfBilled' is null
      then jsonb_build_object('found', invoice.facts ->> 'buyerTaxId', 'expected', tax_id) end,
    'recipient_unverified', case when tax_id_claimed then jsonb_build_object('expected', tax_id) end
  ))
  from peers where id = document.peer_id and (tax_id_claimed or tax_key <> invoice.buyer_tax_key)
), '{}')`;

/** The warnings that a sent invoice is stored with. */
export function sentWarnings(read: ReadInvoice, peer: Omit<RecordedTaxIds, 'companyTaxId'>): Warnings {
  const { peerTaxId } = peer;
  const found = read.facts.isSelfBilled ? null : read.invoice.buyerTaxId;
  const isOther = found !== null && peerTaxId !== null && taxKeyOf(found) !== taxKeyOf(peerTaxId);

  return {
    ...faultsOf(read),
    ...(isOther && { buyer_mismatch: { found, expected: peerTaxId } }),
    ...doubtOfRecipient(peer),
  };
}

/**
 * The part that stores the invoices of the documents in the step `source`, given in the order of the batch and all of
 * one direction. `source` has the inputs, `id`, `tenant_id`, `company_id`, `position` and, if outbound, `peer_id` and `test`. For
 * inbound ones the tenants' event locks must be held, and `compareWithHistory` must follow in the same commit.
 */
export function storeInvoices(source: string, documents: InvoiceSource[], mode?: 'replace'): Part<unknown> {
  if (documents.every(({ findings }) => findings.invoices.length === 0)) return {};

  const isInbound = documents.some(({ received }) => received);
  const rows = documents.map(({ findings, received }) =>
    readInvoicesOf(findings).map((read, index) => recordOf(read, index, received)),
  );

  const listed = `
    insert into invoices (document_id, tenant_id, company_id, position, inbound, warnings, ${NAMES.join()})
    select document.id, document.tenant_id, document.company_id, document.position, ${String(isInbound)},
      nullif(${isInbound ? 'invoice.warnings' : WITH_PEER_WARNINGS}, '{}'), ${(isInbound ? RECEIVED_VALUES : SENT_VALUES).join()}
    from ${source} as document
    cross join lateral json_to_recordset(invoice_rows) as invoice (${TYPES.join()}, warnings jsonb)
    ${mode === 'replace' ? REPLACE : ''} returning ${isInbound ? '*' : 'tenant_id, company_id, document_id, index'}`;

  return {
    inputs: { invoice_rows: { type: 'json', of: (_, rank) => rows[rank] } },
    steps: { listed, outdated: markStale('listed'), ...(isInbound && noteFirstInvoices('listed').steps) },
  };
}
