import { operatorClient } from '../connection.js';
import { EXIT } from '../exit-codes.js';
import type { Invocation } from '../invocation.js';

export function pauseSending(invocation: Invocation): Promise<number> {
  return setPaused(invocation, true);
}

export function resumeSending(invocation: Invocation): Promise<number> {
  return setPaused(invocation, false);
}

async function setPaused(invocation: Invocation, sendingPaused: boolean): Promise<number> {
  const valija = await operatorClient(invocation);
  const deployment = await valija.call('changeDeployment', { body: { sendingPaused } });

  invocation.answer(deployment, [
    `Sending is ${sendingPaused ? 'paused' : 'on'}. Queued documents: ${deployment.backlog.documents}.`,
  ]);

  return EXIT.ok;
}
