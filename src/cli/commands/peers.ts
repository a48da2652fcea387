import type { Peer } from '../../client/index.js';
import { collect, companyOf, findPeer } from '../choose.js';
import { tenantClient } from '../connection.js';
import { EXIT } from '../exit-codes.js';
import type { Invocation } from '../invocation.js';
import { columns, facts, table } from '../terminal.js';

export async function listPeers(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);
  const { id } = await companyOf(valija, invocation);

  const data = await collect(valija.iterate('listPeers', { params: { id } }));
  const pending = await collect(valija.iterate('listPendingPeers', { query: { companyId: id } }));

  const rows = data.map((peer) => [peer.name, peer.taxId, peer.deviceId, stateOf(peer)]);
  const callers = pending.map(({ deviceId, declaredName }) => [deviceId, `calls itself "${declaredName ?? ''}"`]);
  const advice = 'These have called. Check a Device ID with its owner, then use "valija peers add":';

  invocation.answer({ data, pending }, [
    ...table(['NAME', 'TAX ID', 'DEVICE ID', 'STATE'], rows, 'No peers. "valija peers add" trusts one.'),
    ...(callers.length === 0 ? [] : ['', advice, ...columns(callers)]),
  ]);

  return EXIT.ok;
}

export async function addPeer(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);
  const company = await companyOf(valija, invocation);

  const peer = await valija.call('createPeer', {
    params: { id: company.id },
    body: {
      deviceId: invocation.operand,
      name: invocation.text('name'),
      taxId: invocation.text('tax-id'),
      addresses: invocation.has('address') ? invocation.texts('address') : undefined,
    },
  });

  invocation.answer(peer, [`Added ${peer.id}. Its owner must add your Device ID too: ${company.deviceId}`]);

  return EXIT.ok;
}

export async function removePeer(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);
  const company = await companyOf(valija, invocation);
  const peer = await findPeer(valija, company, invocation.operand);

  await valija.call('deletePeer', { params: { id: company.id, peerId: peer.id } });
  invocation.answer({ id: peer.id }, [`Removed ${peer.name ?? peer.deviceId}.`]);

  return EXIT.ok;
}

export async function resendToPeer(invocation: Invocation): Promise<number> {
  const [since, until] = [invocation.time('since'), invocation.time('until')];
  if (since === undefined) throw invocation.mistake('--since is missing.');

  const valija = await tenantClient(invocation);
  const company = await companyOf(valija, invocation);
  const params = { id: company.id, peerId: (await findPeer(valija, company, invocation.operand)).id };
  const counts = await valija.call('resendToPeer', { params, body: { since, until } });

  invocation.answer(
    counts,
    facts({
      'Queued again': counts.resent,
      'Left out: content erased': counts.erased || null,
      'Left out: a plain peer would store them twice': counts.withoutReceipt || null,
    }),
  );

  return EXIT.ok;
}

function stateOf({ paused, connected, transport, lastError }: Peer): string {
  if (paused) return 'paused';

  return connected ? `connected (${transport ?? ''})` : (lastError?.message ?? 'not connected');
}
