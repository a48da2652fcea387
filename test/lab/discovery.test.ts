import path from 'node:path';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { generateIdentity, saveIdentity } from '../../src/p2p/index.js';
import { LabNode } from './lab-node.js';
import { Lab, requiresLab } from './lab.js';

describe.runIf(requiresLab('discovery in the lab'))('discovery in the lab', () => {
  let lab: Lab;

  beforeEach(() => void (lab = new Lab()));
  afterEach(() => lab.close());

  test('Syncthing gives our certificate the same Device ID', async () => {
    const identity = await generateIdentity();
    const home = path.join(lab.directory, 'syncthing');
    await saveIdentity(home, identity);

    expect(lab.wan.run(['syncthing', 'serve', `--home=${home}`, '--device-id']).trim()).toBe(identity.deviceId);
  });

  test('a node with the default configuration opens no UDP socket', async () => {
    const host = lab.addHost();
    const node = await LabNode.start(host, {});

    expect(host.namespace.run(['ss', '-Hanu'])).toBe('');
    await node.close();
  });

  test.each([4, 6] as const)('nodes on one LAN find each other over IPv%i', async (family) => {
    const router = await lab.addRouter();
    const early = lab.addHost({ router, family });
    const late = lab.addHost({ router, family });
    const first = await LabNode.start(early, { network: 'lan' });
    const second = await LabNode.start(late, { network: 'lan' });

    // Far sooner than the next regular announcement: the first node answers the newcomer.
    await expect
      .poll(() => second.order('discoveries'), { timeout: 15_000 })
      .toContainEqual(expect.objectContaining({ deviceId: first.deviceId, source: 'local', isNew: true }));
    await second.send(first, 'hola');

    const address = `tcp://${family === 6 ? `[${early.ip}]` : early.ip}:22000`;
    expect(await second.peerInfo(first)).toMatchObject({ address, transport: 'tcp', isLocal: true });
    expect(await second.order('localDevices')).toMatchObject([{ deviceId: first.deviceId, addresses: [address] }]);
    expect(await first.received()).toEqual(['hola']);
    await Promise.all([first.close(), second.close()]);
  });

  test('a discovery port that is taken is a warning', async () => {
    const host = lab.addHost();
    const squatter = host.namespace.start([
      process.execPath,
      '-e',
      "require('dgram').createSocket('udp4').bind(21027)",
    ]);
    await host.namespace.untilListening(squatter, ':21027');

    const node = await LabNode.start(host, { network: 'lan' });

    expect(await node.order('warnings')).toContainEqual(expect.stringContaining('Cannot open UDP port 21027'));
    expect((await node.status()).localDiscovery.ipv4).toBe(false);
  });

  test('a peer is found through a pinned server, and again after it moves', async () => {
    const { url } = await lab.servers.discovery();
    const options = { network: { discoveryServers: [url] }, timers: { interfaceCheckMs: 100, lookupIntervalMs: 100 } };
    const moving = lab.addHost();
    const [callee, caller] = await Promise.all([LabNode.start(moving, options), LabNode.start(lab.addHost(), options)]);

    await expect.poll(() => callee.announced()).toBe('tcp://0.0.0.0:22000');
    await caller.send(callee, 'before');
    await caller.order('disconnect', callee.deviceId);

    const announcedAt = async (): Promise<unknown> => (await callee.status()).announcements[0]?.at;
    const before = await announcedAt();
    const newIp = lab.changeAddress(moving);
    await expect.poll(announcedAt).not.toBe(before);
    await caller.send(callee, 'after');

    expect(await caller.peerInfo(callee)).toMatchObject({ address: `tcp://${newIp}:22000` });
    expect(await callee.received()).toEqual(['before', 'after']);
    await expect(caller.order('send', (await generateIdentity()).deviceId, '')).rejects.toThrow('PeerNotFoundError');
    await Promise.all([callee.close(), caller.close()]);
  });

  test('a server with another certificate than the pinned one is refused', async () => {
    const { url } = await lab.servers.discovery();
    const wrong = url.replace(/id=.*/, `id=${(await generateIdentity()).deviceId}`);
    const node = await LabNode.start(lab.addHost(), { network: { discoveryServers: [wrong] } });

    await expect.poll(async () => (await node.status()).announcements[0]?.error ?? '').toContain("server's Device ID");
    await expect(node.order('lookUp', node.deviceId)).rejects.toThrow('CertificateError');
  });

  test('the check tries every server, and leaves a live presence alone', async () => {
    const { servers } = lab;
    const [discovery, stun, relay] = await Promise.all([servers.discovery(), servers.stun(), servers.relay()]);
    const router = await lab.addRouter({ nat: 'full_cone', mapping: 'nat-pmp' });
    const relays = [relay.url, relay.url.replace(':22067', ':22068')];
    const network = { discoveryServers: [discovery.url], stunServers: [stun.url], relays, portMapping: true };
    const node = await LabNode.start(lab.addHost({ router }), { network });

    await expect.poll(() => node.announced()).toContain('relay://');
    const joined = (await node.status()).relay;

    expect((await node.check()).map(({ kind, ok }) => `${kind} ${ok}`)).toEqual([
      ...['discovery true', 'stun true', 'relay true', 'relay false', 'router true'],
    ]);
    expect((await node.status()).relay).toEqual(joined);
    await node.close();
  });
});
