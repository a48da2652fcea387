import { Type } from 'typebox';
import { narrowed } from '../../../accounts/access-scope.js';
import { requireCompany } from '../../../accounts/companies.js';
import { LIMITS } from '../../../base/limits.js';
import { companySheet, peerSheet } from '../../../lifecycle/imports/export-sheets.js';
import { eachDocument, type ListedDocument } from '../../../reports/document-list.js';
import type { App, GatewayContext } from '../../context.js';
import { DOCUMENT_FILTER, DOCUMENT_SORTING } from '../../document-schemas.js';
import { download } from '../../download.js';
import { documentSheet } from '../../exports/document-sheet.js';
import { exportName } from '../../exports/export-name.js';
import { chooseOriginals, originalsZip } from '../../exports/originals-zip.js';
import { Bytes, Fields } from '../../schemas.js';
import { locale, readerOf, tags } from './reader.js';

const ExportQuery = Fields({ ...DOCUMENT_FILTER, ...DOCUMENT_SORTING, locale });

export function exportRoutes(app: App, { queue: { store } }: GatewayContext): void {
  const common = { tags, querystring: ExportQuery, response: { 200: Bytes } };

  app.get(
    '/v1/exports/documents',
    {
      schema: {
        ...common,
        operationId: 'exportDocuments',
        summary: 'A list of documents as CSV, with a row for each invoice that matches',
        produces: ['text/csv'],
      },
    },
    async (request, reply) => {
      const { member, query, report } = request;
      const [access, reader] = [narrowed(member, query.companyId), readerOf(request, query)];
      const documents = await started(eachDocument(report, access, { test: false, ...query }));

      return download(store, reply, {
        contentType: 'text/csv; charset=utf-8',
        filename: `${await exportName(store, access, 'documents', query, reader)}.csv`,
        open: () => documentSheet(store, reader, documents),
      });
    },
  );

  app.get(
    '/v1/exports/originals',
    {
      schema: {
        ...common,
        operationId: 'exportOriginals',
        summary: `The originals of up to ${LIMITS.exportedOriginals} documents as a ZIP, with their list as CSV`,
        produces: ['application/zip'],
      },
    },
    async (request, reply) => {
      const { member, query, report } = request;
      const [access, reader] = [narrowed(member, query.companyId), readerOf(request, query)];
      const originals = await chooseOriginals(eachDocument(report, access, { test: false, ...query }), reader.zone);

      return download(store, reply, {
        contentType: 'application/zip',
        filename: `${await exportName(store, access, 'originals', query, reader)}.zip`,
        open: () => originalsZip(store, request, reader, originals),
      });
    },
  );

  const asCsv = { tags, produces: ['text/csv'], response: { 200: Bytes } };

  app.get(
    '/v1/exports/companies',
    {
      schema: {
        ...asCsv,
        operationId: 'exportCompaniesCsv',
        summary: 'The active companies as CSV, in the shape that an import reads',
        querystring: Fields({ locale }),
      },
    },
    (request, reply) =>
      download(store, reply, {
        contentType: 'text/csv; charset=utf-8',
        filename: 'companies.csv',
        open: () => companySheet(request.report, request.member, readerOf(request, request.query).locale),
      }),
  );

  app.get(
    '/v1/exports/peers',
    {
      schema: {
        ...asCsv,
        operationId: 'exportPeersCsv',
        summary: 'The peers of one company, or of all, as CSV in the shape that an import reads',
        querystring: Fields({ companyId: Type.Optional(Type.String()), locale }),
      },
    },
    async (request, reply) => {
      const { member, query, report } = request;
      if (query.companyId !== undefined) await requireCompany(store, member, query.companyId);

      return download(store, reply, {
        contentType: 'text/csv; charset=utf-8',
        filename: 'peers.csv',
        open: () => peerSheet(report, member, query.companyId, readerOf(request, query).locale),
      });
    },
  );
}

/** Reads the first page at once, so that a bad filter is answered with a problem and not with a broken file. */
async function started(documents: AsyncGenerator<ListedDocument>): Promise<AsyncGenerator<ListedDocument>> {
  const first = await documents.next();

  return (async function* () {
    if (first.done !== true) yield first.value;

    yield* documents;
  })();
}
