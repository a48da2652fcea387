import { connect } from 'amqplib';
import { freePort } from '../../test/support/free-port.js';
import type { Bench } from '../bench.js';
import { startEnd } from '../ends/end.js';
import { together, waitUntil } from '../system/wait.js';
import { plainEntrance, type Contender } from './contender.js';
import { INBOX_QUEUE, OUTBOX_QUEUE, startRabbitMqNode } from './rabbitmq-node.js';

export const RABBITMQ = 'RabbitMQ';

const QUEUES = [OUTBOX_QUEUE, INBOX_QUEUE];

/** Thin HTTP ends around two quorum queues that a shovel joins. */
export async function startRabbitMq(bench: Bench): Promise<Contender> {
  const { url: brokerUrl, pid: brokerPid } = await startRabbitMqNode(bench);

  const connection = await connect(brokerUrl);
  connection.on('error', (error) => bench.progress(`The connection to RabbitMQ failed: ${error.message}`));
  bench.teardown.add(() => connection.close());
  bench.versions.rabbitmq = connection.connection.serverProperties.version;

  // Checks that both are quorum queues: the broker refuses this if the shovel has declared another type.
  const channel = await connection.createChannel();
  for (const queue of QUEUES) await channel.assertQueue(queue, { arguments: { 'x-queue-type': 'quorum' } });

  await waitUntil('the shovel runs', async () => (await channel.checkQueue(OUTBOX_QUEUE)).consumerCount === 1);

  const port = await freePort();
  const [senderPid, receiverPid] = await together(
    startEnd(bench, 'rabbitmq-sender', { port, brokerUrl, queue: OUTBOX_QUEUE }),
    startEnd(bench, 'rabbitmq-receiver', { webhookUrl: bench.receiver.url, brokerUrl, queue: INBOX_QUEUE }),
  );

  return {
    name: RABBITMQ,
    entrance: plainEntrance(port),
    groups: [
      { name: 'sender', pid: senderPid, withChildren: false },
      { name: 'receiver', pid: receiverPid, withChildren: false },
      { name: 'RabbitMQ', pid: brokerPid, withChildren: true },
    ],
    async isDrained() {
      const queues = await Promise.all(QUEUES.map((queue) => channel.checkQueue(queue)));

      return queues.every(({ messageCount }) => messageCount === 0);
    },
  };
}
