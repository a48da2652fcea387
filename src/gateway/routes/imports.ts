import type { FastifyRequest } from 'fastify';
import { Type, type Static } from 'typebox';
import { narrowed } from '../../accounts/access-scope.js';
import { requireCompany } from '../../accounts/companies.js';
import { LIMITS } from '../../base/limits.js';
import { Problem } from '../../base/problem.js';
import {
  IMPORT_OUTCOMES,
  importCompanies,
  importPeers,
  type ImportedRow,
  type SheetRow,
} from '../../lifecycle/import-rows.js';
import { COMPANY_COLUMNS, PEER_COLUMNS } from '../../spreadsheet/columns.js';
import { readCsv, SpreadsheetError } from '../../spreadsheet/read.js';
import type { App, GatewayContext } from '../context.js';
import { readBodiesAsBytes } from '../json-body.js';
import { Bytes, Fields, Nullable, OneOf } from '../schemas.js';

const Cell = Type.Optional(Type.String());
const dryRun = Type.Optional(Type.Boolean({ description: 'Say what would happen, and change nothing.' }));

const ReportSchema = Type.Object({
  dryRun: Type.Boolean(),
  counts: Type.Object({ new: Type.Integer(), exists: Type.Integer(), error: Type.Integer() }),
  encoding: Type.String({ description: 'What the file was read as.' }),
  ignoredColumns: Type.Array(Type.String()),
  rows: Type.Array(
    Type.Object({
      row: Type.Integer({ description: 'As numbered in the spreadsheet.' }),
      outcome: OneOf(IMPORT_OUTCOMES),
      id: Nullable(Type.String()),
      name: Cell,
      taxId: Cell,
      deviceId: Cell,
      addresses: Cell,
      company: Cell,
      error: Nullable(Type.Object({ code: Type.String(), field: Nullable(Type.String()), message: Type.String() })),
    }),
  ),
});

const OPTIONS = {
  bodyLimit: LIMITS.importBytes,
  config: { documented: { consumes: ['text/csv'], body: { ...Bytes, description: 'The file, as it was saved.' } } },
};

const SHARED_SCHEMA = { tags: ['Spreadsheets and archives'], response: { 200: ReportSchema } };

/** Needs its own Fastify scope, because it replaces the JSON body parser. */
export function importRoutes(app: App, { queue }: GatewayContext): void {
  readBodiesAsBytes(app);

  app.post(
    '/v1/imports/companies',
    {
      ...OPTIONS,
      schema: {
        ...SHARED_SCHEMA,
        operationId: 'importCompaniesCsv',
        summary: 'Create companies from CSV. Those that exist are left as they are',
        querystring: Fields({ dryRun }),
      },
    },
    (request) => {
      const { dryRun = false } = request.query;

      return report(request, COMPANY_COLUMNS, dryRun, (rows) =>
        importCompanies(queue, { access: request.member, rows, dryRun, audit: request.audit }),
      );
    },
  );

  app.post(
    '/v1/imports/peers',
    {
      ...OPTIONS,
      schema: {
        ...SHARED_SCHEMA,
        operationId: 'importPeersCsv',
        summary: "Add peers from CSV, to one company or to each row's own",
        querystring: Fields({ companyId: Type.Optional(Type.String()), dryRun }),
      },
    },
    async (request) => {
      const { companyId, dryRun = false } = request.query;
      if (companyId !== undefined) await requireCompany(queue.store, request.member, companyId);

      const access = narrowed(request.member, companyId);

      return report(request, PEER_COLUMNS, dryRun, (rows) =>
        importPeers(queue, { access, rows, dryRun, audit: request.audit }),
      );
    },
  );
}

async function report(
  { body, headers }: FastifyRequest,
  columns: typeof COMPANY_COLUMNS | typeof PEER_COLUMNS,
  isDryRun: boolean,
  run: (rows: SheetRow[]) => Promise<ImportedRow[]>,
): Promise<Static<typeof ReportSchema>> {
  const type = headers['content-type'] ?? '';

  if (/^multipart\//i.test(type)) {
    throw new Problem(
      'unsupported_media_type',
      'Send the file itself, not a form. With curl, use --data-binary @file.csv.',
    );
  }

  try {
    const charset = /charset="?([\w-]+)/i.exec(type)?.[1];
    const sheet = readCsv(Buffer.isBuffer(body) ? body : Buffer.alloc(0), {
      columns,
      maxRows: LIMITS.importedRows,
      charset,
    });
    const rows = await run(sheet.rows);

    const counts = { new: 0, exists: 0, error: 0 };
    for (const { outcome } of rows) counts[outcome]++;

    return { ...sheet, dryRun: isDryRun, counts, rows };
  } catch (error) {
    throw error instanceof SpreadsheetError
      ? new Problem('invalid_spreadsheet', error.message, { cause: error })
      : error;
  }
}
