import { describe, expect, test } from 'vitest';
import { readCode, writeCode } from '../../../src/peers/pairing/invitation-code.js';
import { Api } from '../../support/api.js';
import { Company } from '../../support/deployment.js';
import { becomes, expectProblem, gateway, sharedGateway } from '../../support/fixtures.js';
import { facturae } from '../../support/invoices.js';
import {
  ANA,
  attemptJoin,
  BRUNO,
  CARLA,
  invite,
  move,
  pairByCode,
  pathOf,
  peerBecomes,
  peersOf,
} from '../../support/pairing.js';
import { eventsOfType } from '../../support/restoring.js';

const here = await sharedGateway({}, { advertised: true, timings: { answerMs: 60_000 } });
const there = await sharedGateway({}, { advertised: true, timings: { answerMs: 60_000 } });

const TO_BRUNO = facturae();
const TO_ANA = facturae({ seller: BRUNO.name, sellerTaxId: BRUNO.taxId, buyer: ANA.name, buyerTaxId: ANA.taxId });

const both = async () => [await here.company(ANA), await there.company(BRUNO)];
const codesOf = ({ invoices }) => invoices[0].warnings.map(({ code }) => code);
const addMailPeer = (company, fields) => company.api.post(`${pathOf(company)}/peers`, { channel: 'email', ...fields });
const accepted = ({ api }) => api.all('/v1/accepted-invitations');

async function limitedTo({ api, id, deviceId }) {
  const { apiKey } = await api.post('/v1/api-keys', { name: 'limited', companyId: id });

  return new Company(new Api(api.url, apiKey), id, deviceId);
}

describe('a code', () => {
  test('pairs both sides, and invoices then go both ways, with a warning until the tax id is confirmed', async () => {
    const [ana, bruno] = await both();
    const invitation = await invite(ana);

    expect(await bruno.api.post(`${pathOf(bruno)}/invitations/preview`, { code: invitation.code })).toMatchObject({
      ...{ ...ANA, deviceId: ana.deviceId, addresses: [here.main.address] },
      ...{ expired: false, peer: null, taxIdHolder: null },
    });
    expect(await attemptJoin(bruno, invitation)).toMatchObject({
      status: 201,
      json: { ...ANA, taxIdClaimed: true, addresses: [here.main.address, 'dynamic'], awaitsInviter: false },
    });
    const peer = await peerBecomes(ana, bruno, {
      ...BRUNO,
      taxIdClaimed: true,
      addresses: [there.main.address, 'dynamic'],
    });

    const sent = await ana.api.send(TO_BRUNO);
    expect(codesOf(sent)).toEqual(['recipient_unverified']);
    expect(codesOf(await becomes(ana, sent, 'delivered'))).toEqual(['recipient_unverified']);
    expectProblem(await ana.api.attemptSend('a note', { to: peer.id, strict: true }), 422, 'has_warnings', BRUNO.taxId);

    await becomes(bruno, await bruno.api.send(TO_ANA), 'delivered');
    const [received] = await ana.received();
    const doubt = { code: 'seller_unverified', facts: { cause: 'claimed_tax_id' } };
    await becomes(ana, received, { invoices: [{ warnings: [doubt] }] });

    expect(await ana.api.patch(peer.path, { taxId: BRUNO.taxId })).toMatchObject({ taxIdClaimed: false });
    await becomes(ana, received, { invoices: [{ warnings: [] }] });
    expect((await ana.api.send(facturae({ number: '2' }), { dryRun: true })).warnings).toEqual([]);

    expect(await ana.api.get(`/v1/invitations/${invitation.id}`)).toMatchObject({ state: 'used', peerId: peer.id });
    expect(await eventsOfType(ana, 'peer.paired')).toMatchObject([{ id: peer.id, invitationId: invitation.id }]);
    expect(await eventsOfType(bruno, 'peer.paired')).toMatchObject([{ deviceId: ana.deviceId, cause: 'invitation' }]);
    expect(await ana.api.all('/v1/audit-log')).toContainEqual(
      expect.objectContaining({ action: 'useInvitation', actor: { type: 'peer', id: null, name: bruno.deviceId } }),
    );
    expect(JSON.stringify(await bruno.api.all('/v1/audit-log'))).not.toContain(invitation.code);
    expect([await ana.api.all('/v1/pending-peers'), await accepted(bruno)]).toEqual([[], []]);
  });

  test('lets in one of several holders, who can repeat it until its peer is deleted', async () => {
    const ana = await here.company(ANA);
    const holders = [await there.company(BRUNO), await there.company(CARLA), await here.company()];
    const invitation = await invite(ana);

    const answers = await Promise.all(holders.map((holder) => attemptJoin(holder, invitation)));
    const winner = holders[answers.findIndex(({ status }) => status === 201)];
    expect(answers.map(({ json }) => json.code ?? 'paired').sort()).toEqual([
      'invitation_used',
      'invitation_used',
      'paired',
    ]);
    for (const holder of holders) expect(await peersOf(holder)).toHaveLength(holder === winner ? 1 : 0);

    expect(await attemptJoin(winner, invitation)).toMatchObject({ status: 200, json: { deviceId: ana.deviceId } });
    await expect.poll(() => accepted(winner)).toEqual([]);
    expect(await eventsOfType(ana, 'peer.paired')).toHaveLength(1);
    expectProblem(await ana.api.attempt('DELETE', `/v1/invitations/${invitation.id}`), 410, 'invitation_used');

    const { path } = await peerBecomes(winner, ana);
    await winner.api.delete(path);
    await ana.api.delete((await peerBecomes(ana, winner)).path);
    expectProblem(await attemptJoin(winner, invitation), 410, 'invitation_used');
    expect([await peersOf(ana), await peersOf(winner)]).toEqual([[], []]);
  });

  test('survives a double click', async () => {
    const [ana, bruno] = await both();
    const invitation = await invite(ana);

    const answers = await Promise.all([attemptJoin(bruno, invitation), attemptJoin(bruno, invitation)]);

    expect(answers.map(({ status }) => status).sort()).toEqual([200, 201]);
    await peerBecomes(bruno, ana, { awaitsInviter: false, connected: true });
    expect([(await peersOf(ana)).length, (await peersOf(bruno)).length]).toEqual([1, 1]);
  });

  test("that is revoked, expired, unknown or the company's own says so, and leaves nothing behind", async () => {
    const [ana, bruno] = await both();
    const [revoked, expired, open] = [await invite(ana), await invite(ana), await invite(ana, { days: 1 })];
    const changed = (facts) => ({ code: writeCode({ ...readCode(open.code), ...facts }) });

    expect(await ana.api.delete(`/v1/invitations/${revoked.id}`)).toMatchObject({ state: 'revoked' });
    await here.sql(`update invitations set expires_at = now() where id = '${expired.id}'`);

    expectProblem(await attemptJoin(bruno, revoked), 410, 'invitation_revoked');
    expectProblem(await attemptJoin(bruno, expired), 410, 'invitation_expired');
    expectProblem(await attemptJoin(bruno, changed({ expiresAt: new Date(1000) })), 410, 'invitation_expired');
    expectProblem(await attemptJoin(bruno, changed({ secret: Buffer.alloc(16) })), 422, 'invitation_unknown');
    expectProblem(await attemptJoin(ana, open), 422, 'invalid_invitation', 'own code');

    // The secret of one company's code opens no other company.
    const other = await here.company(CARLA);
    expectProblem(await attemptJoin(bruno, changed({ deviceId: other.deviceId })), 422, 'invitation_unknown');

    for (const company of [ana, bruno, other]) {
      expect([await peersOf(company), await company.api.all('/v1/pending-peers'), await accepted(company)]).toEqual([
        [],
        [],
        [],
      ]);
    }
    expect((await ana.api.all(`${pathOf(ana)}/invitations`)).map(({ state }) => state)).toEqual([
      'open',
      'expired',
      'revoked',
    ]);
    expect(await ana.api.all(`${pathOf(ana)}/invitations?state=open`)).toMatchObject([{ id: open.id }]);
  });

  test('waits for an inviter that is offline, across a restart, and then delivers what was sent meanwhile', async () => {
    const [ana, bruno] = await both();
    const invitation = await invite(ana);
    await here.main.stop();

    expect(await attemptJoin(bruno, invitation)).toMatchObject({ status: 201, json: { awaitsInviter: true } });
    const sent = await bruno.api.send(TO_ANA);
    expect(await accepted(bruno)).toMatchObject([{ state: 'waiting', name: ANA.name }]);

    await there.main.stop();
    await there.main.start();
    await here.main.start();

    await becomes(bruno, sent, 'delivered');
    await peerBecomes(bruno, ana, { awaitsInviter: false });
    await peerBecomes(ana, bruno, BRUNO);
  });

  test('that waits can be given up, which leaves the peer as it was', async () => {
    const [ana, bruno] = await both();
    const mailed = await addMailPeer(bruno, { email: 'a@example.com', taxId: ANA.taxId });
    const { code } = await invite(ana, { addresses: ['dynamic'] });
    const wrapped = { code: code.replace(/.{60}/g, '$&\r\n') };
    const giveUp = ({ id }) => bruno.api.attempt('POST', `${pathOf(bruno)}/peers/${id}/give-up-invitation`);

    const { json: replacing } = await attemptJoin(bruno, wrapped, { replacesPeerId: mailed.id });
    expect(await bruno.api.all(`${pathOf(bruno)}/peers?channel=email`)).toEqual([]);
    expect((await giveUp(replacing)).status).toBe(204);
    expectProblem(await giveUp(replacing), 404, 'not_found');

    await giveUp((await attemptJoin(bruno, wrapped)).json);
    expect(await peersOf(bruno)).toMatchObject([{ id: mailed.id, channel: 'email', awaitsInviter: false }]);
    expect(await accepted(bruno)).toEqual([]);
  });

  test('that is refused later removes its peer, fails what waited, and is reported until it is dismissed', async () => {
    const [ana, bruno] = await both();
    const invitation = await invite(ana);
    await ana.api.delete(`/v1/invitations/${invitation.id}`);
    await here.main.stop();

    await attemptJoin(bruno, invitation);
    const sent = await bruno.api.send(TO_ANA);
    await here.main.start();

    await expect.poll(() => accepted(bruno)).toMatchObject([{ refusal: 'invitation_revoked', peerId: null }]);
    await becomes(bruno, sent, { status: 'failed', lastError: { code: 'peer_removed' } });
    expect([await peersOf(ana), await peersOf(bruno), await ana.received()]).toEqual([[], [], []]);
    expect(await eventsOfType(bruno, 'peer.unpaired')).toMatchObject([{ cause: 'invitation_revoked' }]);
    expect(await bruno.api.get('/v1/overview')).toMatchObject({ refusedInvitations: 1 });

    await bruno.api.delete(`/v1/accepted-invitations/${(await accepted(bruno))[0].id}`);
    expect(await bruno.api.get('/v1/overview')).toMatchObject({ refusedInvitations: 0 });
  });

  test('fills the blanks of peers that were added by hand, and is used up by that', async () => {
    const [ana, bruno] = await both();
    await ana.trust(bruno, { name: 'My name for Bruno' });
    await bruno.trust(ana);
    const invitation = await invite(ana, { expectedTaxId: BRUNO.taxId });

    expect((await attemptJoin(bruno, invitation)).status).toBe(200);

    await peerBecomes(ana, bruno, { name: 'My name for Bruno', taxId: BRUNO.taxId, taxIdClaimed: false });
    await peerBecomes(bruno, ana, { ...ANA, taxIdClaimed: true, awaitsInviter: false });
    expect(await ana.api.get(`/v1/invitations/${invitation.id}`)).toMatchObject({ state: 'used' });
  });

  test('that is forged for a known peer changes neither its name nor its tax id', async () => {
    const [ana, bruno] = await both();
    await ana.trust(bruno);
    await bruno.trust(ana, { addresses: [here.main.address] });
    const forged = writeCode({ ...readCode((await invite(ana)).code), ...CARLA, secret: Buffer.alloc(16) });

    expectProblem(await attemptJoin(bruno, { code: forged }), 422, 'invitation_unknown');
    expect(await peersOf(bruno)).toMatchObject([{ name: null, taxId: null, awaitsInviter: false }]);

    const other = await there.company();
    const { id } = await addMailPeer(other, { email: 'a@example.com' });

    expectProblem(await attemptJoin(other, { code: forged }, { replacesPeerId: id }), 422, 'invitation_unknown');
    expect(await peersOf(other)).toMatchObject([{ id, channel: 'email', name: null, taxId: null }]);
  });

  test('is not made without an address, and guessing one is throttled', async () => {
    const site = await gateway();
    const [ana, bruno] = [await site.company(ANA), await there.company(BRUNO)];

    expectProblem(
      await ana.api.attempt('POST', `${pathOf(ana)}/invitations`, {}),
      409,
      'no_address',
      'VALIJA_ADVERTISE',
    );
    expect(await ana.api.all(`${pathOf(ana)}/invitations`)).toEqual([]);
    await pairByCode(ana, await site.company(CARLA), { addresses: ['dynamic'] });

    const invitation = await invite(ana, { addresses: [site.main.address] });
    const guess = (fill) => ({ code: writeCode({ ...readCode(invitation.code), secret: Buffer.alloc(16, fill) }) });
    const answers = [];
    while (answers.length < 50 && answers.at(-1)?.status !== 201)
      answers.push(await attemptJoin(bruno, guess(answers.length)));

    expect(answers.slice(0, 10).map(({ json }) => json.code)).toEqual(Array(10).fill('invitation_unknown'));
    expect(answers.at(-1).json).toMatchObject({ awaitsInviter: true, lastError: { code: 'peer_unavailable' } });
  });
});

describe('a tax id', () => {
  test('that the invitation expects is confirmed, and a company with another cannot use the code', async () => {
    const [ana, bruno] = await both();
    const carla = await there.company(CARLA);
    const [first, second] = [
      await invite(ana, { expectedTaxId: 'es-a00000026' }),
      await invite(ana, { expectedTaxId: 'X1' }),
    ];

    expectProblem(await attemptJoin(carla, first), 422, 'invitation_for_other');
    expect(await ana.api.get(`/v1/invitations/${first.id}`)).toMatchObject({ state: 'open', wrongTaxId: CARLA.taxId });
    expect((await attemptJoin(bruno, first, { confirmTaxId: true })).json).toMatchObject({ taxIdClaimed: false });
    expect(codesOf(await ana.api.send(TO_BRUNO))).toEqual([]);

    const codes = [];
    for (let tries = 0; tries < 6; tries++) codes.push((await attemptJoin(carla, second)).json.code);
    expect(codes).toEqual([...Array(5).fill('invitation_for_other'), 'invitation_revoked']);
  });

  test("that is declared never draws another peer's invoices, now or later", async () => {
    const [ana, bruno] = await both();
    const [first, second] = [
      await there.company({ ...BRUNO, name: 'First' }),
      await there.company({ ...BRUNO, name: 'Second' }),
    ];
    const recipient = async () => (await ana.api.send(TO_BRUNO, { dryRun: true })).recipient.name;

    await pairByCode(ana, first);
    const { invitersPeer } = await pairByCode(ana, second);
    expect(invitersPeer).toMatchObject({ taxId: null, declaredTaxId: BRUNO.taxId, taxIdHolder: { name: 'First' } });
    expect(await recipient()).toBe('First');

    await ana.trust(bruno, BRUNO);
    expect(await recipient()).toBe(BRUNO.name);
    await peerBecomes(ana, first, { taxIdClaimed: true, taxIdHolder: { name: BRUNO.name } });

    await second.api.patch(pathOf(second), CARLA);
    await peerBecomes(ana, second, {
      name: 'Second',
      taxId: null,
      declaredName: CARLA.name,
      declaredTaxId: CARLA.taxId,
    });
  });

  test('stays with a mail peer that each side replaces, which is a mail peer again after a refusal', async () => {
    const [ana, bruno] = await both();
    const mailedBruno = await addMailPeer(ana, { email: 'b@example.com', name: 'Bruno by mail', taxId: BRUNO.taxId });
    const mailedAna = await addMailPeer(bruno, { email: 'a@example.com', taxId: ANA.taxId });
    const waiting = await ana.api.send(TO_BRUNO);
    const [revoked, invitation] = [await invite(ana), await invite(ana, { replacesPeerId: mailedBruno.id })];
    await ana.api.delete(`/v1/invitations/${revoked.id}`);

    expectProblem(await attemptJoin(bruno, revoked, { replacesPeerId: mailedAna.id }), 410, 'invitation_revoked');
    expect(await peersOf(bruno)).toMatchObject([
      { id: mailedAna.id, channel: 'email', deviceId: '', taxId: ANA.taxId },
    ]);
    expectProblem(await attemptJoin(await there.company(CARLA), invitation), 422, 'invitation_for_other');

    await attemptJoin(bruno, invitation, { replacesPeerId: mailedAna.id });
    await becomes(ana, waiting, { status: 'delivered', channel: 'zcatp2p' });
    expect([...(await peersOf(ana)), ...(await peersOf(bruno))]).toMatchObject([
      { id: mailedBruno.id, channel: 'zcatp2p', name: 'Bruno by mail', taxIdClaimed: false },
      { id: mailedAna.id, channel: 'zcatp2p', name: ANA.name, taxIdClaimed: false },
    ]);
  });
});

test("a firm's companies are found and paired in one step, within the caller's reach", async () => {
  const ana = await here.company(ANA);
  const bruno = await here.company(BRUNO, ana.api);
  const [limited, stranger] = [await limitedTo(ana), await here.company(BRUNO)];
  const find = async ({ api }) => (await api.get(`${pathOf(ana)}/lookup?taxId=ES${BRUNO.taxId}`)).data;
  const pairWith = ({ api }, { id }) => api.attempt('POST', `${pathOf(ana)}/pairings`, { companyId: id });

  expectProblem(await ana.api.attemptSend(TO_BRUNO, { from: ana.id }), 422, 'unknown_recipient', '/lookup');
  expect([await find(ana), await find(limited)]).toMatchObject([[{ companyId: bruno.id, peerId: null }], []]);
  expectProblem(await pairWith(limited, bruno), 404, 'not_found');
  expectProblem(await pairWith(ana, stranger), 404, 'not_found');
  expectProblem(await pairWith(ana, ana), 422, 'invalid_request');

  expect([(await pairWith(ana, bruno)).status, (await pairWith(ana, bruno)).status]).toEqual([201, 200]);
  const sent = [await ana.api.send(TO_BRUNO, { from: ana.id }), await ana.api.send(TO_ANA, { from: bruno.id })];
  for (const document of sent) expect(codesOf(await becomes(ana, document, 'delivered'))).toEqual([]);
  expect(await ana.api.all('/v1/pending-peers')).toEqual([]);
});

test("two of a firm's companies that have mailed each other are paired in place of both mail peers", async () => {
  const ana = await here.company(ANA);
  const bruno = await here.company(BRUNO, ana.api);
  const ours = await addMailPeer(ana, { email: 'b@example.com', taxId: BRUNO.taxId });
  const theirs = await addMailPeer(bruno, { email: 'a@example.com', taxId: ANA.taxId });
  const body = { companyId: bruno.id, replacesPeerId: ours.id, othersReplacesPeerId: theirs.id };

  for (const _ of ['first', 'repeated'])
    expect(await ana.api.post(`${pathOf(ana)}/pairings`, body)).toMatchObject({ id: ours.id, othersPeerId: theirs.id });
  expect(await peersOf(bruno)).toMatchObject([{ channel: 'zcatp2p', deviceId: ana.deviceId }]);
  expectProblem(
    await ana.api.attempt('GET', `${pathOf(ana)}/lookup?contentType=pdf`),
    422,
    'invalid_request',
    'such as application/xml',
  );
});

test('pending peers show what they declare, and are accepted or ignored in bulk', async () => {
  const ana = await here.company(ANA);
  const sibling = await here.company({}, ana.api);
  const callers = [await there.company(BRUNO), await there.company(CARLA), await there.company()];
  for (const [index, caller] of callers.entries())
    await caller.trust(index < 2 ? ana : sibling, { addresses: [here.main.address] });

  await expect.poll(() => ana.api.all('/v1/pending-peers')).toHaveLength(3);
  const pending = await ana.api.all('/v1/pending-peers');
  const [bruno, carla, unseen] = callers.map((caller) => pending.find(({ deviceId }) => deviceId === caller.deviceId));
  const { api } = await limitedTo(ana);
  const decide = async (decision, ...rows) =>
    (await api.post('/v1/pending-peers/decisions', { decision, ids: rows.map(({ id }) => id) })).data;

  expect(bruno).toMatchObject({ declaredName: BRUNO.name, declaredTaxId: BRUNO.taxId });
  expect(await decide('accept', unseen, bruno)).toMatchObject([
    { error: { code: 'not_found' } },
    { outcome: 'accepted' },
  ]);
  expect(await decide('ignore', carla, bruno)).toMatchObject([{ outcome: 'ignored' }, { outcome: 'failed' }]);
  expect(await peersOf(ana)).toMatchObject([{ ...BRUNO, taxIdClaimed: true }]);
  expect(await ana.api.all('/v1/pending-peers')).toMatchObject([{ id: unseen.id }]);
});

test('a company that has moved tells its peers where it is, and keeps its claims', async () => {
  const [ana, bruno] = await both();
  const carla = await there.company(CARLA);
  await pairByCode(ana, bruno);
  await ana.trust(carla, { addresses: [there.main.address] });
  await carla.trust(ana, { addresses: [here.main.address] });
  await peerBecomes(bruno, ana, { declaredAddresses: [here.main.address] });
  await invite(ana);

  const site = await gateway({}, { advertised: true });
  const { moved, file } = await move(ana, here, site);
  const { api } = moved;

  expect(file.staysBehind).toMatchObject({ invitations: 1 });
  await peerBecomes(moved, bruno, { taxId: BRUNO.taxId, taxIdClaimed: true });
  await peerBecomes(bruno, ana, { addresses: [site.main.address, 'dynamic'] });
  await peerBecomes(carla, ana, { addresses: [here.main.address], declaredAddresses: [site.main.address] });

  // From here on only Carla can dial, and what she was given by hand leads nowhere.
  await api.patch((await peerBecomes(moved, carla)).path, { paused: true });
  await site.sql(`update peers set addresses = '{dynamic}', declared_addresses = '{}'`);
  await api.patch((await peerBecomes(moved, carla)).path, { paused: false });
  await becomes(carla, await carla.send(ana, 'found again'), 'delivered');
});
