import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { searchable } from '../../src/base/text.js';
import { BLOCK_POSITIONS, bitsOfText, summarise } from '../../src/queue/search/summary.js';
import { gateway } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';

const mayHave = (summary, word) => bitsOfText(word).every((bit) => summary[bit >> 3] & (1 << (bit & 7)));

test('a summary admits every part of every text', () => {
  const texts = fc.array(
    fc.string({ unit: fc.oneof(fc.constantFrom(...'f0123-. '), fc.string({ unit: 'binary', maxLength: 1 })) }),
    { minLength: 1 },
  );

  fc.assert(
    fc.property(texts, fc.nat(), fc.nat(), fc.nat(), (all, which, start, length) => {
      const text = all[which % all.length];

      expect(mayHave(summarise(all, []), text.slice(start % (text.length + 1)).slice(0, length % 12))).toBe(true);
    }),
    { seed: 1 },
  );
});

test('a full block of serial numbers still rules out other years and absent short words', () => {
  const names = Array.from({ length: 2000 }, (_, index) => `f2026-${index + 1000}.xml f2026${index + 1000}`);
  const summary = summarise(names, []);
  const words = ['f2026', '2026-', 'xm', ...['f2019', 'f2024', 'f2025', '2024-', 'zq', 'z', 'mx', '€', 'pdf']];

  expect(words.filter((word) => mayHave(summary, word))).toEqual(['f2026', '2026-', 'xm']);
});

test('stored summaries keep their meaning', () => {
  const summary = summarise([searchable('Albarán F2026-114.xml €')], ['construcciones munoz sl b00000018']);

  expect(createHash('sha256').update(summary).digest('hex').slice(0, 16)).toBe('166f39b55f42ec18');
});

test('searches skip the blocks that cannot match, and miss nothing that is there or is written later', async () => {
  const site = await gateway({}, { timings: { cleanupMs: 100 } });
  const [company, partner] = [await site.company(), await site.company()];
  const { api } = company;
  await partner.trust(company);
  await company.trust(partner);

  const summarised = async () => {
    await site.sql(`select setval('positions', nextval('positions') + ${6 * BLOCK_POSITIONS})`);
    await expect.poll(() => site.sql('select from search_changes')).toEqual([]);
  };
  const found = async (query, by = api, cursor = '') => {
    const { data, nextCursor } = await by.get(`/v1/documents?${query}&limit=3&cursor=${cursor}`);

    return [...data.map(({ filename }) => filename), ...(nextCursor ? await found(query, by, nextCursor) : [])];
  };

  // More stretches than a search reads apart.
  const notes = Array.from({ length: 14 }, (_, index) => `nota-${index}.txt`);
  const files = {
    'zq.xml': facturae({ number: 'A/77', total: '431.50', seller: "L'Hospitalet Vella SL" }),
    ...Object.fromEntries(notes.map((name) => [name, name])),
  };

  for (const [filename, body] of Object.entries(files)) {
    const { id } = await company.send(partner, body, { filename });
    await expect.poll(async () => (await api.get(`/v1/documents/${id}`)).status).toBe('delivered');
    await site.sql(`select setval('positions', nextval('positions') + ${6 * BLOCK_POSITIONS})`);
  }

  await expect.poll(() => found('q=vella', partner.api)).toEqual(['zq.xml']);
  await summarised();

  expect(await found('q=nota')).toEqual(notes.toReversed());
  expect(await found('q=nota&order=asc')).toEqual(notes);
  expect(await found('q=nota&sort=total')).toEqual(notes.toReversed());
  expect(await api.get('/v1/documents/count?q=nota')).toMatchObject({ count: 14 });
  expect(await found('q=qz')).toEqual([]);

  for (const query of [
    'q=zq',
    'q=Z',
    'q=a-77',
    'q=431,50',
    'q=L’Hospitalet zq',
    'party=vella',
    'number=77',
    'q=vella&sort=total',
  ])
    expect(await found(query), query).toEqual(['zq.xml']);

  // A row that is changed behind the summaries' back is not found, so its block was not read.
  await site.sql(`update document_search set text = text || ' qz' where text = 'nota-6.txt'`);
  expect(await found('q=qz')).toEqual([]);

  const [old] = await partner.api.all('/v1/documents?q=nota-3');
  await partner.api.put(`/v1/documents/${old.id}/booking`, { reference: 'asiento-wk' });
  expect(await found('q=wk', partner.api)).toEqual(['nota-3.txt']);

  await summarised();
  expect(await found('q=wk', partner.api)).toEqual(['nota-3.txt']);
});
