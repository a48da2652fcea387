import { describe, expect, test } from 'vitest';
import { generateIdentity } from '../../../src/p2p/identity/certificate.js';
import { formatDeviceId } from '../../../src/p2p/identity/device-id.js';
import { becomes, expectProblem, sharedGateway } from '../../support/fixtures.js';
import { facturae } from '../../support/invoices.js';
import { ANA, BRUNO, CARLA, move, pairByCode, pathOf, peerBecomes, peerFor, peersOf } from '../../support/pairing.js';
import { eventsOfType } from '../../support/restoring.js';

// A new peer is dialled only for a document, so that no second session replaces the one that a question is put in.
const OPTIONS = { advertised: true, timings: { answerMs: 60_000, firstConnectMs: 3_600_000 } };
const here = await sharedGateway({}, OPTIONS);
const there = await sharedGateway({}, OPTIONS);

// A second worker, so that a session is often not in the process that serves the API.
await there.add('worker');

/** Pairs a company with an introducer, which vouches for it this far. It agrees to as much, unless `choices` say otherwise. */
async function enrol(firm, member, listing, choices = {}) {
  const wishes = { introducer: true, visibility: listing, ...choices };
  const { joinersPeer, invitersPeer } = await pairByCode(firm, member, { vouching: listing }, wishes);

  await peerBecomes(firm, member, { declaredVisibility: wishes.visibility, connected: true });
  await peerBecomes(member, firm, { declaredVouching: listing, connected: true });

  return { firmsPeer: invitersPeer.path, membersPeer: joinersPeer.path };
}

async function circle(listing) {
  const firm = await here.company({ name: 'Gestoría' });
  const [ana, bruno] = [await there.company(ANA), await here.company(BRUNO)];

  return { firm, ana, bruno, ofAna: await enrol(firm, ana, listing), ofBruno: await enrol(firm, bruno, listing) };
}

const isGone = (company, other) => expect.poll(() => peerFor(company, other)).toBeUndefined();
const devicesOf = async (company) => (await peersOf(company)).map(({ deviceId }) => deviceId).sort();
const sorted = (...companies) => companies.map(({ deviceId }) => deviceId).sort();
const find = (company, query) => company.api.get(`${pathOf(company)}/lookup?${query}`);

/** Makes the firm's list change, and waits until the member has followed it: so it has acted on all before that too. */
async function followsList(firm, member) {
  const marker = await here.company({ name: 'Marker' });
  const { firmsPeer } = await enrol(firm, marker, 'introduced', { introducer: false });

  await peerBecomes(member, marker);
  await firm.api.delete(firmsPeer);
  await expect.poll(() => here.sql(`select from peers where device_id = '${marker.deviceId}'`)).toEqual([]);
  await isGone(member, marker);
}

describe('an introducer', () => {
  test('pairs the members that agree, and names nobody else to anybody else', async () => {
    const { firm, ana, bruno } = await circle('introduced');
    const [shy, supplier] = [await there.company(CARLA), await there.company()];
    await enrol(firm, shy, 'introduced', { visibility: 'listed' });
    await enrol(firm, supplier, 'none', { visibility: 'introduced' });

    const introduced = { introducedBy: firm.deviceId, introducedByPeer: { name: 'Gestoría' }, taxIdClaimed: true };
    await peerBecomes(ana, bruno, { ...BRUNO, ...introduced, addresses: [here.main.address, 'dynamic'] });
    await becomes(ana, await ana.api.send(facturae()), 'delivered');
    await peerBecomes(bruno, ana, { ...ANA, ...introduced });
    await followsList(firm, ana);

    expect(await devicesOf(ana)).toEqual(sorted(firm, bruno));
    expect(await devicesOf(supplier)).toEqual(sorted(firm));
    await peerBecomes(shy, ana);
    expect(await find(supplier, `taxId=${ANA.taxId}`)).toMatchObject({
      data: [],
      introducers: [{ outcome: 'not_a_member' }],
    });
    expect((await eventsOfType(ana, 'peer.paired')).at(1)).toMatchObject({
      cause: 'introduction',
      deviceId: bruno.deviceId,
    });
  });

  test('withdraws a peer, as the peer can itself, unless removals are skipped or a user has adopted it', async () => {
    const { firm, ana, bruno, ofAna, ofBruno } = await circle('introduced');
    const [skipping, adopting] = [await there.company(), await there.company()];
    const { membersPeer } = await enrol(firm, skipping, 'introduced', { visibility: 'none' });
    await enrol(firm, adopting, 'introduced', { visibility: 'none' });
    await skipping.api.patch(membersPeer, { skipIntroductionRemovals: true });
    await adopting.api.patch((await peerBecomes(adopting, bruno)).path, { introducedBy: null });
    await peerBecomes(skipping, bruno);

    await ana.api.patch((await peerBecomes(ana, bruno)).path, { paused: true });
    const waiting = await ana.api.send(facturae());
    await firm.api.patch(ofBruno.firmsPeer, { vouching: 'none' });

    await isGone(ana, bruno);
    await isGone(bruno, ana);
    await becomes(ana, waiting, { status: 'failed', lastError: { code: 'peer_removed' } });
    await expect.poll(() => eventsOfType(ana, 'peer.unpaired')).toMatchObject([{ name: BRUNO.name }]);

    await ana.api.patch(ofAna.membersPeer, { visibility: 'none' });
    await isGone(adopting, ana);
    await expect
      .poll(() => there.sql(`select from introductions where device_id in ('${sorted(ana, bruno).join("','")}')`))
      .toEqual([]);
    expect(await devicesOf(adopting)).toEqual(sorted(firm, bruno));
    expect(await devicesOf(skipping)).toEqual(sorted(firm, ana, bruno));

    await skipping.api.delete(membersPeer);
    expect(await peersOf(skipping)).toMatchObject([{ introducedBy: null }, { introducedBy: null }]);
  });

  test('overrides no peer that was added by hand, no tax id in use and no ignored device, after a move too', async () => {
    const firm = await here.company();
    const [ana, bruno, carla, rival] = [
      await there.company(ANA),
      await here.company(BRUNO),
      await here.company(CARLA),
      await here.company({ taxId: 'X42' }),
    ];
    await ana.trust(bruno, { name: 'By hand', taxId: 'X42' });
    for (const member of [ana, bruno, carla, rival])
      await enrol(firm, member, 'introduced', { introducer: member === ana });

    await peerBecomes(ana, rival, { taxId: null, declaredTaxId: 'X42', taxIdHolder: { name: 'By hand' } });
    const { path } = await peerBecomes(ana, carla);
    await ana.api.patch(path, { introducedBy: null });
    expect(await ana.api.get(`${path}/removal-preview`)).toMatchObject({ willBeIgnored: true });
    await ana.api.delete(path);
    expect(await ana.api.all('/v1/pending-peers?ignored=true')).toMatchObject([{ deviceId: carla.deviceId }]);

    const { moved } = await move(ana, there, there);
    await followsList(firm, moved);

    expect(await devicesOf(moved)).toEqual(sorted(firm, bruno, rival));
    expect(await peerFor(moved, bruno)).toMatchObject({ name: 'By hand', introducedBy: null });
    expect(await peerFor(moved, rival)).toMatchObject({ introducedBy: firm.deviceId });

    await moved.api.delete(`/v1/pending-peers/${(await moved.api.all('/v1/pending-peers?ignored=true'))[0].id}`);
    expect(await peerFor(moved, carla)).toMatchObject({ introducedBy: firm.deviceId });
  });

  test('does not pass introductions on, and hands a peer to a second introducer when it stops being one', async () => {
    const { firm, ana, bruno, ofAna } = await circle('introduced');
    const [second, anasClient] = [await here.company(), await there.company()];
    await peerBecomes(ana, bruno, { introducedBy: firm.deviceId });
    await enrol(ana, anasClient, 'introduced');
    await enrol(second, bruno, 'introduced', { introducer: false });
    const { membersPeer } = await enrol(second, ana, 'introduced');

    const preview = async (path) => (await ana.api.get(`${path}/removal-preview`)).introducedPeers;
    await expect.poll(() => preview(ofAna.membersPeer)).toBe(0);
    await ana.api.patch(ofAna.membersPeer, { introducer: false });
    expect(await peerFor(ana, bruno)).toMatchObject({ introducedBy: second.deviceId });
    expect(await devicesOf(anasClient)).toEqual(sorted(ana));
    expect((await find(anasClient, `deviceId=${bruno.deviceId}`)).data).toEqual([]);

    expect(await preview(membersPeer)).toBe(1);
    await ana.api.delete(membersPeer);
    expect(await devicesOf(ana)).toEqual(sorted(firm, anasClient));
  });

  test('forgets the consent of a member that has deleted it', async () => {
    const { firm, ana, bruno, ofBruno } = await circle('introduced');
    await peerBecomes(ana, bruno);

    await bruno.api.delete(ofBruno.membersPeer);

    await peerBecomes(firm, bruno, { declaredVisibility: 'none' });
    await isGone(ana, bruno);
  });

  test('gives a list of several pages whole, and takes no more members than it can introduce', async () => {
    const [firm, ana] = [await here.company(), await there.company(ANA)];
    const devices = Array.from({ length: 499 }, (_, index) => formatDeviceId(Buffer.from(String(index).padStart(32))));
    const values = `unnest('{${devices.join()}}'::text[]) as device`;

    // Ana ignores them all, which spares the test their lanes.
    await there.sql(`
      insert into pending_peers (id, tenant_id, company_id, device_id, ignored)
      select new_id('pend'), tenant_id, id, device, true from companies, ${values} where id = '${ana.id}'`);
    await here.sql(`
      insert into peers (id, tenant_id, company_id, device_id, vouching, declared_visibility, addresses, allowed_networks)
      select new_id('peer'), tenant_id, id, device, 'introduced', 'introduced', '{}', '{}'
      from companies, ${values} where id = '${firm.id}'`);
    await enrol(firm, ana, 'introduced');

    await expect
      .poll(() => there.sql(`select from introductions where device_id = any('{${devices.join()}}')`))
      .toHaveLength(499);
    const another = { deviceId: (await generateIdentity()).deviceId, vouching: 'introduced' };
    expectProblem(await firm.api.attempt('POST', `${pathOf(firm)}/peers`, another), 409, 'limit_reached', '500');
    expectProblem(
      await firm.api.attempt('POST', `${pathOf(firm)}/peers`, {
        channel: 'email',
        email: 'a@example.com',
        introducer: true,
      }),
      422,
      'invalid_request',
      'zcatp2p',
    );
  });
});

describe('a resolver', () => {
  test('finds those who agree by tax id, Device ID and content type, shows rivals, and adds no peer', async () => {
    const { firm, ana, bruno } = await circle('listed');
    const [hidden, rival] = [await here.company(BRUNO), await here.company({ ...BRUNO, name: 'Rival' })];
    await enrol(firm, hidden, 'listed', { visibility: 'none' });
    for (const company of [bruno, hidden])
      await company.api.patch(pathOf(company), { contentTypes: ['Application/XML'] });

    const found = { ...BRUNO, deviceId: bruno.deviceId, addresses: [here.main.address], peerId: null };
    const answer = { data: [{ ...found, through: [{ name: 'Gestoría', taxIdClaimed: true }] }], hasRivals: false };
    expect(await find(ana, `taxId=es${BRUNO.taxId}`)).toMatchObject(answer);
    expect(await find(ana, `deviceId=${bruno.deviceId.toLowerCase()}`)).toMatchObject(answer);
    await expect
      .poll(() => here.sql(`select from listed_content_types where company_id = '${firm.id}'`))
      .toHaveLength(1);
    expect(await find(ana, 'contentType=application/xml')).toMatchObject(answer);

    for (const query of [`taxId=FR${BRUNO.taxId}x`, `deviceId=${hidden.deviceId}`, 'contentType=application/pdf']) {
      expect(await find(ana, query)).toMatchObject({ data: [], introducers: [{ outcome: 'answered' }] });
    }

    const second = await here.company({ name: 'Asociación' });
    for (const member of [ana, rival]) await enrol(second, member, 'listed');
    expect(await find(ana, `taxId=${BRUNO.taxId}`)).toMatchObject({
      data: [found, { name: 'Rival' }],
      hasRivals: true,
    });

    expect(await devicesOf(ana)).toEqual(sorted(firm, second));
    expectProblem(await ana.api.attemptSend(facturae()), 422, 'unknown_recipient');
    expectProblem(await ana.api.attempt('GET', `${pathOf(ana)}/lookup`), 422, 'invalid_request', 'exactly one');
  });

  test('is asked only so often, and not while it is offline', async () => {
    const { ana, ofAna } = await circle('listed');
    const ask = () => ana.api.attempt('GET', `${pathOf(ana)}/lookup?taxId=1`);

    const answers = await Promise.all(Array.from({ length: 61 }, ask));
    expect(answers.map(({ status }) => status).sort()).toEqual([...Array(60).fill(200), 429]);

    await ana.api.patch(ofAna.membersPeer, { paused: true });
    expect((await ask()).json).toMatchObject({ data: [], introducers: [{ outcome: 'offline' }] });
  });
});
