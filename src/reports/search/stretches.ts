import { BLOCK_POSITIONS } from '../../queue/search/summary.js';
import type { Sql } from '../../store/store.js';
import { joined, type TextCondition } from './text-condition.js';

/** Each stretch is planned and read apart, so only the widest gaps are skipped, and none of fewer blocks than this. */
const MOST_STRETCHES = 12;
const NARROWEST_GAP = 4;

/** The positions between two others. */
export interface Stretch {
  after: string;
  before: string;
}

/** The stretches, oldest first, outside which no document of the tenant meets these conditions. Undefined if none is needed. */
export async function stretchesOf(
  sql: Sql,
  tenantId: string,
  conditions: TextCondition[],
): Promise<Stretch[] | undefined> {
  if (conditions.length === 0 || conditions.some(({ isRare }) => isRare)) return undefined;

  const [{ blocks }] = await sql<[{ blocks: number[] }]>`
    select to_json(array(
      select block from search_blocks as summary where tenant_id = ${tenantId} and ${joined(sql, 'and', conditions).block}
      union select block from search_changes where tenant_id = ${tenantId}
      order by block
    )) as blocks`;

  const gaps = blocks
    .slice(1)
    .map((next, index) => ({ last: blocks[index] ?? next, next }))
    .filter(({ last, next }) => next - last > NARROWEST_GAP)
    .sort((a, b) => b.next - b.last - (a.next - a.last))
    .slice(0, MOST_STRETCHES - 1)
    .sort((a, b) => a.next - b.next);

  return [...blocks.slice(0, 1), ...gaps.map(({ next }) => next)].map((first, index) => ({
    after: String(first * BLOCK_POSITIONS - 1),
    before: String(((gaps[index]?.last ?? blocks.at(-1) ?? first) + 1) * BLOCK_POSITIONS),
  }));
}
