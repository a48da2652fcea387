import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { deferred } from '../../../src/base/deferred.js';
import { PeerNotFoundError, type NodeMessageHandler } from '../../../src/p2p/index.js';
import { relayStandIn, startNode } from './stand-ins.js';

const text = (data: string) => ({ contentType: 'text/plain', data: Buffer.from(data) });

test('the example runs', async () => {
  const example = fileURLToPath(new URL('../../../examples/p2p.js', import.meta.url));
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [example]);

  expect(stdout).toContain('The invoice was acknowledged.');
  expect(stdout).toContain('Buyer answered over tcp: paid');
  expect(stderr).toBe('');
});

test('known addresses can be added and cleared', async () => {
  const callee = await startNode({ listen: ['tcp://127.0.0.1:0'], deviceName: 'Callee', onMessage: () => undefined });
  const caller = await startNode();
  const [address] = callee.listenAddresses;

  caller.discovery.addAddresses(callee.deviceId, callee.listenAddresses);
  await caller.send(callee.deviceId, text('hola'));

  expect(caller.peerInfo(callee.deviceId)).toMatchObject({ deviceName: 'Callee', address, isLocal: true });
  expect(caller.peerInfo(callee.deviceId)?.bytesSent).toBeGreaterThan(4);
  expect(await caller.discovery.knownAddresses(callee.deviceId)).toMatchObject([{ address, failures: 0 }]);

  await caller.disconnect(callee.deviceId);
  caller.discovery.clearAddresses(callee.deviceId);
  await expect(caller.connect(callee.deviceId)).rejects.toThrow(PeerNotFoundError);
});

test('a request that is open when the session leaves the relay is answered, and then the relayed session ends', async () => {
  const relay = await relayStandIn();
  const [arrived, mayAnswer] = [deferred(), deferred()];

  const onMessage: NodeMessageHandler = async ({ session, messageId }) => {
    arrived.resolve();
    await mayAnswer.promise;
    await session.respond(messageId, text('paid'));
  };

  const callee = await startNode({ listen: ['tcp://127.0.0.1:0'], network: { relays: [relay.url] }, onMessage });
  const caller = await startNode({ listen: ['tcp://127.0.0.1:0'], timeouts: { ackMs: 6000 } });
  await expect.poll(() => callee.discovery.status.relay.address).toBe(relay.url);

  caller.addPeer(callee.deviceId, { addresses: [relay.url] });
  const relayed = await caller.connect(callee.deviceId);
  const answer = caller.request(callee.deviceId, text('A-1?'));
  await arrived.promise;

  await callee.connectToAddress(caller.listenAddresses[0] as string);
  await expect.poll(() => caller.peerInfo(callee.deviceId)?.transport).toBe('tcp');
  mayAnswer.resolve();

  expect((await answer).data.toString()).toBe('paid');
  expect((await relayed.closed).message).toContain('moved to a direct connection');
  expect(caller.getSession(callee.deviceId)?.state).toBe('connected');
});

test('a relay that falls silent is left and joined again', async () => {
  const relay = await relayStandIn();
  const timers = { relayIdleMs: 200, rejoinBackoff: { firstMs: 10, longestMs: 10 } };
  const { discovery } = await startNode({ network: { relays: [relay.url] }, timers });
  const states: string[] = [];

  discovery.on('change', () => states.push(discovery.status.relay.error ?? 'joined'));

  await expect.poll(() => states.slice(0, 3)).toEqual(['joined', expect.stringContaining('silent'), 'joined']);
});
