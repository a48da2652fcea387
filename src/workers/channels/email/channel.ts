import type { Channel, ChannelContext } from '../channel.js';
import { MailReceiving } from './mailbox/receiving.js';
import { MailSending } from './sending.js';

/** E-mail has two kinds of lane: a peer's, which sends, and a mailbox's, which takes mail in. */
export function startEmail(context: ChannelContext): Promise<Channel> {
  const sending = new MailSending(context);
  const receiving = new MailReceiving(context);

  return Promise.resolve({
    listenAddresses: [],

    runLane: (run) => (run.lease.kind === 'mailbox' ? receiving : sending).runLane(run),
    testPeer: (peerId) => sending.testPeer(peerId),
    stop: () => Promise.resolve(),
    close: () => Promise.resolve(),
  });
}
