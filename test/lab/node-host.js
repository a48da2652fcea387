// A library node on a host of the lab. Its parent gives orders over the IPC channel.
import { CONTENT_TYPES, generateIdentity, P2pNode } from 'valija/p2p';

const received = [];
const warnings = [];
const discoveries = [];
let node;

const orders = {
  async start(options) {
    node = await P2pNode.start({
      identity: await generateIdentity(),
      listen: ['tcp://:22000'],
      trust: () => true,
      onMessage: ({ data }) => void received.push(data.toString()),
      onWarning: (error) => warnings.push(error.message),
      ...options,
    });
    node.on('discovered', (discovery) => discoveries.push(discovery));

    return node.deviceId;
  },

  async send(deviceId, text) {
    await node.send(deviceId, { contentType: CONTENT_TYPES.invoice, data: Buffer.from(text) });
  },

  /** Keeps several messages in flight on whichever session is current, until some have gone directly. */
  async sendUntilDirect(deviceId) {
    const counts = { sent: 0, relayed: 0, direct: 0 };

    const sendInTurn = async () => {
      while (counts.direct < 20) {
        const session = await node.connect(deviceId);
        await session.sendAndWait({ contentType: CONTENT_TYPES.invoice, data: Buffer.from(String(counts.sent++)) });
        counts[session.link.transport === 'relay' ? 'relayed' : 'direct']++;
      }
    };

    await Promise.all(Array.from({ length: 4 }, sendInTurn));

    return counts;
  },

  addPeer: (deviceId, addresses) => node.addPeer(deviceId, { addresses }),
  disconnect: (deviceId) => node.disconnect(deviceId),
  peerInfo: (deviceId) => node.peerInfo(deviceId),
  status: () => node.discovery.status,
  localDevices: () => node.discovery.localDevices,
  lookUp: (deviceId) => node.discovery.lookUp(deviceId),
  check: () => node.discovery.check(),
  received: () => received,
  warnings: () => warnings,
  discoveries: () => discoveries,
  close: () => node.close(),
};

process.on('message', async ({ id, order, parameters }) => {
  try {
    process.send({ id, result: await orders[order](...parameters) });
  } catch (error) {
    process.send({ id, error: `${error.name}: ${error.message}` });
  }
});
