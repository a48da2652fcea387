import { records } from './records.js';
import type { Fragment, Queryable } from './store.js';

/** A value that each item of a batch brings into the statement. `type` is its Postgres type. */
export interface Input<Item> {
  type: string;
  of: (item: Item, rank: number) => unknown;
}

/** SQL that is written in the source. A string is used as it is, so it must never hold a user's text. */
export type Expression = Fragment | string;

/**
 * One feature's share of a statement. A batch is written by a single statement, since each further one costs as much
 * as ten or twenty rows; parts keep the features in that statement apart.
 */
export interface Part<Item> {
  /** Columns of the first step, `input`, which has a row for each item and its place in the batch as `rank`. */
  inputs?: Record<string, Input<Item>>;
  /** Steps of the statement's `with`, by name. Each may read `input` and the steps before it. */
  steps?: Record<string, Expression>;
  /** Columns of the statement's one result row. */
  outputs?: Record<string, Expression>;
}

/** Builds one statement from parts, in their order. Its text depends on the parts alone, so it is prepared once. */
export function statement<Item, Result extends object>(
  sql: Queryable,
  items: Item[],
  parts: Part<Item>[],
): Fragment<Result> {
  const inputs = entriesOf(parts.map((part) => part.inputs));
  const first = inputs.length > 0 ? { input: inputStep(sql, items, inputs) } : undefined;
  const steps = entriesOf<Expression>([first, ...parts.map((part) => part.steps)]);
  const outputs = entriesOf(parts.map((part) => part.outputs));

  const pieces: Expression[] = [];
  steps.forEach(([name, step], index) => pieces.push(`${index === 0 ? 'with' : ','} ${name} as (`, step, ')'));
  pieces.push(' select ');
  outputs.forEach(([name, output], index) => pieces.push(index === 0 ? '' : ', ', output, ` as ${name}`));

  return joined<Result>(sql, pieces);
}

/** Merges the entries of several parts. A name that is used twice throws, or one part would silently undo another. */
export function entriesOf<Value>(groups: (Record<string, Value> | undefined)[]): [string, Value][] {
  const entries = new Map<string, Value>();

  for (const group of groups) {
    for (const name in group) {
      if (entries.has(name)) throw new Error(`Two parts of a statement use the name "${name}".`);
      entries.set(name, group[name] as Value);
    }
  }

  return [...entries];
}

/** The pieces as one fragment, as if they had been written in one template. A fragment for each would slow a lone POST. */
export function joined<Row extends object>(sql: Queryable, pieces: Expression[]): Fragment<Row> {
  const texts: string[] = [];
  const fragments: Fragment[] = [];
  let text = '';

  for (const piece of pieces) {
    if (typeof piece === 'string') {
      text += piece;
    } else {
      texts.push(text);
      fragments.push(piece);
      text = '';
    }
  }

  texts.push(text);

  return sql<Row[]>(Object.assign(texts, { raw: texts }), ...fragments);
}

function inputStep<Item>(sql: Queryable, items: Item[], inputs: [string, Input<Item>][]): Fragment {
  const rows = items.map((item, rank) => {
    const row: Record<string, unknown> = { rank };

    // A value that is left out reads as null, and is less to write and to parse.
    for (const [name, { of }] of inputs) {
      const value = of(item, rank);
      if (value !== null && value !== undefined) row[name] = value;
    }

    return row;
  });
  const types = inputs.map(([name, { type }]) => `${name} ${type}`).join();

  return sql`select * from ${records(sql, rows)} as input (rank int, ${sql.unsafe(types)})`;
}

type RowsOf<Statement> = Awaited<NonNullable<Statement>> extends readonly (infer Row)[] ? Row[] : never;

/**
 * Runs statements in their order, in one round trip and one transaction, and returns the rows of each under its name.
 * An undefined statement is skipped, and has no rows.
 */
export async function inOneCommit<Statements extends Record<string, PromiseLike<readonly object[]> | undefined>>(
  sql: Queryable,
  statements: Statements,
): Promise<{ [Name in keyof Statements]: RowsOf<Statements[Name]> }> {
  const given = Object.values(statements).filter((each) => each !== undefined);
  const results = await sql.batch(given as Fragment[]);
  const named = Object.entries(statements).map(([name, each]) => [name, each ? results[given.indexOf(each)] : []]);

  return Object.fromEntries(named) as { [Name in keyof Statements]: RowsOf<Statements[Name]> };
}

/** For a statement that always has exactly one row, as those from `statement` do. */
export function onlyRow<Row>([row]: Row[]): Row {
  if (row === undefined) throw new Error('A statement that always has a result row had none.');

  return row;
}
