import postgres from 'postgres';
import { afterAll, expect, test } from 'vitest';
import { inOneCommit, statement } from '../../src/store/statements.js';
import { createEmptyDatabase } from '../support/database.js';

const sql = postgres(await createEmptyDatabase(), { max: 1 });
afterAll(() => sql.end());

const WORDS = {
  inputs: { word: { type: 'text', of: (word) => word } },
  steps: { long: 'select * from input where length(word) > 1' },
  outputs: { words: 'array(select word from long order by rank)' },
};

const PLACES = {
  inputs: { place: { type: 'int', of: (_, rank) => rank + 1 } },
  outputs: { places: 'array(select place from long order by rank)' },
};

test("a part reads the steps before it and adds its own inputs and outputs, and an item's text stays text", async () => {
  const hostile = "'); drop table users; -- $1 \\";

  expect([...(await statement(sql, ['a', hostile, 'ñu'], [WORDS, PLACES]))]).toEqual([
    { words: [hostile, 'ñu'], places: [2, 3] },
  ]);
});

test('a statement is prepared once, whatever its batch', async () => {
  for (const batch of [[], ['one'], ['one', 'two']])
    await statement(sql, batch, [WORDS, { outputs: { counted: '1' } }]);

  expect(await sql`select from pg_prepared_statements where statement like ${'%as counted%'}`).toHaveLength(1);
});

test.each(['inputs', 'steps', 'outputs'])('two parts may not share a name among their %s', (kind) => {
  expect(() => statement(sql, [], [WORDS, { [kind]: WORDS[kind] }])).toThrow('Two parts of a statement use the name');
});

test('statements in one commit answer by name, an absent one has no rows, and a failure undoes all', async () => {
  await sql`create table notes (note text primary key)`;
  const insert = (note) => sql`insert into notes values (${note}) returning note`;

  const { absent, first, second } = await inOneCommit(sql, {
    absent: undefined,
    first: insert('a'),
    second: insert('b'),
  });
  expect([absent, [...first], [...second]]).toEqual([[], [{ note: 'a' }], [{ note: 'b' }]]);

  await expect(inOneCommit(sql, { fine: insert('c'), repeated: insert('a') })).rejects.toThrow('duplicate key');
  expect(await sql`select from notes`).toHaveLength(2);
});
