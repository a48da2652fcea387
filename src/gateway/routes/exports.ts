import type { FastifyRequest } from 'fastify';
import { Type, type Static } from 'typebox';
import { narrowed } from '../../accounts/access-scope.js';
import { LIMITS } from '../../base/limits.js';
import type { Document } from '../../queue/documents/documents.js';
import { eachDocument } from '../../reports/document-list.js';
import type { App, GatewayContext } from '../context.js';
import { DOCUMENT_FILTER } from '../document-schemas.js';
import { documentSheet, type Locale } from '../document-sheet.js';
import { download } from '../download.js';
import { chooseOriginals, originalsZip } from '../originals-zip.js';
import { Bytes, Fields, OneOf } from '../schemas.js';

const tags = ['Spreadsheets and archives'];

const ExportQuery = Fields({
  ...DOCUMENT_FILTER,
  locale: Type.Optional(
    OneOf(['es', 'en'], "The language of the Excel that will open it. Default: `Accept-Language`'s, else `en`."),
  ),
});

type Query = Static<typeof ExportQuery>;

export function exportRoutes(app: App, { queue: { store } }: GatewayContext): void {
  const common = { tags, querystring: ExportQuery, response: { 200: Bytes } };

  app.get(
    '/v1/exports/documents',
    {
      schema: {
        ...common,
        operationId: 'exportDocuments',
        summary: 'A list of documents as CSV, newest first, with a row for each invoice',
        produces: ['text/csv'],
      },
    },
    async (request, reply) => {
      const documents = await started(matching(request, request.query));

      return download(store, reply, {
        contentType: 'text/csv; charset=utf-8',
        filename: 'documents.csv',
        open: () => documentSheet(store, localeOf(request, request.query), documents),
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
      const originals = await chooseOriginals(matching(request, request.query));

      return download(store, reply, {
        contentType: 'application/zip',
        filename: 'originals.zip',
        open: () => originalsZip(store, request, localeOf(request, request.query), originals),
      });
    },
  );
}

function matching({ member, report }: FastifyRequest, query: Query): AsyncGenerator<Document> {
  return eachDocument(report, narrowed(member, query.companyId), query);
}

function localeOf({ headers }: FastifyRequest, { locale }: Query): Locale {
  return locale ?? (/^(es|ca|gl|eu)\b/i.test(headers['accept-language'] ?? '') ? 'es' : 'en');
}

/** Reads the first page at once, so that a bad filter is answered with a problem and not with a broken file. */
async function started(documents: AsyncGenerator<Document>): Promise<AsyncGenerator<Document>> {
  const first = await documents.next();

  return (async function* () {
    if (first.done !== true) yield first.value;

    yield* documents;
  })();
}
