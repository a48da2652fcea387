import { runEnd } from './end.js';
import { serveJobRelay } from './job-relay.js';
import { webhookCaller } from './webhook-caller.js';

await runEnd('jobs-receiver', ({ webhookUrl, ...side }) =>
  serveJobRelay({ ...side, queueName: 'webhooks', forward: webhookCaller(webhookUrl) }),
);
