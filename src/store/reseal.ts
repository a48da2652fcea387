import type { Store } from './store.js';

const ROWS_PER_READ = 1000;

/**
 * Every column sealed with the master key, each bound to its row's id. `master_key_check` comes last, so that a start
 * without the previous key is refused until everything else has been resealed.
 */
export const SEALED_COLUMNS = [
  ['companies', 'sealed_private_key'],
  ['peers', 'sealed_shared_key'],
  ['peers', 'sealed_as2_password'],
  ['accepted_invitations', 'sealed_secret'],
  ['webhooks', 'sealed_secret'],
  ['webhooks', 'sealed_previous_secret'],
  ['webhooks', 'sealed_headers'],
  ['mail_servers', 'sealed_credentials'],
  ['mailboxes', 'sealed_credentials'],
  ['as2_keys', 'sealed_private_key'],
  ['sign_in_providers', 'sealed_secret'],
  ['identities', 'sealed_refresh_token'],
  ['two_steps', 'sealed_secret'],
  ['deployment', 'master_key_check'],
] as const;

/** Reseals with the current master key whatever the previous key sealed, and returns the count. Safe to rerun. */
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
