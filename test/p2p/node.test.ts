import { expect, onTestFinished, test } from 'vitest';
import { compareDeviceIds, generateIdentity, P2pNode, PeerNotFoundError, RefusalError } from '../../src/p2p/index.js';
import { plainPeer } from '../support/fixtures.js';
import { text } from './session-fixtures.js';

async function node(options = {}) {
  const received = [];
  const started = await P2pNode.start({
    identity: await generateIdentity(),
    listen: ['tcp://127.0.0.1:0'],
    onMessage: ({ data }) => received.push(String(data)),
    ...options,
  });
  onTestFinished(() => started.close());

  return Object.assign(started, { received });
}

function introduce(one, other) {
  one.addPeer(other.deviceId, { addresses: other.listenAddresses });
  other.addPeer(one.deviceId, { addresses: one.listenAddresses });
}

test('two nodes exchange messages over one session, and report its states', async () => {
  const [ana, bruno] = [await node(), await node({ deviceName: 'Bruno' })];
  const states = [];
  introduce(ana, bruno);
  ana.on('state', (_, state) => states.push(state));

  const session = await ana.connect(bruno.deviceId);
  await session.sendAndWait(text('hola'));
  await (await bruno.connect(ana.deviceId)).sendAndWait(text('adiós'));

  expect([bruno.received, ana.received, session.hello.deviceName]).toEqual([['hola'], ['adiós'], 'Bruno']);
  expect(ana.sessions).toEqual([session]);

  await ana.disconnect(bruno.deviceId);
  expect(states).toEqual(['connecting', 'connected', 'disconnecting', 'disconnected']);
  await expect.poll(() => bruno.sessions).toEqual([]);
});

test('a message says when it was received', async () => {
  const times = [];
  const [ana, bruno] = [await node(), await node({ onMessage: ({ receivedAt }) => times.push(receivedAt) })];
  introduce(ana, bruno);
  await ana.connect(bruno.deviceId);

  const before = new Date();
  await ana.send(bruno.deviceId, text('hola'));

  expect(times.map((time) => time >= before && time <= new Date())).toEqual([true]);
});

test('when both dial at once, the session of the lower Device ID stays', async () => {
  const nodes = [await node(), await node()].sort((one, other) => compareDeviceIds(one.deviceId, other.deviceId));
  const [lower, higher] = nodes;
  introduce(lower, higher);

  await Promise.allSettled([lower.connect(higher.deviceId), higher.connect(lower.deviceId)]);

  await expect
    .poll(() => nodes.map(({ sessions }) => sessions.map(({ link }) => link.direction)))
    .toEqual([['outbound'], ['inbound']]);
  await higher.sessions[0].sendAndWait(text('still here'));
});

test('a caller that is not trusted is told so, and a node with no address for a peer says that', async () => {
  const [ana, bruno] = [await node(), await node()];

  await expect(ana.connect(bruno.deviceId)).rejects.toThrow(PeerNotFoundError);
  await expect(ana.connectToAddress(bruno.listenAddresses[0])).rejects.toThrow('not trusted');

  ana.addPeer(bruno.deviceId, { addresses: bruno.listenAddresses });
  await expect(ana.connect(bruno.deviceId)).rejects.toMatchObject({ reason: 'not_accepted' });
  expect(bruno.sessions).toEqual([]);
});

test('a handler gets nothing after a message that it could not take for now', async () => {
  const seen = [];
  const onMessage = ({ data }) => {
    seen.push(String(data));
    if (seen.length === 2) throw new RefusalError('rejected', 'Not this one.');
    if (seen.length === 4) throw new Error('The disk is full.');
  };
  const [ana, bruno] = [await node(), await node({ onMessage })];
  introduce(ana, bruno);
  const session = await ana.connect(bruno.deviceId);

  const answers = await Promise.allSettled([...'abcdef'].map((letter) => session.sendAndWait(text(letter))));

  expect(seen).toEqual([...'abcd']);
  expect(answers.map(({ reason }) => reason?.reason)).toEqual([
    undefined,
    'rejected',
    undefined,
    ...Array(3).fill('unavailable'),
  ]);
});

test.each(['p256', 'ed25519'])('a node talks with a plain peer that has an %s certificate', async (keyType) => {
  const peer = plainPeer({ keyType });
  const ana = await node({ trust: (deviceId) => deviceId === peer.deviceId });

  const session = await ana.connectToAddress(`tcp://127.0.0.1:${await peer.listen()}`);
  const acknowledgement = await session.sendAndWait(text('hola'));
  await (await peer.accept()).send('adiós');

  expect([acknowledgement.receipt, String(peer.received[0].data), ana.received]).toEqual([
    undefined,
    'hola',
    ['adiós'],
  ]);
});
