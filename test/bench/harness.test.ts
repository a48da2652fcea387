import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import { afterEach, describe, expect, test } from 'vitest';
import { openBench } from '../../bench/bench.js';
import { ENTRANTS, type Entrant } from '../../bench/contenders/all.js';
import { DOCUMENT_BYTES, makeDocument } from '../../bench/load/documents.js';
import { flood } from '../../bench/load/generator.js';
import { mixedCargo, readSamples, sellersOf } from '../../bench/load/mix.js';
import { readOptions } from '../../bench/options.js';
import { drain } from '../../bench/rounds.js';
import { Teardown } from '../../bench/system/teardown.js';
import { requires } from '../support/requires.js';

const teardown = new Teardown();

afterEach(() => teardown.run());

const newBench = () =>
  openBench({ scenario: 'test', options: readOptions([]), teardown, versions: {}, progress: console.error });

async function callWebhook(url: string, content: Buffer): Promise<number> {
  const body = JSON.stringify({ data: { contentBase64: content.toString('base64') } });

  return (await fetch(url, { method: 'POST', body })).status;
}

// Installing and building the last release would take minutes.
const entrants = Object.values<Entrant>(ENTRANTS).filter((entrant) => entrant !== ENTRANTS.release);

for (const { name, start, obstacle } of entrants) {
  const reason = obstacle?.();

  describe.runIf(requires(`benchmark of ${name}`, reason === undefined, reason ?? ''))(name, () => {
    test('brings every document of a tiny run to the receiver, and is left with nothing queued', async () => {
      const bench = await newBench();
      const contender = await start(bench);
      let arrived = 0;

      await flood({ contender, receiver: bench.receiver, documents: 100, onArrival: () => arrived++ });
      await drain(bench, contender);

      expect({ arrived, repeats: bench.receiver.repeats }).toEqual({ arrived: 100, repeats: 0 });
    });
  });
}

test('a mix of real files gives no company the same invoice twice', async () => {
  const directory = await teardown.temporaryDirectory();
  const invoice = makeDocument(7, 'invoice');

  await writeFile(path.join(directory, 'plain.xml'), invoice);
  await writeFile(path.join(directory, 'report.xml'), makeDocument(7));
  // A number that is written with a character reference is not found in the bytes, so this file stays as it is.
  await writeFile(path.join(directory, 'fixed.xml'), invoice.toString().replace('0000000007', '&#65;7'));

  const { samples, leftOut } = await readSamples(directory);
  const cargo = mixedCargo(samples);
  const parcels = [0, 1, 2, 3].map((serial) => cargo.pack(serial));
  const sent = parcels.map(({ lane, body }) => `${lane} ${/<cbc:ID>(.*?)</.exec(body.toString())?.[1]}`);

  expect(leftOut).toEqual(['report.xml']);
  expect(sellersOf(samples, 2)).toEqual(['ESB00000018', null, null]);
  expect(sent.sort().join()).toMatch(/^0 0000000007-0000000[01],0 0000000007-0000000[23],1 &#65;7,2 &#65;7$/);

  const arrival = { content: cargo.pack(0).body, filename: '0-any.xml', invoiceNumber: 'another' };
  expect(() => cargo.check(arrival)).toThrow('was read as another');
  expect(() => cargo.check({ ...arrival, content: invoice })).toThrow('arrived changed');
});

describe('the receiver', () => {
  test('rejects a body with one changed byte', async () => {
    const { receiver } = await newBench();
    const { firstSerial, complete } = receiver.expect(2);
    const changed = makeDocument(firstSerial + 1);
    changed[DOCUMENT_BYTES / 2] ^= 1;

    expect(await callWebhook(receiver.url, makeDocument(firstSerial))).toBe(204);

    await Promise.all([
      expect(complete).rejects.toThrow('arrived changed'),
      expect(callWebhook(receiver.url, changed)).resolves.toBe(400),
    ]);
  });

  test('does not take a repeat for a document that is still missing', async () => {
    const { receiver } = await newBench();
    let arrived = 0;
    const { firstSerial } = receiver.expect(2, () => arrived++);

    await callWebhook(receiver.url, makeDocument(firstSerial));
    await callWebhook(receiver.url, makeDocument(firstSerial));

    expect({ arrived, repeats: receiver.repeats }).toEqual({ arrived: 1, repeats: 1 });
  });
});
