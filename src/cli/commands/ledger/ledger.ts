import { setTimeout as delay } from 'node:timers/promises';
import type { Peer, Valija } from '../../../client/index.js';
import { companyOf, findPeer } from '../../choose.js';
import { tenantClient } from '../../connection.js';
import { EXIT } from '../../exit-codes.js';
import type { Invocation } from '../../invocation.js';
import { showProgress } from '../../terminal.js';
import { ledgerLines, nameOf, type Ledger } from './words.js';

const WAIT_SECONDS = { usual: 60, most: 86_400 };
const POLL_MS = { first: 25, longest: 1000 };

interface Subject {
  valija: Valija;
  peer: Peer;
  params: { id: string; peerId: string };
}

export async function showLedger(invocation: Invocation): Promise<number> {
  const { valija, peer, params } = await subjectOf(invocation);
  const ledger = await valija.call('getLedger', { params });

  invocation.answer(ledger, ledgerLines(peer, ledger));

  return EXIT.ok;
}

export async function compareLedger(invocation: Invocation): Promise<number> {
  const waitSeconds = invocation.number('timeout', 0.001, WAIT_SECONDS.most) ?? WAIT_SECONDS.usual;
  const { valija, peer, params } = await subjectOf(invocation);
  const endsAtMs = performance.now() + waitSeconds * 1000;

  let ledger = await valija.call('compareLedger', { params });
  const { requestedAt } = ledger;

  for (let polls = 0; !isSettled(ledger, requestedAt) && performance.now() < endsAtMs; polls++) {
    showProgress(
      ledger.healing > 0 ? `Documents on their way back: ${ledger.healing}.` : `Comparing with ${nameOf(peer)}.`,
    );
    await delay(Math.min(POLL_MS.first * 2 ** polls, POLL_MS.longest));
    ledger = await valija.call('getLedger', { params });
  }

  showProgress('');

  if (isSettled(ledger, requestedAt)) {
    invocation.answer({ ...ledger, finished: true }, ledgerLines(peer, ledger));

    return ledger.state === 'agrees' ? EXIT.ok : EXIT.failed;
  }

  const { connected, lastError } = await valija.call('getPeer', { params });
  const outlook = connected
    ? 'It goes on.'
    : `It will be made when ${nameOf(peer)} next connects. ${lastError?.message ?? ''}`;

  invocation.answer({ ...ledger, finished: false }, [
    `The wait ended before the comparison did. ${outlook}`.trim(),
    '',
    'What is known so far:',
    ...ledgerLines(peer, ledger),
  ]);

  return EXIT.stillQueued;
}

/** A request is fulfilled once our own direction is compared. `comparedAt` moves when the peer has reported on its own too. */
function isSettled({ state, requestedAt, comparedAt }: Ledger, askedAt: string | null): boolean {
  if (state === 'unsupported') return true;

  return state !== 'healing' && requestedAt === null && comparedAt !== null && comparedAt >= (askedAt ?? '');
}

export async function resumeHealing(invocation: Invocation): Promise<number> {
  const { valija, peer, params } = await subjectOf(invocation);
  const { alarms } = await valija.call('getLedger', { params });
  const ledger = await valija.call('resumeHealing', { params });

  if (ledger.alarms.some(({ reason }) => reason === 'cloned')) {
    invocation.answer(ledger, [
      `Healing stays stopped: ${nameOf(peer)} saw two copies of this company, and only it can lift that alarm.`,
      'Once only one copy runs, ask it to resume on its side.',
    ]);

    return EXIT.failed;
  }

  const outcome =
    alarms.length === 0
      ? `There was no alarm about ${nameOf(peer)}.`
      : `Healing with ${nameOf(peer)} goes on as soon as the two gateways meet.`;
  invocation.answer(ledger, [`${outcome} "valija ledger compare ${peer.id}" waits for the result.`]);

  return EXIT.ok;
}

export async function approveHealing(invocation: Invocation): Promise<number> {
  const { valija, peer, params } = await subjectOf(invocation);
  const ledger = await valija.call(invocation.has('undo') ? 'withdrawHealingApproval' : 'approveHealing', { params });

  invocation.answer(ledger, [
    ledger.approvedUntil === null
      ? `${nameOf(peer)} is no longer given old documents.`
      : `${nameOf(peer)} is given lost documents of any age until ${ledger.approvedUntil}. --undo withdraws that.`,
  ]);

  return EXIT.ok;
}

export async function dismissDifferences(invocation: Invocation): Promise<number> {
  const { valija, peer, params } = await subjectOf(invocation);
  const ledger = await valija.call(invocation.has('undo') ? 'undismissDifferences' : 'dismissDifferences', { params });

  invocation.answer(ledger, [
    ledger.alarms.length > 0
      ? `The ledger with ${nameOf(peer)} has an alarm, which cannot be dismissed. See "valija ledger ${peer.id}".`
      : `The ledger with ${nameOf(peer)} needs ${ledger.needsAttention ? '' : 'no '}attention.`,
  ]);

  return ledger.alarms.length > 0 && !invocation.has('undo') ? EXIT.failed : EXIT.ok;
}

async function subjectOf(invocation: Invocation): Promise<Subject> {
  const valija = await tenantClient(invocation);
  const company = await companyOf(valija, invocation);
  const peer = await findPeer(valija, company, invocation.operand);

  return { valija, peer, params: { id: company.id, peerId: peer.id } };
}
