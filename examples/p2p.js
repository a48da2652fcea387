// Two nodes on this machine exchange an invoice and a query. Build first, then: node examples/p2p.js
import { CONTENT_TYPES, generateIdentity, P2pNode } from 'valija/p2p';

// A real node would take `dataDir` in place of `identity`, and so keep its Device ID.
const buyer = await P2pNode.start({
  identity: await generateIdentity(),
  deviceName: 'Buyer',
  listen: ['tcp://127.0.0.1:0'],

  // The sender gets its acknowledgement when this resolves.
  async onMessage({ data, isRequest, messageId, session }) {
    console.log(`${session.hello.deviceName} sent: ${data}`);

    if (isRequest) await session.respond(messageId, { contentType: CONTENT_TYPES.response, data: Buffer.from('paid') });
  },
});

const seller = await P2pNode.start({ identity: await generateIdentity(), deviceName: 'Seller' });

// Each side trusts the other's Device ID. With `network: 'lan'` or `'public'`, the address could be left out.
buyer.addPeer(seller.deviceId);
seller.addPeer(buyer.deviceId, { addresses: buyer.listenAddresses });

await seller.send(buyer.deviceId, { contentType: CONTENT_TYPES.invoice, data: Buffer.from('<Invoice id="A-1"/>') });
console.log('The invoice was acknowledged.');

const answer = await seller.request(buyer.deviceId, { contentType: CONTENT_TYPES.query, data: Buffer.from('A-1?') });
const { deviceName, transport } = seller.peerInfo(buyer.deviceId);
console.log(`${deviceName} answered over ${transport}: ${answer.data}`);

await Promise.all([seller.close(), buyer.close()]);
