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
  const { documents, firstExpiresAt, overdue } = deployment.backlog;
  const lines = [`Sending is ${sendingPaused ? 'paused' : 'on'}. Queued documents: ${documents}.`];

  if (sendingPaused) {
    const first = firstExpiresAt === null ? '' : ` The first ends at ${firstExpiresAt}.`;

    lines.push(`A document whose time to live ends during the pause fails when you resume.${first}`);
  } else if (overdue > 0) {
    lines.push(`Out of time, and failing now: ${overdue}. Their tenants can retry them.`);
  }

  invocation.answer(deployment, lines);

  return EXIT.ok;
}
