import type { FastifyRequest } from 'fastify';
import { Type, type Static } from 'typebox';
import { narrowed } from '../../accounts/access-scope.js';
import { requireCompany } from '../../accounts/companies.js';
import { indexCompanies } from '../../accounts/company-index.js';
import { FairQueue } from '../../base/fair-queue.js';
import { LIMITS } from '../../base/limits.js';
import { Problem } from '../../base/problem.js';
import { importCompanies } from '../../lifecycle/imports/companies.js';
import { importPeers } from '../../lifecycle/imports/peers.js';
import {
  IMPORT_OUTCOMES,
  ROW_WARNINGS,
  UPDATED_FIELDS,
  type Field,
  type ImportedRow,
  type ImportRequest,
} from '../../lifecycle/imports/rows.js';
import { describeColumns } from '../../lifecycle/imports/suggest-columns.js';
import { COMPANY_COLUMNS, PEER_COLUMNS } from '../../spreadsheet/columns.js';
import { SpreadsheetError } from '../../spreadsheet/error.js';
import { LAST_HEADER_ROW, type ColumnRule } from '../../spreadsheet/header.js';
import { readRows, type Mapping } from '../../spreadsheet/read.js';
import { isWorkbook, openTable, type Table } from '../../spreadsheet/table.js';
import type { App, GatewayContext } from '../context.js';
import { readBodiesAsBytes } from '../bodies/json-body.js';
import { Bytes, Fields, Named, Nullable, OneOf } from '../schemas.js';

const tags = ['Spreadsheets and archives'];
const Cell = Type.Optional(Type.String());
const Meaning = Nullable(Type.String());

const LAYOUT_QUERY = {
  sheet: Type.Optional(Type.Integer({ minimum: 1, description: 'Of a workbook. Default: the first with a header.' })),
  headerRow: Type.Optional(
    Type.Integer({ minimum: 0, maximum: LAST_HEADER_ROW, description: '0 for none. Default: found by its headings.' }),
  ),
};

const ImportQuery = Fields({
  dryRun: Type.Optional(Type.Boolean({ description: 'Say what would happen, and change nothing.' })),
  update: Type.Optional(Type.Boolean({ description: 'Also change those that exist. An empty cell changes nothing.' })),
  columns: Type.Optional(
    Type.String({
      maxLength: LIMITS.urlLength,
      description: 'What columns mean, by number: `1:name,4:ignore`. The others go by their headings.',
    }),
  ),
  ...LAYOUT_QUERY,
});

const LAYOUT = {
  sheets: Type.Array(Type.String(), { description: "The names of a workbook's sheets." }),
  sheet: Nullable(Type.Integer({ description: 'The one that was read, from 1.' })),
};

const ReportSchema = Named('ImportReport', {
  dryRun: Type.Boolean(),
  counts: Type.Object({
    new: Type.Integer(),
    exists: Type.Integer(),
    error: Type.Integer(),
    updated: Type.Optional(Type.Integer({ description: 'Only with `update`.' })),
  }),
  encoding: Type.String({ description: 'What the file was read as.' }),
  ...LAYOUT,
  ignoredColumns: Type.Array(Type.String()),
  rows: Type.Array(
    Named('ImportRow', {
      row: Type.Integer({ description: 'As numbered in the spreadsheet.' }),
      outcome: OneOf(IMPORT_OUTCOMES),
      id: Nullable(Type.String()),
      name: Cell,
      taxId: Cell,
      deviceId: Cell,
      addresses: Cell,
      email: Cell,
      language: Cell,
      as2Id: Cell,
      company: Cell,
      companyName: Type.Optional(Type.String({ description: 'Of the company that the peer is for.' })),
      sameAsRow: Nullable(Type.Integer({ description: 'An earlier row that means the same company or peer.' })),
      changes: Type.Array(
        Type.Object({ field: OneOf(UPDATED_FIELDS), from: Nullable(Type.String()), to: Type.String() }),
        { description: 'How the row differs from what is stored. Only the outcome `updated` stores them.' },
      ),
      warnings: Type.Array(Type.Object({ code: OneOf(ROW_WARNINGS), message: Type.String(), otherName: Cell })),
      error: Nullable(
        Type.Object({ code: Type.String(), field: Nullable(Type.String()), message: Type.String(), reason: Cell }),
      ),
    }),
  ),
});

const ColumnsSchema = Named('ImportColumns', {
  ...LAYOUT,
  headerRow: Type.Integer({ description: 'A guess, if no heading is known. 0 for none.' }),
  columns: Type.Array(
    Type.Object({
      number: Type.Integer(),
      heading: Type.String(),
      examples: Type.Array(Type.String()),
      meaning: { ...Meaning, description: 'What an import takes it for unless `columns` says otherwise.' },
      suggestion: { ...Meaning, description: 'What it probably is, by its values too.' },
    }),
  ),
});

const OPTIONS = {
  bodyLimit: LIMITS.importBytes,
  config: {
    documented: {
      consumes: ['text/csv', 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet'],
      body: { ...Bytes, description: 'The file, as it was saved.' },
    },
  },
};

type Query = Static<typeof ImportQuery>;
type Upload = FastifyRequest & { query: Query };

/** Needs its own Fastify scope, because it replaces the JSON body parser. */
export function importRoutes(app: App, { queue }: GatewayContext): void {
  const { store } = queue;

  // One workbook at a time, since it takes many times its size in memory.
  const workbooks = new FairQueue(1, 1);

  readBodiesAsBytes(app);

  app.post(
    '/v1/imports/companies',
    {
      ...OPTIONS,
      schema: {
        operationId: 'importCompaniesCsv',
        tags,
        summary: 'Create companies from CSV or .xlsx, and with `update` change those that exist',
        querystring: ImportQuery,
        response: { 200: ReportSchema },
      },
    },
    (request) => runImport(request, COMPANY_COLUMNS, workbooks, (given) => importCompanies(store, given)),
  );

  app.post(
    '/v1/imports/peers',
    {
      ...OPTIONS,
      schema: {
        operationId: 'importPeersCsv',
        tags,
        summary: "Add or update peers from CSV or .xlsx, for one company or for each row's own",
        querystring: Fields({ companyId: Type.Optional(Type.String()), ...ImportQuery.properties }),
        response: { 200: ReportSchema },
      },
    },
    async (request) => {
      const { companyId } = request.query;
      if (companyId !== undefined) await requireCompany(store, request.member, companyId);

      const access = narrowed(request.member, companyId);

      return runImport(request, PEER_COLUMNS, workbooks, (given) => importPeers(queue, { ...given, access }));
    },
  );

  app.post(
    '/v1/imports/columns',
    {
      ...OPTIONS,
      schema: {
        operationId: 'readImportColumns',
        tags,
        summary: "List a file's columns, and suggest what each means. Nothing is stored",
        querystring: Fields({
          of: Type.Optional(OneOf(['companies', 'peers'], 'Default `companies`.')),
          ...LAYOUT_QUERY,
        }),
        response: { 200: ColumnsSchema },
      },
    },
    async (request) => {
      const rules: Record<string, ColumnRule> = request.query.of === 'peers' ? PEER_COLUMNS : COMPANY_COLUMNS;
      const table = await tableOf<Field>(request, rules, workbooks).catch(asProblem);
      const companies = await request.report(({ prisma }) => indexCompanies(prisma, request.member));

      return { ...table, headerRow: table.header.row, columns: describeColumns(table, rules, companies) };
    },
  );
}

async function runImport<Column extends Field>(
  request: Upload,
  rules: Record<Column, ColumnRule>,
  workbooks: FairQueue,
  run: (given: ImportRequest) => Promise<ImportedRow[]>,
): Promise<Static<typeof ReportSchema>> {
  const { dryRun = false, update = false, columns } = request.query;
  const mapping = mappingOf(columns, rules);

  const { encoding, sheets, sheet, ignoredColumns, ...read } = await tableOf(request, rules, workbooks)
    .then((table) => ({ ...table, ...readRows(table, rules, mapping) }))
    .catch(asProblem);
  const rows = await run({ access: request.member, rows: read.rows, dryRun, update, audit: request.audit });

  const counts = { new: 0, exists: 0, error: 0, updated: 0 };
  for (const { outcome } of rows) counts[outcome]++;

  const updated = update ? counts.updated : undefined;

  return { dryRun, counts: { ...counts, updated }, encoding, sheets, sheet, ignoredColumns, rows };
}

async function tableOf<Column extends Field>(
  { body, headers, query, tenantId }: Upload,
  rules: Record<Column, ColumnRule>,
  workbooks: FairQueue,
): Promise<Table<Column>> {
  const type = headers['content-type'] ?? '';

  if (/^multipart\//i.test(type)) {
    throw new Problem(
      'unsupported_media_type',
      'Send the file itself, not a form. With curl, use --data-binary @file.csv.',
    );
  }

  const bytes = Buffer.isBuffer(body) ? body : Buffer.alloc(0);
  const charset = /charset="?([\w-]+)/i.exec(type)?.[1];
  const { sheet, headerRow } = query;
  const open = (): Promise<Table<Column>> =>
    openTable(bytes, { rules, maxRows: LIMITS.importedRows, charset, sheet, headerRow });

  return isWorkbook(bytes) ? workbooks.run(tenantId, open) : open();
}

function mappingOf<Column extends Field>(text: string | undefined, rules: Record<Column, ColumnRule>): Mapping<Column> {
  const mapping: Mapping<Column> = new Map();
  const meanings = [...Object.keys(rules), 'ignore'];

  for (const pair of text?.split(',') ?? []) {
    const [, number, meaning = ''] = /^\s*([1-9]\d*):(\w+)\s*$/.exec(pair) ?? [];

    if (!meanings.includes(meaning) || mapping.has(Number(number))) {
      throw new Problem(
        'invalid_request',
        `"columns" has "${pair}". Give each column's number once, with one of ${meanings.join(', ')}: 1:name,3:ignore.`,
      );
    }

    mapping.set(Number(number), meaning === 'ignore' ? null : (meaning as Column));
  }

  return mapping;
}

function asProblem(error: unknown): never {
  if (!(error instanceof SpreadsheetError)) throw error;

  throw new Problem('invalid_spreadsheet', error.message, { cause: error, facts: { reason: error.reason } });
}
