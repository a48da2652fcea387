import { LIMITS } from '../../../base/limits.js';
import type { Answer, Schemas, Valija } from '../../../client/index.js';
import { collect, companyOf } from '../../choose.js';
import { tenantClient } from '../../connection.js';
import { CommandError, EXIT } from '../../exit-codes.js';
import type { Invocation } from '../../invocation.js';
import { matching } from '../../matching.js';
import { columns } from '../../terminal.js';
import { CLAIMS_ADVICE } from './words.js';

type PendingPeer = Schemas['PendingPeer'];

export function pendingLines(pending: PendingPeer[]): string[] {
  return [
    'These have called. Check a Device ID with its owner, then use "valija peers accept" or "valija peers ignore":',
    ...callerTable(pending),
  ];
}

function callerTable(callers: PendingPeer[]): string[] {
  return columns([
    ['DEVICE ID', 'NAME (UNVERIFIED)', 'TAX ID (UNVERIFIED)', 'LAST SEEN'],
    ...callers.map((each) => [each.deviceId, each.declaredName, each.declaredTaxId, each.lastSeenAt]),
  ]);
}

export async function listPending(invocation: Invocation): Promise<number> {
  const ignored = invocation.has('ignored');
  const data = await callersOf(await tenantClient(invocation), invocation, ignored);
  const none = ignored ? 'No caller is ignored.' : 'No caller waits.';

  invocation.answer({ data }, data.length === 0 ? [none] : (ignored ? callerTable : pendingLines)(data));

  return EXIT.ok;
}

export function acceptPending(invocation: Invocation): Promise<number> {
  return decide(invocation, 'accept');
}

export function ignorePending(invocation: Invocation): Promise<number> {
  return invocation.has('undo') ? stopIgnoring(invocation) : decide(invocation, 'ignore');
}

async function decide(invocation: Invocation, decision: 'accept' | 'ignore'): Promise<number> {
  const valija = await tenantClient(invocation);
  const callers = await namedCallers(valija, invocation, false);
  const data: Answer<'decideOnPendingPeers'>['data'] = [];

  for (let start = 0; start < callers.length; start += LIMITS.decidedPendingPeers) {
    const ids = callers.slice(start, start + LIMITS.decidedPendingPeers).map(({ id }) => id);

    data.push(...(await valija.call('decideOnPendingPeers', { body: { ids, decision } })).data);
  }

  const rows = callers.map(({ deviceId, declaredName }, index) => {
    const { outcome, error } = data[index] ?? {};

    return [deviceId, declaredName, error ? `failed. ${error.message}` : outcome];
  });
  const hasClaims = callers.some(
    (caller, index) => caller.declaredTaxId !== null && data[index]?.outcome === 'accepted',
  );

  invocation.answer({ data }, [...columns(rows), ...(hasClaims ? ['', CLAIMS_ADVICE] : [])]);

  return data.some(({ outcome }) => outcome === 'failed') ? EXIT.failed : EXIT.ok;
}

async function stopIgnoring(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);
  const callers = await namedCallers(valija, invocation, true);

  for (const { id } of callers) await valija.call('deletePendingPeer', { params: { id } });

  invocation.answer(
    { data: callers.map(({ id }) => ({ id })) },
    callers.map(({ deviceId }) => `${deviceId} is no longer ignored.`),
  );

  return EXIT.ok;
}

async function callersOf(valija: Valija, invocation: Invocation, ignored: boolean): Promise<PendingPeer[]> {
  const { id: companyId } = await companyOf(valija, invocation);

  return collect(valija.iterate('listPendingPeers', { query: { companyId, ignored } }));
}

/** A caller is named by its Device ID or its id, and never by what it declares, which any stranger can imitate. */
async function namedCallers(valija: Valija, invocation: Invocation, ignored: boolean): Promise<PendingPeer[]> {
  const callers = (await callersOf(valija, invocation, ignored)).map((caller) => ({ ...caller, name: null }));
  const list = `valija peers pending${ignored ? ' --ignored' : ''}`;

  const named = invocation.operands.map((text) => {
    const [caller] = matching(callers, text);
    if (caller) return caller;

    throw new CommandError(`"${text}" is no Device ID that "${list}" lists, so nothing was changed.`, 'failed');
  });

  return [...new Set(named)];
}
