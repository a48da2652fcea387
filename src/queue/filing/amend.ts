// What a user can change about a stored document: the facts of a file that cannot be read, and whether it counts at all.
import type { AuditRecord } from '../../accounts/audit-record.js';
import { invalidField, Problem } from '../../base/problem.js';
import { taxKeyOf } from '../../base/tax-id.js';
import type { PartyName } from '../../invoice/model/parts.js';
import { boundFacts, summarise } from '../../invoice/summary.js';
import { typedInvoice, type TypedFields } from '../../invoice/typed.js';
import { REASON_CODES } from '../../invoice/unreadable.js';
import type { Store } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { wholeBody } from '../documents/bodies.js';
import { getDocument, getKeptDocument, type Document } from '../documents/documents.js';
import { NOT_AN_INVOICE, type Findings } from '../documents/invoice-rows.js';
import { restate } from './restate.js';
import { handOverRecords } from '../register/hand-over.js';

const DISCARDED: Findings = {
  invoices: [],
  reason: { code: 'discarded', message: 'A user has discarded it, so it counts for nothing.' },
};

export interface Amendment {
  tenantId: string;
  documentId: string;
  audit: AuditRecord;
}

export interface Typed {
  fields: TypedFields;
  company: PartyName;
  /** The id of the API key or the user. */
  typedBy: string;
  typedAt: Date;
}

export async function findTyped({ prisma }: Store, tenantId: string, documentId: string): Promise<Typed | undefined> {
  const row = await prisma.typedInvoice.findFirst({ where: { documentId, tenantId } });

  return (row as Typed | null) ?? undefined;
}

/** Types a document's invoice, or corrects what was typed. Typing does not say who sent it, so it verifies nothing. */
export async function typeInvoice(
  queue: QueueContext,
  { tenantId, documentId, audit }: Amendment,
  fields: TypedFields,
  typedBy: string,
): Promise<Document> {
  const { store } = queue;
  const document = await getDocument(store, tenantId, documentId);
  const earlier = await findTyped(store, tenantId, documentId);

  requireTypeable(document);

  if (fields.direction !== document.direction && !hasNoTransport(document)) {
    throw invalidField(
      { field: 'direction', rule: 'not_allowed' },
      `This document was ${document.direction === 'inbound' ? 'received' : 'sent'}, so "direction" must be ${document.direction}.`,
    );
  }

  const company = await store.prisma.company.findUniqueOrThrow({
    where: { id: document.companyId },
    select: { name: true, taxId: true },
  });
  const json = (value: object): string => JSON.stringify(value);

  await restate(queue, {
    tenantId,
    document,
    findings: findingsOf({ fields, company }),
    turnsInto: hasNoTransport(document) ? (fields.direction === 'inbound' ? 'received' : 'filed') : undefined,
    keepsTrust: earlier && isSamePayee(earlier.fields, fields),
    alongside: (sql) => sql`
      insert into typed_invoices (document_id, tenant_id, fields, company, typed_by)
      values (${documentId}, ${tenantId}, ${json(fields)}::text::jsonb, ${json(company)}::text::jsonb, ${typedBy})
      on conflict (document_id) do update
      set fields = excluded.fields, company = excluded.company, typed_by = excluded.typed_by, typed_at = now()`,
    audit,
  });

  return getDocument(store, tenantId, documentId);
}

/** Takes typed facts away again. */
export async function untypeInvoice(
  queue: QueueContext,
  { tenantId, documentId, audit }: Amendment,
): Promise<Document> {
  const { store } = queue;
  const document = await getDocument(store, tenantId, documentId);
  if (document.invoices?.[0]?.format !== 'typed') return document;

  await handOverRecords(store, tenantId, document);
  await restate(queue, {
    tenantId,
    document,
    findings: { invoices: [], reason: NOT_AN_INVOICE },
    alongside: (sql) => sql`delete from typed_invoices where document_id = ${documentId}`,
    audit,
  });

  return getDocument(store, tenantId, documentId);
}

/** A discarded document keeps its bytes and its history, and has no invoices until it is restored. */
export async function setDiscarded(
  queue: QueueContext,
  { tenantId, documentId, audit }: Amendment,
  discarded: boolean,
): Promise<Document> {
  const { store } = queue;
  const document = await getDocument(store, tenantId, documentId);

  if (!hasNoTransport(document)) {
    throw new Problem('not_changeable', 'Only an upload, or a file that came by mail, can be discarded.');
  }

  if (discarded === (document.noInvoiceReason?.code === 'discarded')) return document;

  if (discarded) await handOverRecords(store, tenantId, document);

  const findings = discarded ? DISCARDED : await originalFindings(queue, tenantId, documentId);
  await restate(queue, { tenantId, document, findings, audit });

  return getDocument(store, tenantId, documentId);
}

/** It was filed here, and neither sent nor acknowledged. */
function hasNoTransport({ channel, mailId }: Document): boolean {
  return channel === 'upload' || mailId !== null;
}

function requireTypeable({ invoices, noInvoiceReason }: Document): void {
  if (invoices?.[0]?.format === 'typed' || REASON_CODES.some((code) => code === noInvoiceReason?.code)) return;

  const cause =
    invoices === null
      ? 'This document has not been read yet. Try again shortly.'
      : (noInvoiceReason?.message ?? 'Its invoices were read from the file, so they cannot be typed over.');

  throw new Problem('not_changeable', cause);
}

/** A confirmation is about who is paid, and into which account. */
function isSamePayee(first: TypedFields, second: TypedFields): boolean {
  const payeeOf = ({ party, account }: TypedFields): string =>
    JSON.stringify([taxKeyOf(party.taxId ?? null) ?? party.name, account?.replace(/\s/g, '').toUpperCase() ?? '']);

  return payeeOf(first) === payeeOf(second);
}

function findingsOf({ fields, company }: Pick<Typed, 'fields' | 'company'>): Findings {
  const { invoice, facts } = summarise(typedInvoice(fields, company));

  return { invoices: [invoice], facts: [boundFacts(facts)], reason: null };
}

async function originalFindings({ store, reader }: QueueContext, tenantId: string, id: string): Promise<Findings> {
  const typed = await findTyped(store, tenantId, id);
  if (typed) return findingsOf(typed);

  const { size } = await getKeptDocument(store, tenantId, id);

  return reader.read({ owner: { tenantId }, size, load: () => wholeBody(store, { tenantId, documentId: id }, size) });
}
