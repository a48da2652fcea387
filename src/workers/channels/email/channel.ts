import type { Channel, ChannelContext } from '../channel.js';
import { MailSending } from './sending.js';

/** E-mail has two kinds of lane: a peer's, which sends, and a mailbox's, which takes mail in. */
export function startEmail(context: ChannelContext): Promise<Channel> {
  const sending = new MailSending(context);

  return Promise.resolve({
    listenAddresses: [],

    runLane(run) {
      if (run.lease.kind === 'peer') return sending.runLane(run);

      throw new Error(`The channel "email" runs no lane of the kind "${run.lease.kind}".`);
    },

    testPeer: (peerId) => sending.testPeer(peerId),
    stop: () => Promise.resolve(),
    close: () => sending.close(),
  });
}
