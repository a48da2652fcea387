import { firstIdAt, type IdPrefix } from './ids.js';
import { LIMITS } from './limits.js';
import { Problem } from './problem.js';

const ID_TIME_SLACK_MS = 3_600_000;

export interface PageRequest {
  limit?: number;
  cursor?: string;
}

export interface Page<Item> {
  data: Item[];
  nextCursor: string | null;
}

/** Both ends are inclusive. */
export interface Period {
  from?: Date;
  to?: Date;
}

export function pageSize({ limit }: PageRequest): number {
  return limit ?? LIMITS.defaultPageSize;
}

export function invalidCursor(): Problem {
  return new Problem(
    'invalid_cursor',
    'This cursor is not from this list, or is from after the backup that the database was restored from. ' +
      'Start again without a cursor.',
  );
}

/** The Prisma arguments for a page in id order, which is oldest first. One extra row tells whether more follow. */
export function pageArguments<Where>(
  where: Where,
  request: PageRequest,
): { where: { AND: [Where, { id?: { gt: string } }] }; orderBy: { id: 'asc' }; take: number } {
  const after = request.cursor === undefined ? {} : { id: { gt: idCursor(request.cursor) } };

  return { where: { AND: [where, after] }, orderBy: { id: 'asc' }, take: pageSize(request) + 1 };
}

export function idCursor(cursor: string): string {
  if (!/^[a-z]+_[0-9a-f]{32}$/.test(cursor)) throw invalidCursor();

  return cursor;
}

/**
 * Bounds for the ids of the rows of a period, so that an index on ids finds them. A row's id begins with about its own
 * time, so the bounds are wider than the period, and the times must still be compared.
 */
export function idsAround(prefix: IdPrefix, { from, to }: Period): { gte?: string; lte?: string } {
  return {
    gte: from && firstIdAt(prefix, new Date(from.getTime() - ID_TIME_SLACK_MS)),
    lte: to && firstIdAt(prefix, new Date(to.getTime() + ID_TIME_SLACK_MS)),
  };
}

export function toPage<Item extends { id: string }>(rows: Item[], request: PageRequest): Page<Item> {
  const data = rows.slice(0, pageSize(request));

  return { data, nextCursor: rows.length > data.length ? (data.at(-1)?.id ?? null) : null };
}

export function mapPage<Item, Shown>(page: Page<Item>, show: (item: Item) => Shown): Page<Shown> {
  return { data: page.data.map(show), nextCursor: page.nextCursor };
}
