import { LANGUAGES, PEER_CHANNELS } from '../../base/channels.js';
import type { Company, Input, Peer } from '../../client/index.js';
import { collect, companyOf, findPeer } from '../choose.js';
import { tenantClient } from '../connection.js';
import { EXIT } from '../exit-codes.js';
import type { Invocation } from '../invocation.js';
import { stepLines } from '../step-lines.js';
import { columns, facts, table } from '../terminal.js';
import { as2FieldsOf, as2PeerLines } from './as2/peer-flags.js';
import { AS2_TEST_CAVEAT, as2RefusalLines } from './as2/peer-trouble.js';

export async function listPeers(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);
  const { id } = await companyOf(valija, invocation);

  const data = await collect(valija.iterate('listPeers', { params: { id } }));
  const pending = await collect(valija.iterate('listPendingPeers', { query: { companyId: id } }));

  const rows = data.map((peer) => [peer.name, peer.taxId, peer.channel, addressOf(peer), stateOf(peer)]);
  const callers = pending.map(({ deviceId, declaredName }) => [deviceId, `calls itself "${declaredName ?? ''}"`]);
  const advice = 'These have called. Check a Device ID with its owner, then use "valija peers add":';

  invocation.answer({ data, pending }, [
    ...table(['NAME', 'TAX ID', 'CHANNEL', 'ADDRESS', 'STATE'], rows, 'No peers. "valija peers add" trusts one.'),
    ...data.flatMap(as2RefusalLines),
    ...(callers.length === 0 ? [] : ['', advice, ...columns(callers)]),
  ]);

  return EXIT.ok;
}

export async function addPeer(invocation: Invocation): Promise<number> {
  const { operand } = invocation;
  const as2 = await as2FieldsOf(invocation);
  const isMail = !as2 && operand.includes('@');
  if (isMail && invocation.has('email')) throw invocation.mistake('The e-mail address is given twice.');

  const address = as2
    ? ({ channel: 'as2', as2: { ...as2, id: operand } } as const)
    : isMail
      ? ({ channel: 'email', email: operand } as const)
      : { deviceId: operand };
  const body = { ...fieldsOf(invocation), ...address };

  const valija = await tenantClient(invocation);
  const company = await companyOf(valija, invocation);
  const peer = await valija.call('createPeer', { params: { id: company.id }, body });

  invocation.answer(peer, [`Added ${peer.id}. ${adviceOn(peer, company)}`, ...as2PeerLines(peer)]);

  return EXIT.ok;
}

export async function changePeer(invocation: Invocation): Promise<number> {
  const deviceId = invocation.text('device-id');
  const as2 = await as2FieldsOf(invocation);
  const implied = deviceId === undefined ? (as2?.id === undefined ? undefined : 'as2') : 'zcatp2p';
  const channel = invocation.choice('channel', [...PEER_CHANNELS]) ?? implied;
  const body = { ...fieldsOf(invocation), channel, deviceId, as2 };
  if (Object.values<unknown>(body).every((value) => value === undefined))
    throw invocation.mistake('Say what to change.');

  const valija = await tenantClient(invocation);
  const company = await companyOf(valija, invocation);
  const before = await findPeer(valija, company, invocation.operand);
  const peer = await valija.call('changePeer', { params: { id: company.id, peerId: before.id }, body });

  invocation.answer(peer, [
    `Changed ${peer.id}.`,
    ...(addressOf(peer) === addressOf(before) ? [] : [adviceOn(peer, company)]),
    ...(as2 ? as2PeerLines(peer) : []),
  ]);

  return EXIT.ok;
}

function fieldsOf(invocation: Invocation): Input<'createPeer'>['body'] {
  return {
    name: invocation.text('name'),
    taxId: invocation.text('tax-id'),
    email: invocation.text('email'),
    language: invocation.choice('language', [...LANGUAGES]),
    addresses: invocation.has('address') ? invocation.texts('address') : undefined,
  };
}

function adviceOn(peer: Peer, company: Company): string {
  if (peer.as2) return `Its documents go over AS2 to ${peer.as2.url}. Give it the sheet that "valija as2" prints.`;

  return peer.channel === 'zcatp2p'
    ? `Its owner must add your Device ID too: ${company.deviceId}`
    : `Its documents go by ${peer.channel} to ${addressOf(peer)}.`;
}

function addressOf({ channel, deviceId, email, as2 }: Peer): string {
  return { zcatp2p: deviceId, email, as2: as2?.id }[channel] ?? '';
}

export async function testPeer(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);
  const company = await companyOf(valija, invocation);
  const peer = await findPeer(valija, company, invocation.operand);
  const test = await valija.call('testPeer', { params: { id: company.id, peerId: peer.id } });

  invocation.answer(test, [
    peer.name ?? addressOf(peer),
    ...stepLines(test.steps),
    ...(peer.as2 && test.ok ? [AS2_TEST_CAVEAT] : []),
    ...as2RefusalLines(peer),
  ]);

  return test.ok ? EXIT.ok : EXIT.failed;
}

export async function removePeer(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);
  const company = await companyOf(valija, invocation);
  const peer = await findPeer(valija, company, invocation.operand);

  await valija.call('deletePeer', { params: { id: company.id, peerId: peer.id } });
  invocation.answer({ id: peer.id }, [`Removed ${peer.name ?? addressOf(peer)}.`]);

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

function stateOf({ channel, paused, connected, transport, lastError }: Peer): string {
  if (paused) return 'paused';

  // Only zcatp2p keeps a connection open.
  if (channel !== 'zcatp2p') return lastError?.message ?? 'active';

  return connected ? `connected (${transport ?? ''})` : (lastError?.message ?? 'not connected');
}
