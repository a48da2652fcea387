import { Readable } from 'node:stream';
import { Type } from 'typebox';
import { Problem } from '../../../base/problem.js';
import { DEFAULT_LOCALE, isLocale, LOCALE_RULE } from '../../../invoice/paper/locale.js';
import { readingCopyName } from '../../../invoice/paper/sheet.js';
import type { ReadRequest } from '../../../invoice/read-request.js';
import type { Reason } from '../../../invoice/unreadable.js';
import { readBody, wholeBody } from '../../../queue/documents/bodies.js';
import { type Document, getDocument, getKeptDocument } from '../../../queue/documents/documents.js';
import { correctionLinksOf } from '../../../reports/corrections.js';
import type { Store } from '../../../store/store.js';
import type { App, GatewayContext } from '../../context.js';
import { download } from '../../download.js';
import { Bytes, Fields, IdParams } from '../../schemas.js';
import { WholeInvoiceSchema } from './schema.js';
import type { WholeInvoice } from '../../../invoice/invoice.js';
import { typedInvoice } from '../../../invoice/typed.js';
import { wholeInvoiceOf } from '../../../invoice/whole.js';
import { findTyped } from '../../../queue/filing/amend.js';

const tags = ['Documents'];
const PDF = 'application/pdf';
const TYPED_HAS_NO_COPY =
  'This invoice was typed from a PDF or a photo, so it has no copy for reading. Download the original instead.';

const INVOICE_PARAMS = {
  id: Type.String(),
  index: Type.Integer({ minimum: 0, description: "Its place in the document's `invoices`." }),
};

const AttachmentParams = Type.Object({
  ...INVOICE_PARAMS,
  attachment: Type.Integer({ minimum: 0, description: "Its place in the invoice's `attachments`." }),
});

const PdfQuery = Fields({
  locale: Type.Optional(Type.String({ description: `${LOCALE_RULE}. Default: ${DEFAULT_LOCALE}.` })),
});

interface StoredInvoice {
  summary: NonNullable<Document['invoices']>[number];
  original: ReadRequest;
  /** Set if a user has typed it. It then needs no original, and outlives retention. */
  typed?: WholeInvoice;
}

/** Everything here is read from the original on demand, so it ends when retention erases that. */
export function wholeInvoiceRoutes(app: App, { queue: { store, reader } }: GatewayContext): void {
  app.get(
    '/v1/documents/:id/invoices/:index',
    {
      schema: {
        operationId: 'getInvoice',
        tags,
        summary: 'Read a whole invoice: its summary, parties, lines, taxes and payment',
        params: Type.Object(INVOICE_PARAMS),
        querystring: Fields({}),
        response: { 200: WholeInvoiceSchema },
      },
    },
    async ({ tenantId, params: { id, index }, report }) => {
      const { summary, original, typed } = await findInvoice(store, tenantId, id, index);
      const related = await report((lent) => correctionLinksOf(lent, id, index));
      const { invoice, reason } = typed ? { invoice: typed, reason: null } : await reader.readWhole(original, index);
      if (invoice === null) throw problemOf(reason, 'invoice');

      // Where a newer reader disagrees with the stored summary, the figures must still agree with the lines.
      return { ...summary, ...invoice, related };
    },
  );

  app.get(
    '/v1/documents/:id/invoices/:index/pdf',
    {
      schema: {
        operationId: 'getInvoicePdf',
        tags,
        summary: 'Download an invoice as a PDF, marked as a copy for reading',
        params: Type.Object(INVOICE_PARAMS),
        querystring: PdfQuery,
        produces: [PDF],
        response: { 200: Bytes },
      },
    },
    async ({ tenantId, params: { id, index }, query: { locale = DEFAULT_LOCALE } }, reply) => {
      if (!isLocale(locale)) throw new Problem('invalid_request', `"locale" must be ${LOCALE_RULE}.`);

      const { summary, original, typed } = await findInvoice(store, tenantId, id, index);
      if (typed) throw new Problem('unreadable_invoice', TYPED_HAS_NO_COPY);

      const { pdf, reason } = await reader.print(original, index, locale);
      if (pdf === null) throw problemOf(reason, 'invoice');

      const filename = readingCopyName(summary, locale);
      const open = (): Readable => Readable.from(pdf);

      return download(store, reply.header('content-length', pdf.length), { contentType: PDF, filename, open });
    },
  );

  app.get(
    '/v1/documents/:id/invoices/:index/attachments/:attachment',
    {
      schema: {
        operationId: 'getInvoiceAttachment',
        tags,
        summary: 'Download a file that is embedded in an invoice',
        params: AttachmentParams,
        querystring: Fields({}),
        produces: ['*/*'],
        response: { 200: Bytes },
      },
    },
    async ({ tenantId, params }, reply) => {
      const { original, typed } = await findInvoice(store, tenantId, params.id, params.index);
      if (typed) throw problemOf(null, 'attachment');

      const { attachment, reason } = await reader.readAttachment(original, params.index, params.attachment);
      if (attachment === null) throw problemOf(reason, 'attachment');

      const { mediaType: contentType, filename, bytes } = attachment;
      const open = (): Readable => Readable.from(bytes);

      return download(store, reply.header('content-length', bytes.length), { contentType, filename, open });
    },
  );

  app.get(
    '/v1/documents/:id/content/pdf',
    {
      schema: {
        operationId: 'getDocumentAsPdf',
        tags,
        summary: "The original bytes for a browser's PDF viewer: inline, and typed as a PDF whatever they are",
        params: IdParams,
        querystring: Fields({}),
        produces: [PDF],
        response: { 200: Bytes },
      },
    },
    async ({ tenantId, params }, reply) => {
      const { id, filename, size } = await getKeptDocument(store, tenantId, params.id);
      const open = (): Readable =>
        Readable.from(readBody(store, { tenantId, documentId: id }, size), { objectMode: false });
      const file = { contentType: PDF, filename: filename ?? `${id}.pdf`, isForPdfViewer: true, open };

      return download(store, reply.header('content-length', size), file);
    },
  );
}

async function findInvoice(store: Store, tenantId: string, id: string, index: number): Promise<StoredInvoice> {
  const typed = await findTyped(store, tenantId, id);
  const { invoices, size } = await (typed ? getDocument : getKeptDocument)(store, tenantId, id);
  const summary = invoices?.[index];

  if (invoices === null) throw new Problem('not_found', 'This document has not been read yet. Try again shortly.');
  if (summary === undefined) throw problemOf(null, 'invoice');

  // Those who look at invoices take turns as a partner of their own. A long invoice that costs a process then slows
  // neither what the tenant sends nor what its real partners do.
  const owner = { tenantId, partner: `readers of ${tenantId}` };

  return {
    summary,
    typed: typed && wholeInvoiceOf(typedInvoice(typed.fields, typed.company)),
    original: { owner, size, load: () => wholeBody(store, { tenantId, documentId: id }, size) },
  };
}

function problemOf(reason: Reason | null, kind: 'invoice' | 'attachment'): Problem {
  if (reason === null) return new Problem('not_found', `There is no ${kind} at that index. The first is 0.`);
  if (reason.code === 'reader_failed') return new Problem('unavailable', `${reason.message} Try again.`);

  return new Problem('unreadable_invoice', `${reason.message} Download the original instead.`);
}
