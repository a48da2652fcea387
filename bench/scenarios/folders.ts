import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { MAIN } from '../../test/support/valija-process.js';
import type { Bench } from '../bench.js';
import { startValija } from '../contenders/valija.js';
import { figure, type Figure } from '../report/figures.js';
import { absoluteTarget, under, type Findings } from '../report/results.js';
import { startProgram } from '../system/program.js';
import { peakMegabytes, residentMegabytes, startCpuMeter, type ProcessGroup } from '../system/usage.js';
import { waitUntil } from '../system/wait.js';

const MOST_COMPANIES = 300;

/** For each company. */
const HISTORY_FILES = 300;
const PEER_FOLDERS = 3;
const BURST_FILES = 3;

/** V8 gives back the garbage of a burst within about a minute. */
const SETTLING_MS = 60_000;

export async function folders(bench: Bench): Promise<Findings> {
  const { rounds, idleSeconds } = bench.options;
  const companies = Math.min(bench.options.companies, MOST_COMPANIES);

  bench.progress(`pairing ${companies} companies`);
  const { sender, receiver, lanes } = await startValija(bench, { companies, events: ['webhook.test'] });
  const root = await bench.teardown.temporaryDirectory();

  const pid = await startProgram(bench, {
    command: process.execPath,
    parameters: [MAIN, 'folder', '--firm', root],
    environment: { VALIJA_URL: sender.origin, VALIJA_API_KEY: sender.apiKey },
    readyText: 'Watching',
  });
  const group: ProcessGroup = { name: 'folder', pid, withChildren: false };

  const names = readdirSync(path.join(root, 'companies'));
  const subfolders = lanes.map(({ sending, receiving }) => {
    const name = names.find((each) => each.includes(receiving.peerDeviceId.slice(0, 15))) ?? '';

    return { directory: path.join(root, 'companies', name), sending, receiving };
  });

  const watch = async (state: string): Promise<{ state: string; cpu: Figure; memory: Figure }> => {
    const samples = { cpu: [] as number[], memory: [] as number[] };
    bench.progress(`watching it ${state}`);
    await delay(SETTLING_MS);

    for (let round = 0; round < rounds; round++) {
      const used = startCpuMeter([group]);
      await delay(idleSeconds * 1000);

      samples.cpu.push((100 * (used()[0] ?? 0)) / idleSeconds);
      samples.memory.push(residentMegabytes(group));
    }

    return { state, cpu: figure(state, '% of a core', samples.cpu), memory: figure(state, 'MB', samples.memory) };
  };

  const fresh = await watch('new');

  bench.progress('sending and receiving');
  for (const { directory } of subfolders) writeHistory(directory);

  const startMs = performance.now();

  for (const { directory, sending } of subfolders) {
    mkdirSync(path.join(directory, 'outbox', sending.peerId));

    for (let file = 0; file < BURST_FILES; file++)
      writeFileSync(path.join(directory, 'outbox', sending.peerId, `${file}.txt`), `File ${file}`.padEnd(8192));
  }

  for (const { receiving } of subfolders) {
    for (let file = 0; file < BURST_FILES; file++)
      await receiver.post(`/v1/documents?from=${receiving.companyId}&to=${receiving.peerId}`, { file });
  }

  for (const { directory, sending } of subfolders) {
    await waitUntil(`${directory} has sent and received its files`, () => {
      return (
        countFiles(directory, 'inbox') === HISTORY_FILES + BURST_FILES &&
        countFiles(directory, 'sent') > HISTORY_FILES &&
        countFiles(directory, 'sent', sending.peerId) === BURST_FILES
      );
    });
  }

  const seconds = Math.round((performance.now() - startMs) / 1000);
  const used = await watch('with history');
  const burst = `Sending and receiving ${companies * BURST_FILES} files each took ${seconds} s`;

  return {
    targets: [fresh, used].flatMap(({ state, cpu, memory }) => [
      absoluteTarget(`Folders, ${state}: CPU`, under(2), cpu),
      absoluteTarget(`Folders, ${state}: memory`, under(150), memory),
    ]),
    tables: [{ title: `an idle folder of ${companies} companies`, rows: [fresh, used] }],
    notes: [`${burst}. The process never held more than ${Math.ceil(peakMegabytes(group))} MB.`],
  };
}

/** Old files, and the empty peers' folders that sending leaves behind, which every poll has to read. */
function writeHistory(directory: string): void {
  for (let file = 0; file < HISTORY_FILES; file++)
    for (const place of ['sent', 'inbox']) writeFileSync(path.join(directory, place, `old-${file}.xml`), '');

  for (let peer = 1; peer < PEER_FOLDERS; peer++) mkdirSync(path.join(directory, 'outbox', `Peer ${peer}`));
}

function countFiles(...names: string[]): number {
  return readdirSync(path.join(...names)).length;
}
