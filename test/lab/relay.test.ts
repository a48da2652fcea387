import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import type { NetworkConfig } from '../../src/p2p/index.js';
import { LabNode } from './lab-node.js';
import { Lab, requiresLab } from './lab.js';
import type { LabNat } from './router.js';

const TIMERS = { stunWaitMs: 1000, rejoinBackoff: { firstMs: 100, longestMs: 500 } };

describe.runIf(requiresLab('relays in the lab'))('relays in the lab', () => {
  let lab: Lab;

  beforeEach(() => void (lab = new Lab()));
  afterEach(() => lab.close());

  async function nodeBehind(nat: LabNat, network: Partial<NetworkConfig>): Promise<LabNode> {
    return LabNode.start(lab.addHost({ router: await lab.addRouter({ nat }) }), { network, timers: TIMERS });
  }

  async function relayOf(node: LabNode): Promise<string | null> {
    return (await node.status()).relay.address;
  }

  test('a relay carries messages between symmetric routers, also after it is killed and restarted', async () => {
    const { servers } = lab;
    const [discovery, stun, relay] = await Promise.all([servers.discovery(), servers.stun(), servers.relay()]);
    const network = { discoveryServers: [discovery.url], stunServers: [stun.url], relays: [relay.url] };
    const [callee, caller] = await Promise.all([nodeBehind('symmetric', network), nodeBehind('symmetric', network)]);

    await expect.poll(() => callee.announced()).toContain(relay.url);
    await caller.send(callee, 'before');
    expect(await caller.peerInfo(callee)).toMatchObject({ transport: 'relay', address: relay.url });
    expect(await callee.peerInfo(caller)).toMatchObject({ transport: 'relay', address: null });

    await relay.kill();
    await expect.poll(() => relayOf(callee)).toBeNull();
    await expect.poll(() => caller.peerInfo(callee)).toBeUndefined();
    await relay.start();
    await expect.poll(() => relayOf(callee)).toBe(relay.url);
    await caller.send(callee, 'after');

    expect(await callee.received()).toEqual(['before', 'after']);
    await Promise.all([callee.close(), caller.close()]);
  });

  // Debian's relay is too old to ask for a token. That a wrong one is refused is tested against a stand-in.
  test('a join with a token is understood, and the token is not announced', async () => {
    const { url } = await lab.servers.relay();
    const [member, outsider] = await Promise.all([
      nodeBehind('symmetric', { relays: [`${url}&token=sesame`] }),
      nodeBehind('symmetric', {}),
    ]);

    await expect.poll(() => relayOf(member)).toBe(url);
    expect(JSON.stringify(await member.status())).not.toContain('sesame');

    await outsider.order('addPeer', member.deviceId, [url]);
    await outsider.send(member, 'hola');
    expect(await member.received()).toEqual(['hola']);
  });

  test("a pool's working relay is joined, and kept by answering its pings", async () => {
    const relay = await lab.servers.relay({ quick: true });
    const pool = await lab.servers.pool([
      'nonsense',
      relay.url.replace(':22067', ':22068'),
      `${relay.url}&providedBy=x`,
    ]);
    const node = await nodeBehind('symmetric', { relays: [pool.url] });

    await expect.poll(() => relayOf(node)).toBe(relay.url);
    const joined = (await node.status()).relay;

    // The relay's count of what it has read shows the pongs: ten of them outlast its eight seconds of patience.
    const segmentsIn = (): number =>
      Number(/data_segs_in:(\d+)/.exec(lab.wan.run(['ss', '-Hti', 'sport', '22067']))?.[1]);
    const atJoin = segmentsIn();
    await expect.poll(segmentsIn, { interval: 200 }).toBeGreaterThanOrEqual(atJoin + 10);

    expect((await node.status()).relay).toEqual(joined);
    await node.close();
  });

  test.each([
    ['port_restricted', 'port_restricted', 'punched'],
    ['full_cone', 'symmetric', 'tcp'],
  ] as const)(
    'from behind %s to behind %s, a relayed session becomes %s and loses nothing',
    async (from, to, transport) => {
      const { servers } = lab;
      const [discovery, stun, relay] = await Promise.all([servers.discovery(), servers.stun(), servers.relay()]);
      const stunServers = transport === 'punched' ? [stun.url] : [];
      const network = { discoveryServers: [discovery.url], stunServers, relays: [relay.url] };
      const [caller, callee] = await Promise.all([nodeBehind(from, network), nodeBehind(to, network)]);

      for (const node of [caller, callee]) await expect.poll(() => node.announced()).toContain(relay.url);
      const counts = await caller.order<{ sent: number; relayed: number }>('sendUntilDirect', callee.deviceId);

      expect(counts.relayed).toBeGreaterThan(0);
      expect((await callee.received()).map(Number).sort((a, b) => a - b)).toEqual([...Array(counts.sent).keys()]);

      await relay.kill();
      await callee.send(caller, 'without the relay');

      expect(await caller.peerInfo(callee)).toMatchObject({ transport });
      expect(await callee.peerInfo(caller)).toMatchObject({ transport });
      await Promise.all([callee.close(), caller.close()]);
    },
  );
});
