import { DOCUMENT_CHANNELS } from '../../base/channels.js';
import type { Document } from '../../client/index.js';
import { collect, companyFilterOf, companyOf, findPeer } from '../choose.js';
import { tenantClient } from '../connection.js';
import { markedStatusOf, partnerOf, statusOf, testMark } from '../document-words.js';
import { EXIT } from '../exit-codes.js';
import type { Invocation } from '../invocation.js';
import { sizeText, table } from '../terminal.js';

const COUNT = { usual: 20, most: 100_000, page: 500 };
const HEADINGS = ['ID', 'CREATED', 'STATUS', 'CHANNEL', 'PEER', 'SIZE', 'FILE'];

export async function listDocuments(invocation: Invocation): Promise<number> {
  const count = invocation.number('limit', 1, COUNT.most) ?? COUNT.usual;
  const filter = {
    direction: invocation.choice('direction', ['inbound', 'outbound']),
    status: invocation.choice('status', ['queued', 'delivered', 'failed', 'cancelled', 'filed', 'received']),
    channel: invocation.choice('channel', [...DOCUMENT_CHANNELS]),
    q: invocation.text('search'),
    reference: invocation.text('reference'),
    booked: invocation.toggle('booked', 'unbooked'),
    test: invocation.toggle('test'),
    unreviewed: invocation.has('unreviewed') || undefined,
    untyped: invocation.has('untyped') || undefined,
  };

  const valija = await tenantClient(invocation);
  const peer = invocation.text('peer');
  const whose =
    peer === undefined
      ? { companyId: await companyFilterOf(valija, invocation) }
      : await findPeer(valija, await companyOf(valija, invocation), peer).then(({ id, companyId }) => ({
          peerId: id,
          companyId,
        }));

  const query = { ...filter, ...whose, limit: Math.min(count, COUNT.page) };
  const data = await collect(valija.iterate('listDocuments', { query }), count);

  const hasReferences = data.some(({ reference }) => reference !== null);
  const headings = [...HEADINGS, ...(hasReferences ? ['REFERENCE'] : [])];
  const rows = data.map((document) => rowOf(document).slice(0, headings.length));

  invocation.answer({ data }, table(headings, rows, 'No documents.'));

  return EXIT.ok;
}

export function retryDocument(invocation: Invocation): Promise<number> {
  return change(invocation, 'retryDocument');
}

export function cancelDocument(invocation: Invocation): Promise<number> {
  return change(invocation, 'cancelDocument');
}

export async function giveUpDocument(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);
  const document = await valija.call('giveUpDocument', { params: { id: invocation.operand } });
  const { id, status, lastError } = document;

  invocation.answer(document, [
    `${id} is ${status}. ${lastError?.message ?? ''}`,
    `To try again, use "valija documents retry ${id}". Sending the file anew would make a second document.`,
  ]);

  return EXIT.ok;
}

export async function markBooked(invocation: Invocation): Promise<number> {
  const reference = invocation.text('reference');
  const undoes = invocation.has('undo');
  if (undoes && reference !== undefined) throw invocation.mistake('--undo takes no --reference.');

  const valija = await tenantClient(invocation);
  const params = { id: invocation.operand };
  const document = await (undoes
    ? valija.call('unbookDocument', { params })
    : valija.call('bookDocument', { params, body: { reference } }));

  const name = document.id + testMark(document);
  const entry = document.reference === null ? '' : ` as "${document.reference}"`;

  invocation.answer(document, [
    document.bookedAt === null ? `${name} is not booked.` : `${name} was booked${entry} at ${document.bookedAt}.`,
  ]);

  return EXIT.ok;
}

export async function reviewDocument(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);
  const operation = invocation.has('undo') ? 'unreviewDocument' : 'reviewDocument';
  const document = await valija.call(operation, { params: { id: invocation.operand } });

  invocation.answer(document, [`${document.id} is ${document.reviewedAt === null ? 'not ' : ''}reviewed.`]);

  return EXIT.ok;
}

export async function dismissDocument(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);
  const operation = invocation.has('undo') ? 'undismissDocument' : 'dismissDocument';
  const document = await valija.call(operation, { params: { id: invocation.operand } });
  const { id, status, dismissedAt } = document;

  invocation.answer(document, [`${id} is ${status}, and ${dismissedAt === null ? 'not ' : ''}dismissed.`]);

  return EXIT.ok;
}

export function discardDocument(invocation: Invocation): Promise<number> {
  return change(invocation, invocation.has('undo') ? 'restoreDocument' : 'discardDocument');
}

export async function readDocumentAgain(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);
  const document = await valija.call('readDocumentAgain', { params: { id: invocation.operand } });
  const { id, invoices, noInvoiceReason } = document;
  const count = invoices?.length ?? 0;

  invocation.answer(document, [
    noInvoiceReason
      ? `${id} has no invoice. ${noInvoiceReason.message}`
      : `${id} has ${count} ${count === 1 ? 'invoice' : 'invoices'}.`,
  ]);

  return noInvoiceReason ? EXIT.failed : EXIT.ok;
}

async function change(
  invocation: Invocation,
  operation: 'retryDocument' | 'cancelDocument' | 'discardDocument' | 'restoreDocument',
): Promise<number> {
  const valija = await tenantClient(invocation);
  const document = await valija.call(operation, { params: { id: invocation.operand } });
  invocation.answer(document, [`${document.id} is ${markedStatusOf(document)}.`]);

  return EXIT.ok;
}

function rowOf(document: Document): (string | null)[] {
  const { id, createdAt, channel, size, filename, reference, bookedAt } = document;

  return [
    id,
    createdAt.replace(/\.\d+/, ''),
    (bookedAt === null ? statusOf(document) : 'booked') + testMark(document),
    channel,
    partnerOf(document),
    sizeText(size),
    filename,
    reference,
  ];
}
