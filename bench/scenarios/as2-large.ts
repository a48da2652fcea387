import { hash, randomBytes } from 'node:crypto';
import type { Bench } from '../bench.js';
import { requireSignedMdns, startAs2Pair, type As2Pair } from '../contenders/as2.js';
import { DOCUMENT_BYTES } from '../load/documents.js';
import { figure, showNumber } from '../report/figures.js';
import { absoluteTarget, atMost, type Target } from '../report/results.js';
import { drain, waitUntilQuiet } from '../rounds.js';
import { startStrainMeter, STRAIN_FLAGS, type Strain } from '../system/strain.js';
import { Teardown } from '../system/teardown.js';

const LARGE_BYTES = 50_000_000;

type Round = Record<'sender' | 'receiver', Strain>;

/** Each round has new gateways, because a process that has grown once need not grow again. */
export async function largeMessages(bench: Bench): Promise<Target[]> {
  const rounds: Round[] = [];

  while (rounds.length < bench.options.rounds) {
    const teardown = new Teardown();
    bench.teardown.add(() => teardown.run());

    rounds.push(await strainRound({ ...bench, teardown }, `50 MB, round ${rounds.length + 1}`));
    await teardown.run();
  }

  return (['sender', 'receiver'] as const).flatMap((side) => {
    const blocks = rounds.map((round) => round[side].longestBlockMs);
    const growths = rounds.map((round) => round[side].growthMegabytes);

    return [
      absoluteTarget(`AS2, 50 MB: the ${side}'s longest block`, atMost(100), figure(side, 'ms', blocks)),
      absoluteTarget(`AS2, 50 MB: the ${side}'s growth`, atMost(200), figure(side, 'MB', growths)),
    ];
  });
}

async function strainRound(bench: Bench, name: string): Promise<Round> {
  const pair = await startAs2Pair(bench, { name, nodeFlags: STRAIN_FLAGS });
  const content = randomBytes(LARGE_BYTES);

  // The first message loads modules and parses keys, whatever its size.
  await carry(bench, pair, randomBytes(DOCUMENT_BYTES));
  await waitUntilQuiet(bench, [pair]);

  const senderStrain = await startStrainMeter(pair.sender.valija);
  const receiverStrain = await startStrainMeter(pair.receiver.valija);
  const startedAt = performance.now();

  await carry(bench, pair, content);
  bench.progress(`${name}: delivered in ${showNumber((performance.now() - startedAt) / 1000)} s`);

  const round = { sender: await senderStrain(), receiver: await receiverStrain() };
  await requireArrival(pair, content);

  return round;
}

async function carry(bench: Bench, pair: As2Pair, body: Buffer): Promise<void> {
  const { origin, token, routes } = pair.entrance;
  const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/octet-stream' };

  const response = await fetch(`${origin}/v1/documents?${routes[0]}`, { method: 'POST', headers, body });
  if (response.status !== 202)
    throw new Error(`The POST was answered with ${response.status}: ${await response.text()}`);

  await drain(bench, pair);
  await requireSignedMdns(pair);
}

async function requireArrival({ name, receiver }: As2Pair, content: Buffer): Promise<void> {
  const { data } = await receiver.get<{ data: { sha256: string }[] }>('/v1/documents?limit=1');

  if (data[0]?.sha256 !== hash('sha256', content)) throw new Error(`${name}: the message arrived changed.`);
}
