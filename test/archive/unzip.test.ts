import { expect, test } from 'vitest';
import { isZipOfFiles, unzip } from '../../src/archive/unzip.js';
import { encrypted, withEntry, withWrongChecksum, zipOf } from './zip-of.js';

async function filesOf(zip, limits = {}) {
  const files = [];

  for await (const { path, name, bytes } of unzip(zip, {
    maxFiles: 3,
    maxFileBytes: 100,
    maxTotalBytes: 150,
    ...limits,
  })) {
    files.push([path, name, bytes.toString()]);
  }

  return files;
}

test('gives the files, without folders and what systems leave in them', async () => {
  const litter = { 'may/': '', '__MACOSX/may/._a.xml': 'x', 'may/.DS_Store': 'x', 'Thumbs.db': 'x' };

  expect(await filesOf(await zipOf({ ...litter, 'may/a.xml': 'one\r\n', 'año.pdf': 'two', empty: '' }))).toEqual([
    ['may/a.xml', 'a.xml', 'one\r\n'],
    ['año.pdf', 'año.pdf', 'two'],
    ['empty', 'empty', ''],
  ]);
});

test.each([
  ['Windows', Buffer.from('d\\\xb5vila a\xa4o', 'latin1')],
  ['macOS', Buffer.from('d/Ávila año'.normalize('NFD'))],
])('reads a name as %s writes it', async (_system, name) => {
  const zip = withEntry(await zipOf({ ['x'.repeat(name.length)]: 'one' }), (entry) => {
    entry.writeUInt16LE(0, 8);
    name.copy(entry, 46);
  });

  expect(await filesOf(zip)).toEqual([['d/Ávila año', 'Ávila año', 'one']]);
});

test('names what is wrong with a ZIP', async () => {
  const zip = await zipOf({ a: 'a'.repeat(80), b: 'b'.repeat(60) });
  const codeOf = (bytes, limits?) => filesOf(bytes, limits).catch((error) => error.code);

  expect(await codeOf(zip, { maxFiles: 2, maxFileBytes: 80, maxTotalBytes: 140 })).toHaveLength(2);
  expect(await codeOf(zip, { maxFiles: 1 })).toBe('too_large');
  expect(await codeOf(zip, { maxFileBytes: 79 })).toBe('too_large');
  expect(await codeOf(zip, { maxTotalBytes: 139 })).toBe('too_large');
  expect(await codeOf(encrypted(zip))).toBe('encrypted');
  expect(await codeOf(withWrongChecksum(zip))).toBe('damaged');
  expect(await codeOf(zip.subarray(0, -30))).toBe('damaged');
  expect(await codeOf(withEntry(zip, (entry) => entry.writeUInt16LE(14, 10)))).toBe('unsupported');
  await expect(filesOf(withEntry(zip, (entry) => entry.writeUInt32LE(5, 24)))).rejects.toThrow('larger than it claims');
});

test('tells a ZIP of files from a document that is a ZIP inside', async () => {
  for (const mark of ['[Content_Types].xml', 'mimetype', 'META-INF/signatures0.xml']) {
    expect(await isZipOfFiles(await zipOf({ 'a.xml': 'x', [mark]: 'x' })), mark).toBe(false);
  }

  expect(await isZipOfFiles(Buffer.from('%PDF-1.7'))).toBe(false);
  expect(await isZipOfFiles(await zipOf({ 'a.xml': 'x', 'b.xlsx': 'x' }))).toBe(true);
});
