import { createServer, type RequestListener } from 'node:http';
import { createServer as createTcpServer } from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
// The built class, because its worker thread cannot load TypeScript.
import { UpnpRouter } from '../../../dist/p2p/nat/upnp.js';
import { DEFAULT_NETWORK_TIMERS } from '../../../src/p2p/limits.js';
import { NatPmpRouter } from '../../../src/p2p/nat/nat-pmp.js';
import { detectNat } from '../../../src/p2p/nat/nat-type.js';
import { Change } from '../../../src/p2p/nat/stun-message.js';
import { parseStunServer, resolveStunServer } from '../../../src/p2p/nat/stun-servers.js';
import { bindUdp } from '../../../src/p2p/transport/sockets.js';
import { listen } from './stand-ins.js';

const { signal } = new AbortController();
const PORTS = { internalPort: 22000, externalPort: 22000 };

test('an SRV record gives its servers in order of priority', async () => {
  const records = [
    { name: '127.0.0.2', port: 2, priority: 20, weight: 0 },
    { name: '127.0.0.1', port: 1, priority: 10, weight: 0 },
  ];
  const options = { guard: () => undefined, timeoutMs: 5000, resolveSrv: () => Promise.resolve(records) };

  expect(await resolveStunServer(parseStunServer('_stun._udp.example.org'), options)).toEqual([
    { host: '127.0.0.1', port: 1 },
    { host: '127.0.0.2', port: 2 },
  ]);
});

test('when one of the two filtering tests fails, the socket stays open until the other is done', async () => {
  const server = await bindUdp({ type: 'udp4' }, 0, '127.0.0.1');
  const other = await bindUdp({ type: 'udp4' }, 0, '127.0.0.2');
  onTestFinished(() => [server, other].forEach((socket) => socket.close()));

  // We are seen at 203.0.113.7:4000.
  const otherPort = other.address().port.toString(16).padStart(4, '0');
  const attributes = Buffer.from(`0001000800010fa0cb007107802c00080001${otherPort}7f000002`, 'hex');
  let slowAsks = 0;

  server.on('message', (request, { port, address }) => {
    const change = request.length > 20 ? request.readUInt32BE(24) : Change.nothing;
    const answer = Buffer.concat([Buffer.from([1, 1, 0, attributes.length]), request.subarray(4, 20), attributes]);

    if (change === Change.port) server.send(answer.subarray(0, 30), port, address);
    else if (change === Change.nothing || ++slowAsks === 2) server.send(answer, port, address);
  });

  const options = { guard: () => undefined, timers: { ...DEFAULT_NETWORK_TIMERS, stunWaitMs: 10_000 } };
  const report = await detectNat([parseStunServer(`127.0.0.1:${server.address().port}`)], options);

  expect(report).toEqual({ natType: 'unknown', externalIp: '203.0.113.7', error: null });
  expect(slowAsks).toBe(2);
});

describe('a NAT-PMP router', () => {
  async function answering(hex: string): Promise<NatPmpRouter> {
    const socket = await bindUdp({ type: 'udp4' }, 0, '127.0.0.1');
    socket.on('message', (_, sender) => socket.send(Buffer.from(hex, 'hex'), sender.port, sender.address));
    onTestFinished(() => void socket.close());

    return new NatPmpRouter('127.0.0.1', socket.address().port);
  }

  test('may grant another port and lease', async () => {
    const router = await answering('008200000000000155f055f10000003c');

    expect(await router.map(PORTS, 3_600_000, signal)).toEqual({ externalPort: 22001, leaseMs: 60_000 });
  });

  test.each([
    ['0082000200000001', 'not authorised'],
    ['0082000000000001', 'short answer'],
    ['008200000000000155f055f000000000', 'did not map'],
  ])('that answers %s is an error', async (hex, complaint) => {
    await expect((await answering(hex)).map(PORTS, 60_000, signal)).rejects.toThrow(complaint);
  });
});

describe('a UPnP router', () => {
  async function serving(listener: RequestListener): Promise<UpnpRouter> {
    const location = `http://127.0.0.1:${await listen(createServer(listener))}/`;

    return new UpnpRouter({ location, ip: '127.0.0.1', ownIp: '127.0.0.1' });
  }

  const description = (controlUrl: string): string =>
    `<root><device><serviceList><service><serviceType>urn:schemas-upnp-org:service:WANIPConnection:2</serviceType>
    <controlURL>${controlUrl}</controlURL><SCPDURL>/scpd</SCPDURL></service></serviceList></device></root>`;

  test.each(['', '<root><device></root>', 'not XML', `<root>${' '.repeat(2_000_000)}</root>`])(
    'with odd description %# is an error, and no crash',
    async (xml) => {
      const router = await serving((_, response) => response.end(xml));

      await expect(router.externalIp(signal)).rejects.toThrow('The UPnP router 127.0.0.1');
    },
  );

  test('that never answers is given up when the signal aborts', async () => {
    const deadline = new AbortController();
    const router = await serving(() => deadline.abort(new Error('Time is up.')));

    await expect(router.externalIp(deadline.signal)).rejects.toThrow('Time is up.');
  });

  test('cannot send us to another host', async () => {
    const port = await listen(createTcpServer((socket) => socket.destroy()));
    const router = await serving((_, response) => response.end(description(`http://localhost:${port}/control`)));

    await expect(router.externalIp(signal)).rejects.toThrow('pointed to another host');
  });

  test('that knows only endless leases gets one', async () => {
    const router = await serving(async (request, response) => {
      const isEndless = (await request.toArray()).join('').includes('<NewLeaseDuration>0<');

      if (request.method === 'GET') response.end(description('/control'));
      else response.writeHead(isEndless ? 200 : 500).end('<Envelope><Body><Answer/></Body></Envelope>');
    });

    expect(await router.map(PORTS, 60_000, signal)).toEqual({ externalPort: 22000, leaseMs: 60_000 });
  });
});
