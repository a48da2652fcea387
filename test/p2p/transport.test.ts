import { once } from 'node:events';
import { connect as connectTcp } from 'node:net';
import { connect } from 'node:tls';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { privateKeyPemOf } from '../../src/p2p/identity/certificate.js';
import { CertificateError, ConnectionFailedError, generateIdentity, TlsError } from '../../src/p2p/index.js';
import { parseAddress, parseListenAddress } from '../../src/p2p/transport/address.js';
import { Admission } from '../../src/p2p/transport/admission.js';
import { DialRace } from '../../src/p2p/transport/dial-race.js';
import { dialTcp } from '../../src/p2p/transport/tcp-dial.js';
import { listenTcp } from '../../src/p2p/transport/tcp-listen.js';
import { proxyTo } from '../support/fixtures.js';
import { freePort } from '../support/free-port.js';

const [caller, first, second, stranger] = await Promise.all([1, 2, 3, 4].map(generateIdentity));
const credentials = { cert: caller.certificatePem, key: privateKeyPemOf(caller) };

async function listening(options = {}, fallback = first) {
  const links = [];
  const errors = [];

  const listener = await listenTcp(parseListenAddress('tcp://127.0.0.1:0'), {
    identityFor: async (wanted) =>
      wanted ? [first, second].find(({ deviceId }) => deviceId === wanted) : (fallback ?? undefined),
    onLink: async (link) => void (links.push(link), link.stream.write('hello')),
    onError: (error) => errors.push(error.message),
    ...options,
  });
  onTestFinished(() => (listener.close(), links.forEach(({ stream }) => stream.destroy())));

  return { address: parseAddress(listener.address), links, errors };
}

async function dial(address, deviceId) {
  const link = await dialTcp(address, { identity: caller, deviceId });
  onTestFinished(() => void link.stream.destroy());

  return link;
}

function raceDials(dials) {
  const race = new DialRace();
  for (const each of dials) race.add(each);

  return race.run();
}

function socketTo({ port }, options) {
  const socket = options
    ? connect({ port, host: '127.0.0.1', rejectUnauthorized: false, ...options })
    : connectTcp(port, '127.0.0.1');
  onTestFinished(() => void socket.destroy());

  return Object.assign(socket.on('error', () => undefined).resume(), {
    gone: new Promise((resolve) => socket.on('close', resolve)),
  });
}

describe('one port', () => {
  test('serves each identity by its server name, over TLS 1.3 with ChaCha20', async () => {
    const { address, links } = await listening();

    for (const [index, { deviceId }] of [second, first].entries()) {
      const link = await dial(address, deviceId);

      expect([link.stream.getProtocol(), link.stream.getCipher().name]).toEqual([
        'TLSv1.3',
        'TLS_CHACHA20_POLY1305_SHA256',
      ]);
      await expect
        .poll(() => links[index])
        .toMatchObject({ local: { deviceId }, remote: { deviceId: caller.deviceId } });
    }
  });

  test('shows the default identity for no name, or a name that is no Device ID', async () => {
    const { address, links } = await listening();

    expect((await dial(address)).remote.deviceId).toBe(first.deviceId);
    socketTo(address, { ...credentials, servername: 'gateway.example' });

    await expect.poll(() => links.map(({ local }) => local.deviceId)).toEqual([first.deviceId, first.deviceId]);
  });

  test('refuses a Device ID that it does not host', async () => {
    const { address, links } = await listening();

    await expect(dial(address, stranger.deviceId)).rejects.toThrow(TlsError);
    expect(links).toEqual([]);
  });

  test('with no default, refuses only callers that give no name', async () => {
    const { address, links } = await listening({}, null);

    await socketTo(address, credentials).gone;
    expect(links).toEqual([]);
    expect((await dial(address, second.deviceId)).remote.deviceId).toBe(second.deviceId);
  });

  test.each([
    ['no certificate', {}],
    ['TLS 1.2', { ...credentials, maxVersion: 'TLSv1.2' }],
  ])('refuses a caller with %s', async (_, options) => {
    const { address, links, errors } = await listening();

    await socketTo(address, options).gone;

    await expect.poll(() => errors).not.toEqual([]);
    expect(links).toEqual([]);
  });

  test('never resumes a TLS session under another name', async () => {
    const { address } = await listening();
    const [session] = await once(socketTo(address, { ...credentials, servername: first.deviceId }), 'session');

    const again = socketTo(address, { ...credentials, servername: second.deviceId, session });
    await once(again, 'secureConnect');

    expect(again.isSessionReused()).toBe(false);
  });

  test('that is in use is named', async () => {
    const { address } = await listening();

    await expect(listenTcp(address, {})).rejects.toThrow(`tcp://127.0.0.1:${address.port}: the port is in use`);
  });
});

describe('limits', () => {
  test('a caller that does not finish its handshake in time is dropped', async () => {
    const { address, errors } = await listening({ helloMs: 50 });

    await socketTo(address).gone;

    expect(errors.join()).toContain('took more than');
  });

  test.each(['connectionsPerIp', 'connections'])('%s refuses one more, until one has left', async (limit) => {
    const { address, links } = await listening({ admission: new Admission({ [limit]: 2 }) });
    await Promise.all([dial(address), dial(address)]);

    await expect(dial(address)).rejects.toThrow(TlsError);

    await expect.poll(() => links).toHaveLength(2);
    await once(links[0].stream.destroy(), 'close');
    await expect(dial(address)).resolves.toBeDefined();
  });

  test('idle handshakes keep others out only for a moment', async () => {
    const admission = new Admission({ handshakes: 8 });
    const admit = vi.spyOn(admission, 'admit');
    const { address } = await listening({ admission });
    const clock = vi.spyOn(performance, 'now').mockReturnValue(performance.now());
    onTestFinished(() => clock.mockRestore());
    const idle = [socketTo(address), socketTo(address)];
    await expect.poll(() => admit).toHaveBeenCalledTimes(2);

    await expect(dial(address)).rejects.toThrow(TlsError);

    clock.mockReturnValue(performance.now() + 2500);
    await dial(address);
    await Promise.race(idle.map(({ gone }) => gone));
  });
});

describe('dialling', () => {
  test('refuses whoever is not the expected Device ID', async () => {
    const { address } = await listening({ identityFor: async () => first });

    await expect(dial(address, second.deviceId)).rejects.toThrow(CertificateError);
  });

  test('checks the address that a name resolves to', async () => {
    const { address, links } = await listening();
    const guard = (ip) => new ConnectionFailedError(`${ip} is forbidden`);

    for (const host of ['localhost', '127.0.0.1']) {
      await expect(dialTcp({ ...address, host }, { identity: caller, guard })).rejects.toThrow('is forbidden');
    }

    expect(links).toEqual([]);
  });

  test('gets past refused and silent addresses, and drops the losers', async () => {
    const { address } = await listening();
    const silent = await proxyTo(address.port);
    silent.holdingNew = true;
    const ports = [await freePort(), silent.port, address.port];

    const link = await raceDials(
      ports.map((port) => (signal) => dialTcp({ ...address, port }, { identity: caller, signal })),
    );
    link.stream.destroy();

    expect(link.remotePort).toBe(address.port);
    silent.release();
    await expect.poll(() => silent.open).toBe(0);
  });

  test('names every address when all fail', async () => {
    const ports = [await freePort(), await freePort()];
    const dials = ports.map(
      (port) => (signal) => dialTcp(parseAddress(`tcp://127.0.0.1:${port}`), { identity: caller, signal }),
    );

    await expect(raceDials(dials)).rejects.toThrow(new RegExp(`${ports[0]}.*ECONNREFUSED.*${ports[1]}`));
  });
});
