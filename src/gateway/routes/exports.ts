import type { FastifyRequest } from 'fastify';
import { Type, type Static } from 'typebox';
import { narrowed, type AccessScope } from '../../accounts/access-scope.js';
import { safeName, writeZip, type ZipEntry } from '../../archive/zip.js';
import { LIMITS } from '../../base/limits.js';
import { Problem } from '../../base/problem.js';
import { readBody } from '../../queue/documents/bodies.js';
import { eachDocument } from '../../reports/document-list.js';
import type { Store } from '../../store/store.js';
import type { App, GatewayContext } from '../context.js';
import { DOCUMENT_FILTER } from '../document-schemas.js';
import { documentSheet, type ExportedDocument, type Locale } from '../document-sheet.js';
import { download } from '../download.js';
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
      const documents = await documentsToExport(store, request.member, request.query);

      return download(store, reply, {
        contentType: 'text/csv; charset=utf-8',
        filename: 'documents.csv',
        open: () => documentSheet(localeOf(request, request.query), documents),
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
      const { member, tenantId, query } = request;
      const documents = await withPaths(await documentsToExport(store, member, query));

      const originals = documents.flatMap(({ id, path, size, createdAt }): ZipEntry[] =>
        path
          ? [
              {
                name: path,
                modifiedAt: new Date(createdAt),
                content: readBody(store, { tenantId, documentId: id }, size),
              },
            ]
          : [],
      );
      const content = documentSheet(localeOf(request, query), documents, { withPaths: true });

      return download(store, reply, {
        contentType: 'application/zip',
        filename: 'originals.zip',
        open: () => writeZip([{ name: 'documents.csv', modifiedAt: new Date(), content }, ...originals]),
      });
    },
  );
}

function localeOf({ headers }: FastifyRequest, { locale }: Query): Locale {
  return locale ?? (/^(es|ca|gl|eu)\b/i.test(headers['accept-language'] ?? '') ? 'es' : 'en');
}

/** Reads the first page at once, so that a bad filter is answered with a problem and not with a broken file. */
async function documentsToExport(
  store: Store,
  member: AccessScope,
  query: Query,
): Promise<AsyncGenerator<ExportedDocument>> {
  const documents = eachDocument(store, narrowed(member, query.companyId), query);
  const names = new Map<string, string>();
  const first = await documents.next();

  return (async function* () {
    for (let next = first; next.done !== true; next = await documents.next()) {
      const id = next.value.companyId;
      const companyName = names.get(id) ?? (await store.prisma.company.findUniqueOrThrow({ where: { id } })).name;
      names.set(id, companyName);

      yield { ...next.value, companyName };
    }
  })();
}

/**
 * Gives each document a unique path in the ZIP. A ZIP ends with the list of its files, so that list is held in memory
 * and its length must be limited.
 */
async function withPaths(documents: AsyncIterable<ExportedDocument>): Promise<ExportedDocument[]> {
  const all: ExportedDocument[] = [];
  const taken = new Set<string>();
  let rows = 0;

  for await (const document of documents) {
    const { id, direction, createdAt, filename, invoices, contentErasedAt } = document;

    rows += Math.max(1, invoices?.length ?? 0);
    if (rows > LIMITS.exportedOriginals) {
      const most = `${LIMITS.exportedOriginals} documents or invoices`;

      throw new Problem(
        'too_large',
        `A ZIP holds at most ${most}. Choose a shorter period, with createdFrom and createdTo.`,
      );
    }

    const start = `${direction === 'outbound' ? 'sent' : 'received'}/${createdAt.slice(0, 10)} `;
    const plain = start + safeName(filename ?? id);
    const folded = plain.normalize('NFKC').toLowerCase();
    const path = taken.has(folded) ? `${start}${id} ${safeName(filename ?? id)}` : plain;
    taken.add(folded).add(path.normalize('NFKC').toLowerCase());

    all.push({ ...document, path: contentErasedAt === null ? path : null });
  }

  return all;
}
