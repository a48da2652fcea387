import { connect } from 'amqplib';
import { asError } from '../../src/base/errors.js';
import { runEnd } from './end.js';
import { serveIntake, type Posted } from './intake.js';

await runEnd('rabbitmq-sender', async ({ port, brokerUrl, queue }) => {
  const connection = await connect(brokerUrl, { noDelay: true });
  const channel = await connection.createConfirmChannel();

  const publishConfirmed = ({ id, content }: Posted): Promise<void> =>
    new Promise((resolve, reject) => {
      channel.sendToQueue(queue, content, { persistent: true, messageId: id }, (error: unknown) => {
        if (error) reject(asError(error));
        else resolve();
      });
    });

  await serveIntake(port, publishConfirmed);
});
