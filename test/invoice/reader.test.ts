import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { afterEach, expect, test, vi } from 'vitest';
import { DOCUMENT_LIMITS } from '../../src/invoice/limits.js';
import { deflated, untidyPdf } from './pdf-builder.js';
import { newReader, watchChildren } from './readers.js';
import { cii, read, ubl } from './samples.js';

const XML = Buffer.from(ubl());
const LARGE_XML = ubl().padEnd(100_000);
const PDF = untidyPdf(deflated(cii()));
const READ = { invoices: [{ number: 'F-114' }], reason: null };

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

test('owners take turns, and nothing is loaded before its turn', async () => {
  const reader = newReader({ smallReads: 1 });
  const loads: string[] = [];

  const readings = [...'aaaabbc'].map((owner) =>
    reader.read({
      owner: { tenantId: owner },
      size: XML.length,
      load: () => (loads.push(owner), Promise.resolve(XML)),
    }),
  );

  // A turn starts a microtask after it is given.
  await Promise.resolve();

  expect(loads).toEqual(['a']);
  expect(await Promise.all(readings)).toMatchObject(Array(7).fill(READ));
  expect(loads.join('')).toBe('abcabaa');
});

test('an owner whose loads hang holds up nobody else', async () => {
  const reader = newReader();
  const load = vi.fn(() => new Promise<Buffer>(() => undefined));

  for (const size of [1000, 1_000_000]) {
    for (let count = 0; count < 200; count += 1) void reader.read({ owner: { tenantId: 'stuck' }, size, load });
  }

  expect([await read(reader, XML), await read(reader, LARGE_XML)]).toMatchObject([READ, READ]);
  expect(load).toHaveBeenCalledTimes(32 + 1);
});

test('the event loop gets a turn after each slice of reading', async () => {
  const reader = newReader({ sliceMs: 2 });
  await read(reader, XML);

  let now = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => (now += 1));

  let finished = 0;
  let mostInOneTurn = 0;
  for (let count = 0; count < 300; count += 1) void read(reader, XML).then(() => (finished += 1));

  while (finished < 300) {
    const before = finished;
    await nextTurn();
    mostInOneTurn = Math.max(mostInOneTurn, finished - before);
  }

  expect(mostInOneTurn).toBeLessThanOrEqual(4);
});

test('small PDFs beyond those that may wait in memory are loaded again', async () => {
  const reader = newReader({ parkedDocuments: 2 });
  const load = vi.fn(() => Promise.resolve(PDF));
  const readings = Array.from({ length: 5 }, () => reader.read({ owner: { tenantId: 'a' }, size: PDF.length, load }));

  expect(await Promise.all(readings)).toMatchObject(Array(5).fill(READ));
  expect(load).toHaveBeenCalledTimes(5 + 3);
});

test('a document that is too large is not loaded', async () => {
  const load = vi.fn(() => Promise.resolve(XML));
  const { reason } = await newReader().read({ owner: { tenantId: 'a' }, size: DOCUMENT_LIMITS.bytes + 1, load });

  expect(reason?.code).toBe('too_large');
  expect(load).not.toHaveBeenCalled();
});

test('a failed load rejects, and gives up its turn', async () => {
  const reader = newReader({ smallReads: 1, quickProcesses: 1 });

  for (const size of [1000, 1_000_000]) {
    await expect(
      reader.read({ owner: { tenantId: 'a' }, size, load: () => Promise.reject(new Error('gone')) }),
    ).rejects.toThrow('gone');
    expect(await reader.read({ owner: { tenantId: 'a' }, size, load: () => Promise.resolve(XML) })).toMatchObject(READ);
  }
});

test('a process starts for the first large document, is reused, and ends when idle', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const children = watchChildren();
  const reader = newReader({ processIdleMs: 500 });

  await read(reader, XML);
  expect(children()).toHaveLength(0);

  await read(reader, LARGE_XML, 'a');
  await read(reader, LARGE_XML, 'b');
  expect(children()).toHaveLength(1);

  vi.advanceTimersByTime(500);
  vi.useRealTimers();
  await expect.poll(() => children().length).toBe(0);
});

test('small XML that is dense with tags is not read on the calling thread', async () => {
  const children = watchChildren();

  expect(await read(newReader(), ubl({ extra: '<a/>'.repeat(6000) }))).toMatchObject(READ);
  expect(children()).toHaveLength(1);
});

test('closing rejects running, waiting and later reads, and leaves no process', async () => {
  const children = watchChildren();
  const reader = newReader();

  const outcomes = Promise.allSettled([read(reader, PDF), read(reader, PDF)]);
  while (children().length === 0) await nextTurn();
  await reader.close();

  expect((await outcomes).map(({ status }) => status)).toEqual(['rejected', 'rejected']);
  await expect(read(reader, XML)).rejects.toThrow('closed');
  expect(children()).toHaveLength(0);
});

test('a process in the middle of an endless read ends when its owner is killed', async () => {
  const endless =
    'process.send = (said) => { if (said === "started") return; console.log("reading"); for (const end = Date.now() + 250_000; Date.now() < end;); }';

  // The reading process shares the owner's output, which therefore closes only when both have ended.
  const script = `
    import childProcess from 'node:child_process';
    const { fork } = childProcess;
    const changes = { stdio: [0, 1, 2, 'ipc'], execArgv: ['--import', ${JSON.stringify(`data:text/javascript,${endless}`)}] };
    childProcess.fork = (main, args, options) => fork(main, args, { ...options, ...changes });
    (await import('node:module')).syncBuiltinESMExports();

    const { InvoiceReader } = await import(${JSON.stringify(import.meta.resolve('../../dist/invoice/reader.js'))});
    await new InvoiceReader({ quickClockMs: 250_000 }).read({ owner: { tenantId: '' }, size: 8, load: async () => Buffer.from('%PDF-1.7') });`;
  const owner = spawn(process.execPath, ['--input-type=module', '-e', script], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });

  expect(String(await once(owner.stdout, 'data'))).toBe('reading\n');
  owner.kill('SIGKILL');

  expect(await once(owner, 'close')).toEqual([null, 'SIGKILL']);
});
