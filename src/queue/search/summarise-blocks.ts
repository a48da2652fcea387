import type { Store } from '../../store/store.js';
import { BLOCK_POSITIONS, summarise } from './summary.js';

const BLOCKS_PER_QUERY = 100;

interface Block {
  tenantId: string;
  block: string;
}

/** Summarises the blocks that have changed. The block that is still filling is left, and every search reads it. */
export async function summariseBlocks(store: Store, signal: AbortSignal): Promise<void> {
  const { reportSql: sql } = store;

  for (;;) {
    const blocks = await sql<Block[]>`
      select distinct tenant_id, block from search_changes
      where block < (select last_value from positions) / ${BLOCK_POSITIONS}::int
        and tenant_id in (select id from tenants where deleted_at is null)
      limit ${BLOCKS_PER_QUERY}`;

    for (const block of blocks) if (!signal.aborted) await summariseBlock(store, block);
    if (blocks.length < BLOCKS_PER_QUERY || signal.aborted) return;
  }
}

/**
 * The rows are read after the changes are deleted, so the summary covers every change that it replaces. One that commits
 * later stays noted. A second summariser waits at the deletion, and then reads newer rows.
 */
async function summariseBlock({ reportSql }: Store, { tenantId, block }: Block): Promise<void> {
  const first = Number(block) * BLOCK_POSITIONS;

  await reportSql.begin(async (sql) => {
    const { count } = await sql`delete from search_changes where tenant_id = ${tenantId} and block = ${block}`;
    if (count === 0) return;

    const [{ texts, parties }] = await sql<[{ texts: string[]; parties: string[] }]>`
      with rows as (
        select text, parties from document_search
        where tenant_id = ${tenantId} and position >= ${first} and position < ${first + BLOCK_POSITIONS}
      )
      select to_json(array(select text from rows)) as texts,
        to_json(array(select distinct unnest(parties) from rows)) as parties`;

    await sql`
      insert into search_blocks (tenant_id, block, bits) values (${tenantId}, ${block}, ${summarise(texts, parties)})
      on conflict (tenant_id, block) do update set bits = excluded.bits`;
  });
}
