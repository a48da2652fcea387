import { Pool } from 'undici';
import { post } from '../load/post.js';
import { runEnd } from './end.js';
import { serveJobRelay } from './job-relay.js';

await runEnd('jobs-sender', ({ peerOrigin, ...side }) => {
  const peer = new Pool(peerOrigin);

  return serveJobRelay({
    ...side,
    queueName: 'deliveries',
    forward({ id, content }) {
      const headers = { 'content-type': 'application/xml', 'idempotency-key': id };

      return post(peer, { path: '/v1/documents', headers, body: content }, 202);
    },
  });
});
