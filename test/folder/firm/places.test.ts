import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { Arrivals } from '../../../src/folder/arrivals.js';
import { bind, refuseSubfolder } from '../../../src/folder/binding.js';
import { keyOf } from '../../../src/folder/firm/sending.js';
import { within } from '../../../src/folder/held-directory.js';
import { openLayout } from '../../../src/folder/layout.js';
import { companyStem } from '../../../src/folder/names.js';
import { requires } from '../../support/requires.js';

const scratch = fs.mkdtempSync(join(tmpdir(), 'valija-places-'));
afterAll(() => fs.rmSync(scratch, { recursive: true }));

test.each([
  ['Bruno, S.A.', 'Bruno S.A.'],
  ['..\\../a:b*(X)', 'a b X'],
  ['nul.txt', 'nul_.txt'],
  ['~$?', 'Company'],
  ['n\u0303'.repeat(200), 'ñ'.repeat(30)],
])('the subfolder of %j starts with %j', (name, stem) => {
  expect(companyStem(name)).toBe(stem);
});

test('idempotency keys stay as they were released, and outlast the id of a peer', () => {
  const keyFor = (peer) =>
    keyOf({ deviceId: 'A' }, { id: 'peer_1', deviceId: '', email: 'b@c.example', ...peer }, '00');

  expect(keyFor({ deviceId: 'B' })).toBe('firm-5c4c58ee82c6584e33d8bb464e4d72606ad9e4ddc4f771548c1ce33d34b0db62');
  expect(keyFor({ channel: 'email', id: 'peer_2' })).toBe(keyFor({ channel: 'email' }));
  expect(keyFor({ channel: 'as2', id: 'peer_2' })).not.toBe(keyFor({ channel: 'as2' }));
});

test("a firm's subfolder is no folder of its own", async () => {
  const layout = await openLayout(join(scratch, 'firm'));
  await bind(layout, undefined, undefined);

  await expect(refuseSubfolder(join(layout.root, 'companies/Bruno'))).rejects.toThrow("part of a firm's folder");
});

test('a test document stays out of inbox/ itself, also when it is finished after an interruption', async () => {
  const layout = await openLayout(join(scratch, 'tests'));
  const arrivals = new Arrivals(layout);
  await arrivals.recover();

  fs.symlinkSync(layout.sent, join(layout.inbox, 'test'));
  const adding = arrivals.add({ identity: 'a', place: 'inbox', isTest: true, name: 'a.xml' }, 'A');
  await expect(adding).rejects.toThrow(`${layout.inbox}/test must be a directory`);

  fs.rmSync(join(layout.inbox, 'test'));
  await arrivals.recover();
  expect(fs.readdirSync(layout.inbox, { recursive: true })).toEqual(['test', 'test/a.xml']);
});

describe.runIf(requires('held directories', process.platform === 'linux', 'needs Linux'))('a held directory', () => {
  test('stays the same when a link takes its name', async () => {
    const { root, sent, inbox } = await openLayout(join(scratch, 'held'));

    await within(sent, async (held) => {
      fs.renameSync(sent, join(root, 'moved'));
      fs.symlinkSync(inbox, sent);
      fs.writeFileSync(join(held, 'a.txt'), 'A');
    });

    expect([fs.readdirSync(inbox), fs.readdirSync(join(root, 'moved'))]).toEqual([[], ['a.txt']]);
  });
});
