import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { LabNode } from './lab-node.js';
import { Lab, requiresLab } from './lab.js';

describe.runIf(requiresLab('NAT in the lab'))('NAT in the lab', () => {
  let lab: Lab;
  let stunServers: string[];
  let discoveryServers: string[];

  beforeAll(async () => {
    lab = new Lab();
    stunServers = [(await lab.servers.stun()).url];
    discoveryServers = [(await lab.servers.discovery()).url];
  });

  afterAll(() => lab.close());

  test.each(['none', 'full_cone', 'restricted', 'port_restricted', 'symmetric', 'blocked'] as const)(
    'STUN names the NAT type %s',
    async (nat) => {
      const router = nat === 'none' ? undefined : await lab.addRouter({ nat });
      const host = lab.addHost({ router });
      const node = await LabNode.start(host, { network: { stunServers }, timers: { stunWaitMs: 4000 } });

      await expect.poll(async () => (await node.status()).stunCheckedAt).not.toBeNull();

      const externalIp = nat === 'blocked' ? null : (router?.wanIp ?? host.ip);
      expect(await node.status()).toMatchObject({ natType: nat, externalIp });
      await node.close();
    },
  );

  test("a router's new address is noticed and announced", async () => {
    const router = await lab.addRouter({ nat: 'full_cone' });
    const options = { network: { stunServers, discoveryServers }, timers: { stunRefreshMs: 200, stunWaitMs: 1000 } };
    const node = await LabNode.start(lab.addHost({ router }), options);
    await expect.poll(() => node.announced()).toContain(`${router.wanIp}:22000`);

    const newIp = lab.changeAddress(router);

    await expect.poll(() => node.announced()).toContain(`${newIp}:22000`);
    await node.close();
  });

  test.each(['upnp-v1', 'upnp-v2', 'nat-pmp'] as const)('%s maps a port, renews it and unmaps it', async (mapping) => {
    const router = await lab.addRouter({ mapping });
    const options = { network: { portMapping: true, discoveryServers }, timers: { leaseMs: 6000, unmapMs: 10_000 } };
    const [callee, caller] = await Promise.all([
      LabNode.start(lab.addHost({ router }), options),
      LabNode.start(lab.addHost(), { network: { discoveryServers } }),
    ]);

    const current = async () => (await callee.status()).mappings[0];
    await expect.poll(current).toMatchObject({ protocol: mapping.replace(/-v\d/, ''), externalPort: 22000 });

    const firstExpiry = new Date((await current())?.expiresAt ?? 0).getTime();
    await expect.poll(async () => new Date((await current())?.renewedAt ?? 0).getTime()).toBeGreaterThan(firstExpiry);
    await caller.send(callee, 'hola');

    expect(await caller.peerInfo(callee)).toMatchObject({ address: `tcp://${router.wanIp}:22000`, transport: 'tcp' });
    expect(router.forwardedPorts).toEqual([22000]);

    await Promise.all([callee.close(), caller.close()]);
    expect(router.forwardedPorts).toEqual([]);
  });

  test.each(['upnp-v2', 'nat-pmp'] as const)('with %s a second host gets another port', async (mapping) => {
    const router = await lab.addRouter({ mapping });
    const network = { portMapping: true, discoveryServers };

    const first = await LabNode.start(lab.addHost({ router }), { network });
    await expect.poll(() => router.forwardedPorts).toEqual([22000]);

    const second = await LabNode.start(lab.addHost({ router }), { network });
    await expect.poll(() => router.forwardedPorts).toHaveLength(2);

    const otherPort = router.forwardedPorts.find((port) => port !== 22000);
    await expect.poll(() => second.announced()).toContain(`tcp://0.0.0.0:${otherPort}`);
    await Promise.all([first.close(), second.close()]);
  });
});
