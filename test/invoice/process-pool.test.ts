import type { ChildProcess } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import type { Owner } from '../../src/invoice/read-request.js';
import { requires } from '../support/requires.js';
import { compressedPdf, deflated, objectsWith, slowPdf, untidyPdf } from './pdf-builder.js';
import { newReader, signalChildren, watchChildren } from './readers.js';
import { cii, read, ubl } from './samples.js';

const LARGE_XML = Buffer.from(ubl().padEnd(100_000));
const PDF = untidyPdf(deflated(cii()));
const READ = { invoices: [{ number: 'F-114' }], reason: null };

/** Takes some 200 ms. */
const HEAVY_PDF = slowPdf(deflated(cii()), 60);
/** Takes about a minute. */
const ENDLESS_PDF = slowPdf(deflated(cii()), 20_000);
/** A small file that holds an array of three million numbers. */
const GREEDY_PDF = compressedPdf(objectsWith(deflated(cii()), { listing: `/X [${'0 '.repeat(3_000_000)}]` }));

/** A request that is loaded for each try, so `load` counts the tries. */
function requestFor(bytes: Buffer, owner: Owner = { tenantId: 'tenant' }) {
  return { owner, size: 100_000, load: vi.fn(() => Promise.resolve(bytes)) };
}

describe('a document that is too heavy', () => {
  test('for a quick process is read by the slow one', async () => {
    const request = requestFor(HEAVY_PDF);

    expect(await newReader({ quickCpuMs: 1 }).read(request)).toMatchObject(READ);
    expect(request.load).toHaveBeenCalledTimes(2);
  });

  test('for the slow process too gets no further try, and the next read works', async () => {
    const children = watchChildren();
    const reader = newReader({ quickCpuMs: 50, slowCpuMs: 200 });
    const request = requestFor(ENDLESS_PDF);

    expect((await reader.read(request)).reason).toEqual({
      code: 'too_slow',
      message: 'Reading took longer than 0.2 seconds.',
    });
    expect(request.load).toHaveBeenCalledTimes(2);

    await expect.poll(() => children().length).toBe(0);
    expect(await read(reader, LARGE_XML)).toMatchObject(READ);
  });

  test('for the heap is tried once, and the next read works', async () => {
    const reader = newReader({ processHeapMb: 48, quickCpuMs: 200_000 });
    const request = requestFor(GREEDY_PDF);

    expect((await reader.read(request)).reason).toEqual({
      code: 'too_large',
      message: 'Reading needs more than 48 MiB of memory.',
    });
    expect(request.load).toHaveBeenCalledTimes(1);
    expect(await read(reader, LARGE_XML)).toMatchObject(READ);
  });
});

describe('a process that fails', () => {
  test('three times gives a reason, and the next read works', async () => {
    const children = signalChildren('SIGKILL', 'SIGKILL', 'SIGKILL');
    const reader = newReader();

    expect((await read(reader, LARGE_XML)).reason).toEqual({
      code: 'reader_failed',
      message: 'The reading process ended with SIGKILL.',
    });
    expect(children).toHaveLength(3);
    expect(await read(reader, LARGE_XML)).toMatchObject(READ);
  });

  test('twice leaves a last try with the slow limits', async () => {
    signalChildren('SIGKILL', 'SIGKILL');

    expect(await read(newReader({ quickCpuMs: 1 }), HEAVY_PDF)).toMatchObject(READ);
  });

  test('by aborting as it starts is not taken for a document that is too large', async () => {
    const children = signalChildren('SIGABRT');

    expect(await read(newReader(), LARGE_XML)).toMatchObject(READ);
    expect(children).toHaveLength(2);
  });

  test('to spawn is started again', async () => {
    const { execPath } = process;
    const restore = (): void => void (process.execPath = execPath);
    onTestFinished(restore);

    const request = requestFor(LARGE_XML);
    process.execPath = `${execPath}-missing`;
    request.load.mockResolvedValueOnce(LARGE_XML).mockImplementationOnce(async () => (restore(), LARGE_XML));

    expect(await newReader().read(request)).toMatchObject(READ);
    expect(request.load).toHaveBeenCalledTimes(2);
  });

  test('while idle, just before a job, is replaced', async () => {
    const children = watchChildren();
    const reader = newReader();
    const request = requestFor(LARGE_XML);

    await read(reader, LARGE_XML);
    children()[0]?.kill('SIGKILL');

    expect(await reader.read(request)).toMatchObject(READ);
    expect(request.load).toHaveBeenCalledTimes(2);
  });

  test('to go on is given up by the clock, in a quick process and in the slow one', async () => {
    const children = signalChildren('SIGSTOP', 'SIGSTOP', 'SIGSTOP');

    expect((await read(newReader({ quickClockMs: 10, slowClockMs: 20 }), LARGE_XML)).reason).toEqual({
      code: 'too_slow',
      message: 'Reading did not finish in 0.02 seconds. The machine may have been overloaded.',
    });
    await expect.poll(() => children.map(({ signalCode }) => signalCode)).toEqual(Array(3).fill('SIGKILL'));
  });

  test('to go on is replaced by the slow one', async () => {
    signalChildren('SIGSTOP');

    expect(await read(newReader({ quickClockMs: 10 }), LARGE_XML)).toMatchObject(READ);
  });

  test('is not replaced once the reader is closed', async () => {
    const children = signalChildren('SIGKILL');
    const reader = newReader({ retryPauseMs: 50 });
    const outcome = Promise.allSettled([read(reader, LARGE_XML)]);

    while (!children[0]?.signalCode) await nextTurn();
    await reader.close();

    expect(await outcome).toMatchObject([{ status: 'rejected', reason: { message: 'The invoice reader is closed.' } }]);
    expect(children).toHaveLength(1);
  });
});

describe.runIf(requires('signals in mid-read', existsSync('/proc/self/stat'), 'it needs /proc'))('in mid-read', () => {
  function cpuTicksOf({ pid }: ChildProcess): number {
    const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1]?.split(' ').slice(11) ?? [];

    return Number(user) + Number(system);
  }

  /** Starts a read in a process that has loaded its libraries, and signals that process once it is at work. */
  async function interrupt(request: ReturnType<typeof requestFor>, signal: NodeJS.Signals, quickCpuMs: number) {
    const children = signalChildren();
    const reader = newReader({ quickCpuMs });
    await read(reader, PDF);

    const child = children[0] as ChildProcess;
    const ticksBefore = cpuTicksOf(child);
    const reading = reader.read(request);

    while (cpuTicksOf(child) < ticksBefore + 3) await nextTurn();
    child.kill(signal);

    return { child, reading };
  }

  test('a process that is killed is replaced', async () => {
    const request = requestFor(PDF);
    request.load.mockResolvedValueOnce(ENDLESS_PDF);
    const { reading } = await interrupt(request, 'SIGKILL', 200_000);

    expect(await reading).toMatchObject(READ);
  });

  test('a process that is stopped for longer than its CPU limit goes on where it was', async () => {
    const request = requestFor(HEAVY_PDF);
    const { child, reading } = await interrupt(request, 'SIGSTOP', 1000);

    // Meanwhile, another read uses up the same limit.
    const endless = requestFor(ENDLESS_PDF);
    expect((await newReader({ quickCpuMs: 1000, slowClockMs: 1 }).read(endless)).reason?.code).toBe('too_slow');
    child.kill('SIGCONT');

    expect(await reading).toMatchObject(READ);
    expect(request.load).toHaveBeenCalledTimes(1);
  });
});

test('an ordinary PDF is read before the slow ones of a tenant with many partners and a partner of many tenants', async () => {
  const children = watchChildren();
  const reader = newReader({ quickCpuMs: 200, slowCpuMs: 200_000 });
  const slow = [...'123456'].flatMap((number) => [
    requestFor(ENDLESS_PDF, { tenantId: 'crowded', partner: `partner ${number}` }),
    requestFor(ENDLESS_PDF, { tenantId: `tenant ${number}`, partner: 'everywhere' }),
  ]);

  const finished: string[] = [];
  const outcomes = Promise.allSettled(slow.map((each) => reader.read(each).then(() => finished.push('slow'))));
  const ordinary = await reader.read(requestFor(PDF, { tenantId: 'tenant 6', partner: 'ordinary' }));
  finished.push('ordinary');

  expect(ordinary).toMatchObject(READ);
  expect(finished).toEqual(['ordinary']);
  expect(slow.filter(({ load }) => load.mock.calls.length === 0).length).toBeGreaterThanOrEqual(4);
  expect(children().filter(({ killed }) => !killed).length).toBeLessThanOrEqual(3);

  await reader.close();
  expect((await outcomes).map(({ status }) => status)).toEqual(Array(12).fill('rejected'));
  expect(children()).toHaveLength(0);
});
