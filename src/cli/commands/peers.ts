import { LANGUAGES, PEER_CHANNELS } from '../../base/channels.js';
import type { Company, Input, Peer, Valija } from '../../client/index.js';
import { isDeviceId } from '../../p2p/identity/device-id.js';
import { choose, collect, companyOf, findPeer } from '../choose.js';
import { tenantClient } from '../connection.js';
import { testMark, troubleOf } from '../document-words.js';
import { EXIT } from '../exit-codes.js';
import type { Invocation } from '../invocation.js';
import { matching } from '../matching.js';
import { stepLines } from '../step-lines.js';
import { facts, table } from '../terminal.js';
import { as2FieldsOf, as2PeerLines } from './as2/peer-flags.js';
import { AS2_TEST_CAVEAT, as2RefusalLines } from './as2/peer-trouble.js';
import { pairOwnCompany } from './pairing/own-companies.js';
import { pendingLines } from './pairing/pending.js';
import { claimToConfirm, trustFieldsOf } from './pairing/trust-flags.js';
import { CLAIMS_ADVICE, taxIdOf, trustOf } from './pairing/words.js';

const NO_PEERS =
  'No peers. "valija invite" makes a code for one, "valija peers add" adds one by its address, and "valija test-partner" one to practise with.';

/** Two companies of one tenant know all of these about each other. */
const NOT_FOR_OWN_COMPANIES = ['name', 'tax-id', 'address', 'email', 'language'];

export async function listPeers(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);
  const { id } = await companyOf(valija, invocation);

  const data = await collect(valija.iterate('listPeers', { params: { id } }));
  const pending = await collect(valija.iterate('listPendingPeers', { query: { companyId: id } }));

  const rows = data.map((peer) => [
    peer.test ? (peer.name ?? '') + testMark(peer) : peer.name,
    taxIdOf(peer),
    peer.channel,
    addressOf(peer),
    stateOf(peer),
    trustOf(peer),
  ]);

  invocation.answer({ data, pending }, [
    ...table(['NAME', 'TAX ID', 'CHANNEL', 'ADDRESS', 'STATE', ''], rows, NO_PEERS),
    ...(data.some(({ taxIdClaimed }) => taxIdClaimed) ? ['', CLAIMS_ADVICE] : []),
    ...data.flatMap(as2RefusalLines),
    ...(pending.length === 0 ? [] : ['', ...pendingLines(pending)]),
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
  const own = as2 || isMail || isDeviceId(operand) ? undefined : await ownCompanyNamed(valija, operand);

  if (own) {
    const needless = NOT_FOR_OWN_COMPANIES.find((flag) => invocation.has(flag));
    if (needless) throw invocation.mistake(`${own.name} is one of your companies, so it takes no --${needless}.`);

    return pairOwnCompany(valija, invocation, company, own.id);
  }

  if (invocation.has('replace'))
    throw invocation.mistake(
      '--replace is for a company of yours. For any other, use "valija peers change --device-id".',
    );

  const peer = await valija.call('createPeer', { params: { id: company.id }, body });

  invocation.answer(peer, [`Added ${peer.id}. ${adviceOn(peer, company)}`, ...as2PeerLines(peer)]);

  return EXIT.ok;
}

/** Undefined if the text names none. It is then taken for a mistyped Device ID, which the gateway explains. */
async function ownCompanyNamed(valija: Valija, text: string): Promise<Company | undefined> {
  const named = matching(await collect(valija.iterate('listCompanies')), text);

  return named.length === 0 ? undefined : choose('company', named, text, 'the company');
}

export async function changePeer(invocation: Invocation): Promise<number> {
  const deviceId = invocation.text('device-id');
  const as2 = await as2FieldsOf(invocation);
  const implied = deviceId === undefined ? (as2?.id === undefined ? undefined : 'as2') : 'zcatp2p';
  const channel = invocation.choice('channel', [...PEER_CHANNELS]) ?? implied;
  const body = { ...fieldsOf(invocation), ...trustFieldsOf(invocation), channel, deviceId, as2 };
  const confirms = invocation.has('confirm-tax-id');
  if (!confirms && Object.values<unknown>(body).every((value) => value === undefined))
    throw invocation.mistake('Say what to change.');

  const valija = await tenantClient(invocation);
  const company = await companyOf(valija, invocation);
  const before = await findPeer(valija, company, invocation.operand);
  if (confirms) body.taxId ??= claimToConfirm(before);

  const stopsIntroducing = body.introducer === false && body.skipIntroductionRemovals !== true;
  const leaving = stopsIntroducing ? await introducedPeerLines(valija, before) : [];
  const peer = await valija.call('changePeer', { params: { id: company.id, peerId: before.id }, body });

  invocation.answer(peer, [
    `Changed ${peer.id}.`,
    ...(before.taxIdClaimed && !peer.taxIdClaimed ? [`Its tax id, ${peer.taxId ?? ''}, is now confirmed.`] : []),
    ...leaving,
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
  const leaving = await introducedPeerLines(valija, peer);

  await valija.call('deletePeer', { params: { id: company.id, peerId: peer.id } });
  invocation.answer({ id: peer.id }, [`Removed ${peer.name ?? addressOf(peer)}.`, ...leaving]);

  return EXIT.ok;
}

/** Call it before the change that ends the peer's time as an introducer. */
async function introducedPeerLines(valija: Valija, { id, companyId, introducer }: Peer): Promise<string[]> {
  if (!introducer) return [];

  const { introducedPeers } = await valija.call('previewPeerRemoval', { params: { id: companyId, peerId: id } });

  return introducedPeers === 0 ? [] : [`Peers that it had introduced, and that were removed: ${introducedPeers}.`];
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

function stateOf(peer: Peer): string {
  const { channel, paused, connected, transport, lastError, awaitsInviter } = peer;

  if (paused) return 'paused';
  if (awaitsInviter) return `awaits its inviter${lastError ? `: ${lastError.message}` : ''}`;

  // Only zcatp2p keeps a connection open.
  if (channel !== 'zcatp2p') return lastError?.message ?? 'active';

  return connected ? `connected (${transport ?? ''})` : (troubleOf(peer) ?? 'not connected');
}
