import type { Document, Valija } from '../../client/index.js';
import { attentionLines } from '../attention.js';
import { collect, companyFilterOf } from '../choose.js';
import { tenantClient } from '../connection.js';
import { progressOf, proofOf, recoveryOf, statusOf, testMark, troubleOf } from '../document-words.js';
import { EXIT } from '../exit-codes.js';
import type { Invocation } from '../invocation.js';
import { columns, facts, sizeText } from '../terminal.js';
import { exchangeLines } from './as2/exchange.js';

const SHOWN = 10;

export async function status(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);

  await (invocation.operands.length > 0 ? showDocument : showOverview)(valija, invocation);

  return EXIT.ok;
}

async function showOverview(valija: Valija, invocation: Invocation): Promise<void> {
  const tenant = await valija.call('getOwnTenant');
  const companyId = await companyFilterOf(valija, invocation);
  const query = { companyId, limit: SHOWN };

  const overview = await valija.call('getOverview', { query: { companyId } });

  // The filter is left out unless it is needed, since release 0.1.0 refuses it.
  const undismissed = overview.dismissed > 0 && { dismissed: false };

  const [queued, failed, pending] = await Promise.all([
    valija.call('listDocuments', { query: { ...query, status: 'queued' } }),
    valija.call('listDocuments', { query: { ...query, status: 'failed', ...undismissed } }),
    valija.call('listPendingPeers', { query }),
    valija.call('getReadiness'),
  ]);

  const { documents, dismissed, pendingPeers } = overview;
  const attention = attentionLines(overview);

  invocation.answer({ url: valija.url, tenant, queued, failed, pendingPeers: pending, overview }, [
    ...facts({
      Gateway: `${valija.url} is ready`,
      Tenant: tenant.name,
      Stored: tenant.usage && sizeText(tenant.usage.storageBytes),
      Queued: documents.queued,
      Failed: `${documents.failed - dismissed}${dismissed > 0 ? `, and ${dismissed} dismissed` : ''}`,
      'Pending peers': pendingPeers,
    }),
    ...(attention.length === 0 ? [] : ['', 'Needs attention:', ...attention.map((line) => `- ${line}`)]),
    ...troubles('Queued, newest first:', queued.data),
    ...troubles('Failed, newest first:', failed.data),
  ]);
}

function troubles(title: string, documents: Document[]): string[] {
  const rows = documents.map((document) => [
    document.id + testMark(document),
    document.filename,
    [progressOf(document), troubleOf(document)].filter(Boolean).join('. '),
  ]);

  return rows.length === 0 ? [] : ['', title, ...columns(rows)];
}

/** A cancellation overrides every status but a payment. Its record, a proforma and a copy wait for no decision. */
function standingOf(
  document: Document,
  { status, kind, mark, cancelledBy }: NonNullable<Document['invoices']>[number],
): string {
  if (status === 'paid') return status;
  if (cancelledBy !== null || document.status === 'cancelled') return 'cancelled';
  if (kind === 'cancellation') return kind;

  return status === 'pending' ? (mark ?? status) : status;
}

async function showDocument(valija: Valija, invocation: Invocation): Promise<void> {
  const params = { id: invocation.operand };
  const document = await valija.call('getDocument', { params });
  const attempts = await collect(valija.iterate('listDocumentAttempts', { params }));
  const as2 = document.channel === 'as2' ? (await valija.call('getDocumentTimeline', { params })).as2 : undefined;

  const invoices = (document.invoices ?? []).map((invoice) => [
    [invoice.series, invoice.number].filter(Boolean).join(' '),
    invoice.issueDate,
    [invoice.total, invoice.currency].filter(Boolean).join(' '),
    standingOf(document, invoice),
    [
      invoice.format === 'typed' && 'Typed by a user.',
      invoice.statusSource === 'not_reported' && 'Its status was not reported to the other company.',
      invoice.statusSource === 'guest_link' && 'Its status came through a guest link.',
      invoice.paidOn,
      invoice.statusReason,
      invoice.cancelledBy && `Cancelled by ${invoice.cancelledBy}.`,
      ...invoice.warnings.map(({ message }) => message),
    ]
      .filter(Boolean)
      .join(' '),
  ]);

  invocation.answer({ ...document, attempts, as2 }, [
    ...facts({
      Document: document.id,
      'First id': document.firstId && `${document.firstId}, before a restore. Its peer and its receipt use that id.`,
      Status: statusOf(document),
      Test: document.test ? 'It was exchanged with a test partner, and counts in no sum or book.' : null,
      Reference: document.reference,
      Booked: document.bookedAt,
      Progress: progressOf(document),
      Recovered: recoveryOf(document),
      Channel: document.channel,
      Proof: proofOf(document),
      Because: troubleOf(document),
      Dismissed: document.dismissedAt,
      [document.direction === 'inbound' ? 'From' : 'To']: document.peerAddress ?? (document.peerDeviceId || null),
      Peer: document.peerName,
      [document.channel === 'upload' ? 'Uploaded by' : 'Sent by']: document.sentBy?.name,
      File: document.filename,
      Type: document.contentType,
      Size: sizeText(document.size),
      'SHA-256': document.sha256,
      Created: document.createdAt,
      [document.proof === 'mail_server' ? 'Handed over' : 'Delivered']: document.deliveredAt,
      Resend: document.resend && `${document.resend.status} ${document.resend.error?.message ?? ''}`.trim(),
    }),
    ...(invoices.length === 0 ? [] : ['', ...columns([['INVOICE', 'DATE', 'TOTAL', 'STATUS', ''], ...invoices])]),
    ...(as2 ? ['', ...exchangeLines(as2)] : []),
    ...(attempts.length === 0 ? [] : ['']),
    ...columns(attempts.map(({ at, outcome, error }) => [at, outcome, error?.message ?? ''])),
  ]);
}
