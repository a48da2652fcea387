import { freePort } from '../../test/support/free-port.js';
import type { Bench } from '../bench.js';
import { startEnd } from '../ends/end.js';
import { plainEntrance, type Contender } from './contender.js';

export const CEILING = 'ceiling';

/** Fastify forwarding to the webhook, storing nothing. */
export async function startCeiling(bench: Bench): Promise<Contender> {
  const port = await freePort();
  const pid = await startEnd(bench, 'ceiling', { port, webhookUrl: bench.receiver.url });

  return {
    name: CEILING,
    entrance: plainEntrance(port),
    groups: [{ name: 'sender', pid, withChildren: false }],
    // It has no queue: the 202 follows the webhook's answer.
    isDrained: () => Promise.resolve(true),
  };
}
