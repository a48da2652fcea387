import { connect } from 'amqplib';
import { runEnd } from './end.js';
import { webhookCaller } from './webhook-caller.js';

/** Several times the webhook connections, so that none of them waits for the broker. */
const PREFETCH = 256;

await runEnd('rabbitmq-receiver', async ({ webhookUrl, brokerUrl, queue }) => {
  const callWebhook = webhookCaller(webhookUrl);
  const connection = await connect(brokerUrl, { noDelay: true });
  const channel = await connection.createChannel();

  await channel.prefetch(PREFETCH);
  await channel.consume(queue, (message) => {
    if (!message) throw new Error('The broker has cancelled the consumer.');

    // A call that fails ends this process, and with it the round.
    void callWebhook({ id: String(message.properties.messageId), content: message.content }).then(() =>
      channel.ack(message),
    );
  });
});
