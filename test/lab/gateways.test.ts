import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { describe, expect, onTestFinished, test } from 'vitest';
import { becomes } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
import { ANA, attemptJoin, BRUNO, invite, pairByCode, pathOf, peerBecomes } from '../support/pairing.js';
import { MAIN } from '../support/valija-process.js';
import { LabDeployment } from './lab-gateway.js';
import { Lab, requiresLab } from './lab.js';

function newLab() {
  const lab = new Lab();
  onTestFinished(() => lab.close());

  return lab;
}

/** A gateway on each host, with one company each. They know nothing of each other but the Device ID. */
async function strangersOn(lab, hosts, env, [senderEnv, receiverEnv] = [{}, {}]) {
  const [here, there] = await Promise.all(
    [senderEnv, receiverEnv].map((own, index) => LabDeployment.start(lab, hosts[index], { ...env, ...own })),
  );
  const [sender, receiver] = [await here.company(), await there.company()];

  const introduce = async () => ({
    receiversPeer: await receiver.trust(sender),
    sendersPeer: await sender.trust(receiver),
  });
  const deliver = async (words) => {
    await becomes(sender, await sender.send(receiver, words), 'delivered');
    expect((await receiver.receivedTexts()).at(-1)).toBe(words);
  };

  return { here, there, sender, receiver, introduce, deliver };
}

const hostsBehind = (lab, ...routers) =>
  Promise.all(routers.map(async (options) => lab.addHost({ router: await lab.addRouter(options) })));

/** Waits until the discovery server has been told an address that contains `part`. */
async function announced({ api }, part) {
  await expect
    .poll(async () => (await api.get('/v1/network')).companies[0])
    .toMatchObject({
      addresses: expect.arrayContaining([expect.stringContaining(part)]),
      announcements: [{ error: null }],
    });
}

function doctor({ host, main }, ...flags) {
  const [command, ...prefix] = host.prefix;
  const options = { env: { PATH: process.env.PATH, ...main.env } };

  return new Promise((resolve) => {
    execFile(command, [...prefix, process.execPath, MAIN, 'doctor', ...flags], options, (error, output) =>
      resolve({ code: error?.code ?? 0, output }),
    );
  });
}

describe.runIf(requiresLab('gateways in the lab'))('two gateways that know only the Device ID of the other', () => {
  test('meet on one LAN, and again after one has moved and restarted', async () => {
    const lab = newLab();
    const router = await lab.addRouter();
    const hosts = [lab.addHost({ router }), lab.addHost({ router })];
    const { there, sender, introduce, deliver } = await strangersOn(lab, hosts, { VALIJA_NETWORK: 'lan' });
    const { sendersPeer } = await introduce();

    await deliver('next door');
    await expect
      .poll(() => sender.api.get(sendersPeer))
      .toMatchObject({
        transport: 'tcp',
        knownAddresses: expect.arrayContaining([
          expect.objectContaining({ source: 'local', address: `tcp://${hosts[1].ip}:22000` }),
        ]),
      });

    await there.main.stop();
    const moved = lab.changeAddress(hosts[1]);
    await there.main.start();

    await deliver('new desk');
    expect((await sender.api.get(sendersPeer)).remoteAddress).toContain(moved);
  });

  test.each(['upnp-v2', 'nat-pmp'])('meet through a %s mapping, which is removed at shutdown', async (mapping) => {
    const lab = newLab();
    const discovery = await lab.servers.discovery();
    const hosts = await hostsBehind(lab, { nat: 'symmetric' }, { nat: 'symmetric', mapping });
    const { router } = hosts[1].options;
    const env = { VALIJA_DISCOVERY_SERVERS: discovery.url };
    const { there, sender, receiver, introduce, deliver } = await strangersOn(lab, hosts, env, [
      {},
      { VALIJA_PORT_MAPPING: 'true' },
    ]);

    await expect
      .poll(async () => (await receiver.api.get('/v1/network')).workers[0].mappings)
      .toMatchObject([{ internalPort: 22000 }]);
    await announced(receiver, `:${router.forwardedPorts[0]}`);
    const { sendersPeer } = await introduce();

    await deliver('through the router');
    expect(await sender.api.get(sendersPeer)).toMatchObject({
      transport: 'tcp',
      remoteAddress: `${router.wanIp}:${router.forwardedPorts[0]}`,
      knownAddresses: expect.arrayContaining([
        expect.objectContaining({ source: 'global', lastResult: { at: expect.any(String), error: null } }),
      ]),
    });

    expect(await there.main.stop()).toBe(0);
    expect(router.forwardedPorts).toEqual([]);
  });

  test('punch a hole between port-restricted routers, lose nothing as they move to it, and need the relay no more', async () => {
    const lab = newLab();
    const [discovery, stun, relay] = await Promise.all([
      lab.servers.discovery(),
      lab.servers.stun(),
      lab.servers.relay(),
    ]);
    const hosts = await hostsBehind(lab, { nat: 'port_restricted' }, { nat: 'port_restricted' });
    const env = { VALIJA_DISCOVERY_SERVERS: discovery.url, VALIJA_STUN_SERVERS: stun.url, VALIJA_RELAYS: relay.url };
    const { here, sender, receiver, introduce, deliver } = await strangersOn(lab, hosts, env);
    await announced(receiver, relay.url);
    const { sendersPeer } = await introduce();

    const sent = [];
    const sendOneAndLook = async () => {
      sent.push(String(sent.length));
      await sender.send(receiver, sent.at(-1));

      return (await sender.api.get(sendersPeer)).transport;
    };
    await expect.poll(sendOneAndLook, { interval: 1 }).toBe('punched');

    await relay.kill();
    await deliver('no relay');

    expect(await receiver.receivedTexts()).toEqual([...sent, 'no relay']);
    await expect
      .poll(async () => (await here.operator.get('/v1/network')).workers)
      .toMatchObject([{ natType: 'port_restricted', externalIp: hosts[0].options.router.wanIp }]);

    const { code, output } = await doctor(here);
    expect(output).toMatch(/port restricted NAT[^]*FAILED +Join the relay[^]*Check VALIJA_RELAYS/);
    expect(code).toBe(1);
  });

  test('use a relay between symmetric routers, also after it is killed in mid-transfer and restarted', async () => {
    const lab = newLab();
    const [discovery, stun, relay] = await Promise.all([
      lab.servers.discovery(),
      lab.servers.stun(),
      lab.servers.relay(),
    ]);
    const hosts = await hostsBehind(lab, { nat: 'symmetric' }, { nat: 'symmetric' });

    // The public preset, with each of its servers replaced by the lab's.
    const servers = {
      VALIJA_DISCOVERY_SERVERS: discovery.url,
      VALIJA_STUN_SERVERS: stun.url,
      VALIJA_RELAYS: relay.url,
    };
    const env = { VALIJA_NETWORK: 'public', VALIJA_PORT_MAPPING: 'false', ...servers };
    const { here, there, sender, receiver, introduce, deliver } = await strangersOn(lab, hosts, env, [
      { VALIJA_SEND_BYTES_PER_SECOND: '1000000' },
      {},
    ]);
    await announced(receiver, relay.url);
    const { sendersPeer, receiversPeer } = await introduce();

    await deliver('relayed');
    expect(await sender.api.get(sendersPeer)).toMatchObject({ transport: 'relay', remoteAddress: null });

    // The receiver cannot store its first chunk, so the transfer is under way however late the relay dies.
    const blocker = new pg.Client(there.databaseUrl);
    await blocker.connect();
    await blocker.query('begin; lock table uploads');
    const storing = `select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'
      and query like '%insert into uploads%'`;

    const large = await sender.send(receiver, randomBytes(4_000_000));
    await expect.poll(() => there.sql(storing)).toHaveLength(1);
    await relay.kill();
    await blocker.end();
    await becomes(sender, large, { status: 'queued', lastError: { code: expect.any(String) } });
    await relay.start();

    await becomes(sender, large, 'delivered');
    expect((await receiver.received()).slice(1)).toMatchObject([{ sha256: large.sha256 }]);

    const { code, output } = await doctor(here, '--peer', receiver.deviceId);
    expect(output).toMatch(/symmetric NAT[^]*ok +Dial relay:[^]*One is open, over relay/);
    expect(code).toBe(0);

    await receiver.api.patch(receiversPeer, { allowedNetworks: ['127.0.0.0/8'] });
    await becomes(sender, await sender.send(receiver, 'hidden'), {
      status: 'queued',
      lastError: { code: 'network_not_allowed' },
    });
  });

  test('find each other again after the only reachable one changes address under an open session', async () => {
    const lab = newLab();
    const discovery = await lab.servers.discovery();
    const hosts = [...(await hostsBehind(lab, { nat: 'symmetric' })), lab.addHost()];
    const env = { VALIJA_DISCOVERY_SERVERS: discovery.url, VALIJA_ACK_SECONDS: '2' };
    const { here, sender, receiver, introduce, deliver } = await strangersOn(lab, hosts, env);
    await announced(receiver, ':22000');
    const { sendersPeer } = await introduce();
    await deliver('before');

    const moved = lab.changeAddress(hosts[1]);

    await deliver('after');
    expect(await sender.api.get(sendersPeer)).toMatchObject({ remoteAddress: `${moved}:22000` });

    // What was found out is in the database: a restart needs no discovery server.
    await discovery.kill();
    await here.main.stop();
    await here.main.start();
    await deliver('from memory');
  });

  test("one worker at a time holds a company's relay join, and another takes it over", async () => {
    const lab = newLab();
    const [discovery, relay] = await Promise.all([lab.servers.discovery(), lab.servers.relay()]);
    const hosts = await hostsBehind(lab, { nat: 'symmetric' }, { nat: 'symmetric' });
    const env = { VALIJA_DISCOVERY_SERVERS: discovery.url, VALIJA_RELAYS: relay.url };
    const { there, receiver, introduce, deliver } = await strangersOn(lab, hosts, env, [{ VALIJA_RELAYS: 'none' }, {}]);
    await announced(receiver, relay.url);
    expect(await receiver.api.get(`/v1/companies/${receiver.id}/addresses`)).toEqual({
      addresses: [relay.url],
      ports: [22000],
      discovery: { local: false, global: true },
    });

    const presence = async () => (await receiver.api.get('/v1/network')).companies[0];
    const workers = [await there.add('worker'), await there.add('worker')];
    const first = await presence();
    await there.main.stop();
    Object.assign(there.main.env, { VALIJA_ROLE: 'gateway' });
    await there.main.start();

    await expect.poll(presence).toMatchObject({ relay: { address: relay.url, error: null } });
    const second = await presence();
    const ids = (await there.operator.get('/v1/network')).workers.map(({ id }) => id);
    await workers[ids.indexOf(second.workerId)].kill();
    await introduce();

    await deliver('third time');
    await expect.poll(async () => (await presence()).workerId).toBe(ids.find((id) => id !== second.workerId));
    expect(ids).not.toContain(first.workerId);
  });
});

test.runIf(requiresLab('pairing in the lab'))(
  'behind two symmetric routers, with only a relay, a code pairs with an inviter that was offline, and it introduces',
  async () => {
    const lab = newLab();
    const relay = await lab.servers.relay();
    const hosts = await hostsBehind(lab, { nat: 'symmetric' }, { nat: 'symmetric' });
    const [here, there] = await Promise.all(
      hosts.map((host) => LabDeployment.start(lab, host, { VALIJA_RELAYS: relay.url })),
    );
    const [firm, ana, bruno] = [await here.company(), await here.company(ANA), await there.company(BRUNO)];
    const agreeing = { introducer: true, visibility: 'introduced' };

    for (const company of [firm, ana, bruno]) {
      await expect
        .poll(() => company.api.get(`${pathOf(company)}/addresses`))
        .toMatchObject({ addresses: [relay.url] });
    }
    await pairByCode(firm, ana, { vouching: 'introduced' }, agreeing);
    const invitation = await invite(firm, { vouching: 'introduced' });

    await here.main.stop();
    expect((await attemptJoin(bruno, invitation, agreeing)).json).toMatchObject({ awaitsInviter: true });
    await here.main.start();

    await peerBecomes(bruno, firm, { awaitsInviter: false, transport: 'relay' });
    await peerBecomes(firm, bruno, { ...BRUNO, addresses: [relay.url, 'dynamic'] });
    await peerBecomes(ana, bruno, { introducedBy: firm.deviceId });
    await peerBecomes(bruno, ana, { introducedBy: firm.deviceId });

    await becomes(ana, await ana.api.send(facturae()), 'delivered');
    await becomes(
      bruno,
      await bruno.api.send(facturae({ sellerTaxId: BRUNO.taxId, buyerTaxId: ANA.taxId })),
      'delivered',
    );
    await peerBecomes(ana, bruno, { transport: 'relay' });
  },
);
