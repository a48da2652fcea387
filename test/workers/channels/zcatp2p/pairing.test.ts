// Pairing with other programs: those that lack its capabilities, and those that misuse them.
import { expect, onTestFinished, test } from 'vitest';
import { generateIdentity, openSession, refuseSession, RefusalError } from '../../../../src/p2p/index.js';
import { parseListenAddress } from '../../../../src/p2p/transport/address.js';
import { dialTcp } from '../../../../src/p2p/transport/tcp-dial.js';
import { listenTcp } from '../../../../src/p2p/transport/tcp-listen.js';
import { FEATURES } from '../../../../src/p2p/wire/frame.js';
import { writeCode } from '../../../../src/peers/pairing/invitation-code.js';
import { becomes, expectProblem, sharedGateway } from '../../../support/fixtures.js';
import { ANA, attemptJoin, BRUNO, pathOf, peerBecomes, peersOf } from '../../../support/pairing.js';

const site = await sharedGateway({}, { timings: { answerMs: 60_000, firstConnectMs: 3_600_000 } });

const json = (value) => Buffer.from(JSON.stringify(value));
const CARD = { ...BRUNO, addresses: [] };

/** Calls a company, answers its queries from `answers`, and notes their names. */
async function call(company, identity, { answers = {}, ...options }) {
  const asked = [];
  const link = await dialTcp(parseListenAddress(site.main.address), { identity, deviceId: company.deviceId });

  const session = await openSession(link, {
    deviceName: 'From HELLO',
    onMessage: async () => undefined,
    onQuery: async (name, question) => {
      asked.push(name);

      return json(answers[name](JSON.parse(question)));
    },
    ...options,
  });
  onTestFinished(() => session.destroy());

  return { asked, ask: async (name, question) => JSON.parse(await session.ask(name, json(question))) };
}

test.each([
  ['has no card', { features: ['resume'], card: async () => json(CARD) }, ['From HELLO', null]],
  ['shows a broken card', { features: FEATURES, card: async () => Buffer.from('{"name":') }, ['From HELLO', null]],
  [
    'shows an oversized card',
    { features: FEATURES, card: async () => json({ ...CARD, name: 'x'.repeat(17_000) }) },
    ['From HELLO', null],
  ],
  [
    'shows odd text',
    { features: FEATURES, card: async () => json({ ...CARD, name: 'a\0', taxId: '1'.repeat(99) }) },
    ['a\uFFFD', '1'.repeat(40)],
  ],
])('a stranger that %s is refused and listed', async (_, options, [declaredName, declaredTaxId]) => {
  const company = await site.company();

  await expect(call(company, await generateIdentity(), options)).rejects.toMatchObject({ reason: 'not_accepted' });
  expect(await company.api.all('/v1/pending-peers')).toMatchObject([{ declaredName, declaredTaxId }]);
});

test('a code that names a program which asks for no card is refused, and leaves no peer', async () => {
  const [company, identity] = [await site.company(ANA), await generateIdentity()];
  const listener = await listenTcp(parseListenAddress('tcp://127.0.0.1:0'), {
    identityFor: async () => identity,
    onLink: (link) => refuseSession(link, new RefusalError('not_accepted', '')),
    onError: () => undefined,
  });
  onTestFinished(() => listener.close());

  const code = writeCode({
    ...BRUNO,
    deviceId: identity.deviceId,
    addresses: [listener.address],
    secret: Buffer.alloc(16),
    expiresAt: new Date(Date.now() + 3_600_000),
  });

  expectProblem(await attemptJoin(company, { code }), 422, 'invitation_unknown');
  expect(await peersOf(company)).toEqual([]);
});

test('a peer without the capabilities is asked nothing, even as an introducer', async () => {
  const [company, identity] = [await site.company(ANA), await generateIdentity()];
  await company.trust(identity, { introducer: true, vouching: 'introduced' });
  const { asked } = await call(company, identity, { features: ['resume'] });

  await becomes(company, await company.send(identity, 'x'), 'delivered');

  expect((await company.api.get(`${pathOf(company)}/lookup?taxId=1`)).introducers).toMatchObject([
    { outcome: 'unsupported' },
  ]);
  expect(asked).toEqual([]);
});

test('a peer that is no introducer and no member adds nobody, learns nobody, and may ask only so often', async () => {
  const [company, identity, member] = [await site.company(ANA), await generateIdentity(), await generateIdentity()];
  await company.trust(identity);
  await company.trust(member, { ...BRUNO, vouching: 'introduced' });
  await (await call(company, member, { features: FEATURES })).ask('card', { ...CARD, visibility: 'introduced' });
  const { ask, asked } = await call(company, identity, { features: FEATURES });

  await ask('card', { ...CARD, vouching: 'introduced', introductions: 'aa' });
  expect(await ask('introductions', { offset: 0 })).toEqual({ digest: '', parties: [], hasMore: false });
  expect(await ask('resolve', { taxId: BRUNO.taxId })).toEqual({ isMember: false, parties: [] });

  const answers = await Promise.allSettled(Array.from({ length: 400 }, () => ask('resolve', { taxId: '1' })));
  expect(answers.slice(0, 100).every(({ status }) => status === 'fulfilled')).toBe(true);
  expect(answers.some(({ status }) => status === 'rejected')).toBe(true);
  expect(asked).not.toContain('introductions');
});

test("an introducer's broken list withdraws nobody, and an answer to another question is dropped", async () => {
  const [company, identity, other] = [await site.company(ANA), await generateIdentity(), await generateIdentity()];
  const party = { ...CARD, deviceId: other.deviceId };
  let list = { digest: 'a1', parties: [party, party, { ...party, deviceId: company.deviceId }], hasMore: false };
  const answers = {
    card: () => ({}),
    introductions: () => list,
    resolve: () => ({ isMember: true, parties: [{ ...party, taxIdClaimed: false }] }),
  };

  await company.trust(identity, { introducer: true });
  const { ask, asked } = await call(company, identity, { features: FEATURES, answers });
  const offer = async (changes) => {
    list = { ...list, ...changes };
    asked.length = 0;
    await ask('card', { ...CARD, introductions: list.digest });
    await expect.poll(() => asked).toContain('introductions');
  };

  await offer({});
  const { id } = await peerBecomes(company, other, { introducedBy: identity.deviceId });

  await offer({ digest: 'a2', parties: [], hasMore: true });
  await offer({ digest: 'a3', parties: [{ ...party, deviceId: 'no id' }], hasMore: false });
  await offer({ digest: 'a4', parties: [{ ...party, name: 'Renamed', taxId: '1', addresses: [site.main.address] }] });

  await peerBecomes(company, other, { id, ...BRUNO, declaredAddresses: [site.main.address] });
  expect(await peersOf(company)).toHaveLength(2);
  expect((await company.api.get(`${pathOf(company)}/lookup?taxId=${ANA.taxId}`)).data).toEqual([]);
});
