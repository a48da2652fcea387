import { describe, expect, test } from 'vitest';
import { usableHints } from '../../../src/p2p/discovery/hints.js';
import { formatDeviceId, InvalidConfigurationError, networkConfigOf } from '../../../src/p2p/index.js';
import { punchTargetProblem } from '../../../src/p2p/nat/punch-dial.js';
import { locationIn } from '../../../src/p2p/nat/upnp-search.js';
import { sessionEndpoint } from '../../../src/p2p/relay/relay-connection.js';
import { linkLocalGuard } from '../../../src/p2p/transport/link-local.js';

// Only functions are called here. Nothing opens a socket, so a broken guard sends nothing anywhere.

const guard = linkLocalGuard(false);
const id = formatDeviceId(Buffer.alloc(32, 1));

describe('the link-local guard', () => {
  test.each([
    ...['169.254.169.254', '169.254.0.1', '::ffff:169.254.169.254', '::ffff:a9fe:a9fe', '64:ff9b::a9fe:a9fe'],
    ...['fe80::1', 'FE80::1%eth0', 'febf::1', 'fd00:ec2::254', 'fd00:0ec2:0::0254', '100.100.100.200', '168.63.129.16'],
  ])('refuses %s unless that is allowed', (ip) => {
    expect(guard(ip)?.message).toContain('link-local or cloud metadata');
    expect(linkLocalGuard(true)(ip)).toBeUndefined();
  });

  test.each(['127.0.0.1', '192.168.1.1', '169.253.0.1', '203.0.113.1', 'fd77::1', '::1'])('lets %s pass', (ip) => {
    expect(guard(ip)).toBeUndefined();
  });

  test.each(['169.254.169.254', '127.0.0.1', '0.0.0.0', '224.0.0.1', 'example.org'])('no hole leads to %s', (host) => {
    expect(punchTargetProblem({ host, port: 80 }, '203.0.113.1', guard)).toBeInstanceOf(Error);
  });
});

describe('addresses that others name', () => {
  const origin = { ip: '192.0.2.7', isDevice: true, guard };

  test("an unspecified host is the sender's, and only the device itself may leave it out", () => {
    const urls = ['tcp://0.0.0.0:1', 'tcp://:2', 'tcp://[::]:3', 'tcp6://:4'];

    expect(usableHints(urls, origin)).toEqual(['tcp://192.0.2.7:1', 'tcp://192.0.2.7:2', 'tcp://192.0.2.7:3']);
    expect(usableHints(urls, { ...origin, isDevice: false })).toEqual([]);
  });

  test('what cannot be a peer is dropped', () => {
    const hosts = ['169.254.169.254', '127.0.0.1', 'localhost', '[::1]', '224.0.0.1', '255.255.255.255'];
    const urls = [
      ...hosts.map((host) => `tcp://${host}:1`),
      'quic://a:1',
      'tcp://a:0',
      'relay://a/?id=b',
      'dynamic',
      7,
    ];

    expect(usableHints(urls, origin)).toEqual([]);
  });

  test('many direct addresses do not crowd out a relay', () => {
    const direct = Array.from({ length: 100 }, (_, index) => `tcp://192.0.2.${index + 1}:1`);
    const hints = usableHints([...direct, `relay://relay.example/?id=${id}&pingInterval=1m`], origin);

    expect(hints).toHaveLength(16);
    expect(hints).toContain(`relay://relay.example:22067/?id=${id}`);
  });

  test("an invitation leads to the relay's own address, and never back to this machine", () => {
    const invitation = { type: 'invitation', from: id, key: Buffer.alloc(0), port: 1, isServer: true } as const;

    for (const ip of ['', '0.0.0.0', '::']) {
      expect(sessionEndpoint({ ...invitation, ip }, '192.0.2.7').host).toBe('192.0.2.7');
    }
    expect(() => sessionEndpoint({ ...invitation, ip: '127.0.0.1' }, '192.0.2.7')).toThrow('where no relay can be');
  });

  test("a router's description must be on the router", () => {
    const answer = 'HTTP/1.1 200 OK\r\nST: urn:schemas-upnp-org:device:InternetGatewayDevice:2\r\nLOCATION: ';

    expect(locationIn(`${answer}http://192.0.2.1:5000/d.xml\r\n`, '192.0.2.1')).toBe('http://192.0.2.1:5000/d.xml');
    expect(locationIn(`${answer}http://192.0.2.9:5000/d.xml\r\n`, '192.0.2.1')).toBeUndefined();
  });
});

describe('the configuration', () => {
  test('names nobody by default', () => {
    expect(networkConfigOf()).toEqual({
      ...{ localDiscovery: false, localDiscoveryPort: 21027, portMapping: false, allowLinkLocal: false },
      ...{ discoveryServers: [], stunServers: [], relays: [], advertise: [] },
    });
  });

  test('takes overrides over a preset, but not undefined ones', () => {
    const config = networkConfigOf('public', { relays: [], portMapping: undefined });

    expect(config).toMatchObject({ relays: [], portMapping: true, localDiscovery: true });
  });

  test('names an SRV record of STUN servers only when it is given one', () => {
    const stunServers = ['_stun._udp.example.org'];

    expect(networkConfigOf('public').stunServers.join()).not.toContain('_stun.');
    expect(networkConfigOf('public', { stunServers })).toMatchObject({ stunServers });
  });

  test.each([
    [{ discoveryServers: ['http://example.org/'] }, 'write it as https://'],
    [{ discoveryServers: ['https://example.org/?ID=x'] }, 'the option "ID"'],
    [{ discoveryServers: ['https://example.org/?id=x'] }, "the server's Device ID"],
    [{ discoveryServers: ['https://example.org/?noannounce&nolookup'] }, 'never be used'],
    [{ stunServers: ['example.org:70000'] }, 'from 1 to 65535'],
    [{ stunServers: Array(17).fill('example.org') }, 'at most 16'],
    [{ relays: ['tcp://example.org'] }, 'not a valid relay'],
    [{ relays: ['relay://example.org/?token=secret'] }, 'token=…'],
    [{ advertise: ['dynamic'] }, 'not an address to advertise'],
    [{ localDiscoveryPort: 0 }, 'from 1 to 65535'],
  ])('refuses %j', (overrides, complaint) => {
    expect(() => networkConfigOf('direct', overrides)).toThrow(InvalidConfigurationError);
    expect(() => networkConfigOf('direct', overrides)).toThrow(complaint);
  });
});
