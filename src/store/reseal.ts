import type { Store } from './store.js';

const ROWS_PER_READ = 1000;

/** Every sealed column, each sealed under its row's id. The check comes last: the old key is needed until it is done. */
export const SEALED_COLUMNS = [
  ['companies', 'sealed_private_key'],
  ['peers', 'sealed_shared_key'],
  ['webhooks', 'sealed_secret'],
  ['webhooks', 'sealed_previous_secret'],
  ['webhooks', 'sealed_headers'],
  ['deployment', 'master_key_check'],
] as const;

/** Moves what the previous master key sealed to the current one, and returns how many. It can be cut short and rerun. */
export async function resealSecrets({ reportSql: sql, vault }: Store): Promise<number> {
  let count = 0;

  for (const [table, column] of SEALED_COLUMNS) {
    for (let after: string | undefined = ''; after !== undefined;) {
      const rows: { id: string; sealed: Buffer }[] = await sql`
        select id, ${sql(column)} as sealed from ${sql(table)}
        where id > ${after} and ${sql(column)} is not null order by id limit ${ROWS_PER_READ}`;

      for (const { id, sealed } of rows) {
        const resealed = vault.reseal(id, sealed);
        if (!resealed) continue;

        await sql`update ${sql(table)} set ${sql(column)} = ${resealed} where id = ${id} and ${sql(column)} = ${sealed}`;
        count++;
      }

      after = rows.at(-1)?.id;
    }
  }

  return count;
}
