import type { Bench } from '../bench.js';
import { requireSignedMdns, startAs2Pair } from '../contenders/as2.js';
import { race } from '../race.js';
import { figure } from '../report/figures.js';
import { absoluteTarget, atMost, type Findings } from '../report/results.js';
import { largeMessages } from './as2-large.js';

/** Half of what OpenAS2 takes for the same message. */
const CPU_GOALS_MS = { sender: 5, receiver: 4 };

/** A lane posts one message at a time, so it takes several to fill the cores. */
const PARTNERS = 8;

/** AS2 is several times slower than zcatp2p, so this share makes its rounds about as long. */
const SHARE = 0.2;

export async function as2(bench: Bench): Promise<Findings> {
  const large = await largeMessages(bench);
  const small = await smallMessages(bench);

  return { ...small, targets: [...small.targets, ...large] };
}

async function smallMessages(bench: Bench): Promise<Findings> {
  const one = await startAs2Pair(bench, { name: 'one partner' });
  const many = await startAs2Pair(bench, { name: `${PARTNERS} partners`, partners: PARTNERS });
  const pairs = [one, many];

  for (const { receiver } of pairs) await receiver.post('/v1/webhooks', { url: bench.receiver.url });

  const { costs, tables } = await race(bench, pairs, () => Math.ceil(bench.options.documents * SHARE));
  for (const pair of pairs) await requireSignedMdns(pair);

  const targets = (['sender', 'receiver'] as const).map((side) => {
    const costsMs = (costs.get(one[side].node) ?? []).map((microseconds) => microseconds / 1000);

    return absoluteTarget(`AS2, 8 KB: the ${side}'s CPU`, atMost(CPU_GOALS_MS[side]), figure(side, 'ms', costsMs));
  });

  return { targets, tables, notes: [] };
}
