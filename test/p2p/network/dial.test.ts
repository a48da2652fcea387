import { expect, test } from 'vitest';
import {
  ConnectionFailedError,
  generateIdentity,
  MemoryAddressBook,
  PeerNotFoundError,
  RefusalError,
  type DialStep,
  type Network,
  type PeerDialOptions,
} from '../../../src/p2p/index.js';
import { deadEnd, discoveryStandIn, relayStandIn, startNetwork, startNode } from './stand-ins.js';

const identity = await generateIdentity();
const absent = (await generateIdentity()).deviceId;

/** The steps of a dial, as `outcome address`, and how it ended. */
async function dial(network: Network, options: Omit<PeerDialOptions, 'identity'>) {
  const steps: string[] = [];
  const onStep = (step: DialStep) => steps.push(`${step.outcome} ${step.kind === 'lookup' ? 'lookup' : step.address}`);

  return network.dial({ identity, onStep, ...options }).then(
    (link) => (link.stream.destroy(), { steps, link, error: undefined }),
    (error: Error) => ({ steps, link: undefined, error }),
  );
}

async function listeningPeer() {
  const { deviceId, listenAddresses } = await startNode({ listen: ['tcp://127.0.0.1:0'] });

  return { deviceId, address: listenAddresses[0] as string };
}

test('a peer with no address is not found', async () => {
  const { error } = await dial(await startNetwork(), { deviceId: absent, addresses: ['dynamic'] });

  expect(error).toBeInstanceOf(PeerNotFoundError);
});

test('neither a silent address nor a silent discovery server holds up an address that works', async () => {
  const [{ deviceId, address }, silent] = [await listeningPeer(), await deadEnd('silent')];
  const server = await discoveryStandIn(() => undefined);
  const network = await startNetwork({ discoveryServers: [server.url] });

  const { steps, link } = await dial(network, { deviceId, addresses: ['dynamic', silent.address, address] });

  expect(link).toMatchObject({ address, source: 'static', transport: 'tcp' });
  expect(steps).toEqual([`connected ${address}`, `abandoned ${silent.address}`]);
});

test('backoff is shared through the book, and never leaves nothing to dial', async () => {
  const [{ deviceId, address }, dead] = [await listeningPeer(), await deadEnd('hangs up')];
  const book = new MemoryAddressBook();
  const [first, second] = [await startNetwork({}, { book }), await startNetwork({}, { book })];
  const addresses = [dead.address, address];

  expect((await dial(first, { deviceId, addresses })).steps).toEqual([
    `failed ${dead.address}`,
    `connected ${address}`,
  ]);
  expect((await dial(second, { deviceId, addresses })).steps).toContain(`skipped ${dead.address}`);
  expect((await dial(second, { deviceId, addresses: [dead.address] })).steps).toEqual([`failed ${dead.address}`]);

  expect((await book.read(deviceId)).addresses).toMatchObject([
    { address: dead.address, source: 'static', failures: 2, retryAt: expect.any(Date) },
    { address, failures: 0, retryAt: null, lastResult: { error: null } },
  ]);

  // What somebody else configured is not ours to dial.
  expect((await dial(second, { deviceId, addresses: ['dynamic'] })).error).toBeInstanceOf(PeerNotFoundError);
});

test('when the known address fails the peer is looked up again, but not more often than allowed', async () => {
  const [{ deviceId, address }, dead] = [await listeningPeer(), await deadEnd('hangs up')];
  let addresses = [dead.address];
  const server = await discoveryStandIn((response) => response.end(JSON.stringify({ addresses })));
  const patient = await startNetwork({ discoveryServers: [server.url] });
  const eager = await startNetwork({ discoveryServers: [server.url] }, { timers: { lookupIntervalMs: 0 } });
  const options = { deviceId, addresses: ['dynamic'] };

  await Promise.all([dial(patient, options), dial(patient, options), dial(eager, options)]);
  expect(server.requests).toHaveLength(2);
  addresses = [address];

  expect((await dial(patient, options)).steps).toEqual([`failed ${dead.address}`]);
  expect((await dial(eager, options)).steps).toEqual([
    `failed ${dead.address}`,
    'found lookup',
    `connected ${address}`,
  ]);
  expect((await dial(patient, { ...options, ignoreBackoff: true })).link).toMatchObject({ address, source: 'global' });
});

test("a peer's guard holds after name resolution, rules out relays, and backs nothing off", async () => {
  const [{ deviceId, address }, relay] = [await listeningPeer(), await relayStandIn()];
  const book = new MemoryAddressBook();
  const byName = address.replace('127.0.0.1', 'localhost');
  const guard = () => new RefusalError('network_not_allowed', 'Not there.');

  const { steps, error } = await dial(await startNetwork({}, { book }), {
    deviceId,
    addresses: [relay.url, byName],
    guard,
  });

  expect(error).toBeInstanceOf(RefusalError);
  expect(steps).toEqual([`skipped ${relay.url}`, `skipped ${byName}`]);
  expect((await book.read(deviceId)).addresses).toEqual([]);
});

test('at most 32 dials run at once to one address, and closing ends them all', async () => {
  const [network, silent, other] = [await startNetwork(), await deadEnd('silent'), await deadEnd('hangs up')];
  const dials = Array.from({ length: 40 }, () => dial(network, { deviceId: absent, addresses: [silent.address] }));

  await expect.poll(() => silent.sockets.length).toBe(32);
  await dial(network, { deviceId: absent, addresses: [other.address] });
  expect(silent.sockets).toHaveLength(32);

  silent.sockets[0]?.destroy();
  await expect.poll(() => silent.sockets.length).toBe(33);

  await network.close();
  expect((await Promise.all(dials)).filter(({ error }) => error?.message === 'The network is closed.')).toHaveLength(
    39,
  );
});

test('a failing address book is a warning', async () => {
  const { deviceId, address } = await listeningPeer();
  const fail = () => Promise.reject(new Error('down'));
  const warnings: Error[] = [];
  const book = { read: fail, noteAnnouncements: fail, noteLookup: fail, noteResult: fail };
  const network = await startNetwork({}, { book, onWarning: (error) => warnings.push(error) });

  expect((await dial(network, { deviceId, addresses: [address] })).link).toBeDefined();
  expect(warnings).toHaveLength(2);
});

test('a relay wants its token, and a session join that collides is started again', async () => {
  const relay = await relayStandIn({ token: 'sesame', collisions: 2 });
  const member = await startNode({ network: { relays: [`${relay.url}&token=sesame`] } });
  const outsider = await startNode({ network: { relays: [`${relay.url}&token=barley`] } });

  await expect.poll(() => member.discovery.status.relay.address).toBe(relay.url);
  await expect.poll(() => outsider.discovery.status.relay.error ?? '').toContain('the token is wrong');

  const network = await startNetwork();
  const reached = await dial(network, { deviceId: member.deviceId, addresses: [relay.url] });
  const missed = await dial(network, { deviceId: outsider.deviceId, addresses: [relay.url] });

  expect(reached.link).toMatchObject({ transport: 'relay', remoteIp: undefined });
  expect(missed.error).toBeInstanceOf(ConnectionFailedError);
  expect(missed.error?.message).toContain('the peer has not joined it');
});
