import type postgres from 'postgres';
import { StartupError } from '../base/startup-error.js';

/** The advisory lock that Prisma's own command line takes, so that the two never migrate `public` at once. */
const MIGRATION_LOCK = 72707369;

/** With `MIGRATION_LOCK`, the key of the lock under which the extension is installed, once for all schemas. */
const EXTENSION_LOCK = 0;

interface Extension {
  /** Quoted, if need be. */
  schema: string;
  isUsable: boolean;
}

/**
 * Creates the schema if it is missing, and keeps other migrations and restores out of it until the transaction ends.
 * Each schema has its own lock, since a restore holds it for long.
 */
export async function takeSchema(transaction: postgres.ISql, schema: string): Promise<void> {
  if (schema === 'public') await transaction`select pg_advisory_xact_lock(${MIGRATION_LOCK})`;
  else await transaction`select pg_advisory_xact_lock(${MIGRATION_LOCK}, hashtext(${schema}))`;

  // `if not exists` would need the right to create a schema even when it exists.
  const [found] = await transaction<{ isUsable: boolean }[]>`
    select has_schema_privilege(oid, 'usage') as "isUsable" from pg_namespace where nspname = ${schema}`;

  if (!found) await transaction`create schema ${transaction.identifier(schema)}`;
  else if (!found.isUsable) throw mayNotUse(`the schema ${schema}`, 'USAGE and CREATE');
}

/** Runs a migration that names something of `pg_trgm`, with the extension's schema on the search path. */
export async function withTrigrams(transaction: postgres.ISql, migration: () => Promise<unknown>): Promise<void> {
  const extension = (await findTrigrams(transaction)) ?? (await installTrigrams(transaction));
  if (!extension?.isUsable) throw mayNotUse(`the schema ${String(extension?.schema)}, which holds pg_trgm`, 'USAGE');

  const [{ path }] = await transaction<[{ path: string }]>`select current_setting('search_path') as path`;

  await transaction`select set_config('search_path', ${`${path}, ${extension.schema}`}, true)`;
  await migration();
  await transaction`select set_config('search_path', ${path}, true)`;
}

async function findTrigrams(transaction: postgres.ISql): Promise<Extension | undefined> {
  const [extension] = await transaction<Extension[]>`
    select extnamespace::regnamespace::text as schema, has_schema_privilege(extnamespace, 'usage') as "isUsable"
    from pg_extension where extname = 'pg_trgm'`;

  return extension;
}

/** A database has the extension once. It goes into `public` if it may, so that dropping our schema breaks no other. */
async function installTrigrams(transaction: postgres.ISql): Promise<Extension | undefined> {
  await transaction`select pg_advisory_xact_lock(${MIGRATION_LOCK}, ${EXTENSION_LOCK})`;

  const [{ schema }] = await transaction<[{ schema: string }]>`
    select case when has_schema_privilege(to_regnamespace('public'), 'create') then 'public' else current_schema() end as schema`;
  await transaction`create extension if not exists pg_trgm schema ${transaction.identifier(schema)}`;

  return findTrigrams(transaction);
}

function mayNotUse(what: string, rights: string): StartupError {
  return new StartupError(`The user of DATABASE_URL may not use ${what}. Grant it ${rights} on that schema.`);
}
