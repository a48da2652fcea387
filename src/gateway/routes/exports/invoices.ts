import type { FastifyRequest } from 'fastify';
import { Type } from 'typebox';
import { narrowed, type AccessScope } from '../../../accounts/access-scope.js';
import { LIMITS } from '../../../base/limits.js';
import { Problem } from '../../../base/problem.js';
import { stillCounting, updateRegister } from '../../../queue/register/update.js';
import type { Store } from '../../../store/store.js';
import type { App, GatewayContext } from '../../context.js';
import { download } from '../../download.js';
import { invoiceExportName } from '../../exports/export-name.js';
import { chooseInvoiceOriginals, invoiceOriginalsZip } from '../../exports/invoice-originals.js';
import { chooseInvoices, invoiceSheet, type InvoiceExport } from '../../exports/invoice-sheet.js';
import { chooseClients, ORIGINALS_OF } from '../../exports/quarter-clients.js';
import { quarterZip } from '../../exports/quarter-zip.js';
import type { Locale } from '../../exports/sheet.js';
import { Bytes, Fields, OneOf } from '../../schemas.js';
import { bookOf } from '../books/books.js';
import { INVOICE_FILTER, QUARTER } from '../register/schemas.js';
import { locale, readerOf, tags } from './reader.js';

/** How long an export works on the register before it gives up. */
const COUNTING_MS = 10_000;

export function invoiceExportRoutes(app: App, { queue: { store } }: GatewayContext): void {
  const common = { tags, querystring: Fields({ ...INVOICE_FILTER, locale }), response: { 200: Bytes } };

  app.get(
    '/v1/exports/invoices',
    {
      schema: {
        ...common,
        operationId: 'exportInvoices',
        summary: `A list of up to ${LIMITS.exportedInvoices} invoices as CSV, each once however often it was stored`,
        produces: ['text/csv'],
      },
    },
    async (request, reply) => {
      const { query } = request;
      const job = await exportOf(store, request, query);
      const ids = await chooseInvoices(job, query, LIMITS.exportedInvoices);

      return download(store, reply, {
        contentType: 'text/csv; charset=utf-8',
        filename: `${await invoiceExportName(store, job.access, 'invoices', query, job.reader)}.csv`,
        open: () => invoiceSheet(job, ids),
      });
    },
  );

  app.get(
    '/v1/exports/invoice-originals',
    {
      schema: {
        ...common,
        operationId: 'exportInvoiceOriginals',
        summary: `The originals of up to ${LIMITS.exportedOriginals} invoices as a ZIP, with each one's outcome as CSV`,
        produces: ['application/zip'],
      },
    },
    async (request, reply) => {
      const { query } = request;
      const job = await exportOf(store, request, query);
      const chosen = await chooseInvoiceOriginals(job, query);

      return download(store, reply, {
        contentType: 'application/zip',
        filename: `${await invoiceExportName(store, job.access, 'invoices', query, job.reader)}.zip`,
        open: () => invoiceOriginalsZip(job, chosen),
      });
    },
  );

  app.get(
    '/v1/exports/quarter',
    {
      schema: {
        ...common,
        operationId: 'exportQuarter',
        summary: "Every client's VAT books, doubts and originals as one ZIP, with a row for each client as CSV",
        querystring: Fields({
          ...QUARTER,
          companyId: Type.Optional(Type.String({ description: 'Only this client.' })),
          originals: Type.Optional(
            OneOf(ORIGINALS_OF, 'Those of the `quarter`, which is the default; those since 1 January; or `none`.'),
          ),
          locale,
        }),
        produces: ['application/zip'],
      },
    },
    async (request, reply) => {
      const { query } = request;

      // A company that is not the caller's must be an error here, and not an empty ZIP.
      if (query.companyId !== undefined) await bookOf(store, request, query.companyId, query);

      const job = await exportOf(store, request, query);
      const clients = await chooseClients(job, query);

      return download(store, reply, {
        contentType: 'application/zip',
        filename: `${await invoiceExportName(store, job.access, 'books', query, job.reader)}.zip`,
        open: () => quarterZip(job, query, clients, request.open.signal),
      });
    },
  );
}

/** A file cannot say afterwards that its figures were outdated, so there is none while the register is behind. */
async function exportOf(
  store: Store,
  request: FastifyRequest,
  query: { companyId?: string; locale?: Locale },
): Promise<InvoiceExport> {
  const { member, report } = request;
  const access = narrowed(member, query.companyId);
  const calendar = await updateRegister(store, access, COUNTING_MS);
  if (calendar.isBehind) throw stillCountingIn(access);

  return { store, report, access, calendar, reader: readerOf(request, { ...query, timeZone: calendar.timeZone }) };
}

function stillCountingIn({ companyIds }: AccessScope): Problem {
  if (companyIds?.length === 1) return stillCounting();

  return new Problem('still_counting', 'Some invoices are still being counted. Try again in a minute.', {
    retryAfterSeconds: 10,
  });
}
