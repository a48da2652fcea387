import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const MAX_FILES = 25;

/** Folders of `test` that are about the product as a whole, or about something outside `src`. */
const UNMIRRORED = ['bench', 'chaos', 'lab', 'ops', 'package', 'support', 'upgrades'];

function filesBelow(top) {
  return readdirSync(join(ROOT, top), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(join(ROOT, top), join(entry.parentPath, entry.name)).replaceAll('\\', '/'));
}

test(`no folder of src outside the dashboard holds more than ${MAX_FILES} files`, () => {
  const folders = filesBelow('src')
    .filter((file) => !/^(dashboard|store\/generated)\//.test(file))
    .map(dirname);
  const isCrowded = (folder) => folders.filter((other) => other === folder).length > MAX_FILES;

  expect(folders).toContain('queue/outbox');
  expect([...new Set(folders)].filter(isCrowded)).toEqual([]);
});

test('each folder of test has the name of a folder of src', () => {
  const folders = new Set(filesBelow('test').map(dirname));
  const isMirror = (folder) => UNMIRRORED.includes(folder.split('/')[0]) || existsSync(join(ROOT, 'src', folder));

  expect(folders).toContain('queue/outbox');
  expect([...folders].filter((folder) => !isMirror(folder))).toEqual([]);
});

test('every file and folder that the architecture page names exists, and it names every folder of src', () => {
  const page = readFileSync(join(ROOT, 'docs/architecture.md'), 'utf8');
  const paths = page.match(/(?<=`)[\w./-]+(\.tsx?|\.js|\.md|\.prisma|\/)(?=`)/g);
  const exists = (path) => ['', 'src'].some((top) => existsSync(join(ROOT, top, path)));

  expect(paths.filter((path) => !exists(path))).toEqual([]);
  expect(readdirSync(join(ROOT, 'src')).filter((folder) => !paths.includes(`${folder}/`))).toEqual([]);
});
