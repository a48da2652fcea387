import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import path from 'node:path';
import { PrismaPg } from '@prisma/adapter-pg';
import { bindMigrationAwareSqlAdapterFactory, ColumnTypeEnum } from '@prisma/driver-adapter-utils';
import * as bindings from '@prisma/schema-engine-wasm/schema_engine_bg';
import pg from 'pg';
import { beforeAll, expect, test } from 'vitest';

import { createTestDatabase, query } from '../support/database.js';

const SCHEMA = new URL('../../prisma/schema.prisma', import.meta.url);
const NO_DIFFERENCE = '-- This is an empty migration.';

// The package's entry point imports its .wasm file as a module, which Node 20 cannot do without a flag.
beforeAll(async () => {
  const directory = path.dirname(createRequire(import.meta.url).resolve('@prisma/schema-engine-wasm'));
  const code = await readFile(path.join(directory, 'schema_engine_bg.wasm'));
  const { instance } = await WebAssembly.instantiate(code, { './schema_engine_bg.js': bindings });

  // The engine reports a panic here, and then never settles the call that caused it.
  Object.assign(globalThis, { PRISMA_WASM_PANIC_REGISTRY: { set_message: console.error } });

  bindings.__wbg_set_wasm(instance.exports);
  (instance.exports.__wbindgen_start as () => void)();
});

/**
 * The engine reads catalogue columns of the one-byte type "char", which the adapter refuses. So the adapter is told
 * that they are text, and the engine that they are characters.
 */
function createCatalogueAdapter(pool: pg.Pool): PrismaPg {
  const characterColumns = new Set<string>();

  const runQuery = pool.query.bind(pool);
  Object.assign(pool, {
    async query(config: pg.QueryConfig) {
      const result = await runQuery(config);

      for (const field of result.fields.filter(({ dataTypeID }) => dataTypeID === pg.types.builtins.CHAR)) {
        field.dataTypeID = pg.types.builtins.TEXT;
        characterColumns.add(field.name);
      }

      return result;
    },
  });

  return new (class extends PrismaPg {
    override async connect() {
      const adapter = await super.connect();
      const queryRaw = adapter.queryRaw.bind(adapter);

      adapter.queryRaw = async (statement) => {
        const result = await queryRaw(statement);

        for (const [index, name] of result.columnNames.entries()) {
          if (characterColumns.delete(name)) result.columnTypes[index] = ColumnTypeEnum.Character;
        }

        return result;
      };

      return adapter;
    }
  })(pool);
}

/**
 * The SQL that Prisma would write to take the database to schema.prisma. It is blind to what a Prisma schema cannot
 * express: functions, free-standing sequences, CHECK constraints and storage settings.
 */
async function differenceFromSchema(url: string): Promise<string> {
  const content = await readFile(SCHEMA, 'utf8');
  const files = [{ path: 'schema.prisma', content }];
  const pool = new pg.Pool({ connectionString: url, max: 1 });

  try {
    const adapter = bindMigrationAwareSqlAdapterFactory(createCatalogueAdapter(pool));
    const engine = await bindings.SchemaEngine.new({ datamodels: [['schema.prisma', content]] }, () => {}, adapter);

    const { stdout } = await engine.diff({
      from: { tag: 'schemaDatasource', files, configDir: '.' },
      to: { tag: 'schemaDatamodel', files },
      script: true,
      exitCode: null,
      filters: { externalTables: [], externalEnums: [] },
    });

    return String(stdout).trim();
  } finally {
    await pool.end();
  }
}

test('the migrations produce exactly what schema.prisma describes', async () => {
  expect(await differenceFromSchema(await createTestDatabase())).toBe(NO_DIFFERENCE);
});

test.each([
  { drift: 'CREATE TABLE stray (id integer)', repair: 'DROP TABLE "stray"' },
  { drift: 'ALTER TABLE tenants DROP COLUMN name', repair: /ADD COLUMN\s+"name"/ },
  { drift: 'ALTER TABLE tenants ALTER name DROP NOT NULL', repair: '"name" SET NOT NULL' },
  { drift: 'ALTER TABLE tenants ALTER name TYPE varchar(9)', repair: '"name" SET DATA TYPE TEXT' },
  { drift: "ALTER TABLE tenants ALTER name SET DEFAULT 'x'", repair: '"name" DROP DEFAULT' },
  { drift: 'CREATE INDEX stray ON tenants (name)', repair: 'DROP INDEX "stray"' },
])('the check notices $drift', async ({ drift, repair }) => {
  const url = await createTestDatabase();
  await query(url, drift);

  expect(await differenceFromSchema(url)).toMatch(repair);
});

test.each([
  {
    name: 'a missing foreign key',
    drift: `SELECT conname AS name, format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) AS statement
            FROM pg_constraint WHERE contype = 'f' ORDER BY 1 LIMIT 1`,
  },
  {
    name: "a change to a partial index's condition",
    drift: `SELECT indexname AS name, format('DROP INDEX %I; %s AND 1 < 2', indexname, indexdef) AS statement
            FROM pg_indexes WHERE schemaname = 'public' AND indexdef LIKE '% WHERE %' ORDER BY 1 LIMIT 1`,
  },
])('the check notices $name', async ({ drift }) => {
  const url = await createTestDatabase();
  const [target] = await query<{ name: string; statement: string }>(url, drift);
  if (target === undefined) throw new Error('The schema has nothing of this kind to change');

  await query(url, target.statement);

  expect(await differenceFromSchema(url)).toContain(`"${target.name}"`);
});
