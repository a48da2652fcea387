import { failed, type PeerStep } from '../../../peers/connection-tests.js';
import type { LaneRun } from '../../lane-run.js';
import type { ChannelContext } from '../channel.js';

const NO_SERVER = { code: 'no_mail_server', message: 'No mail server is set up.' };

export class MailSending {
  readonly #context: ChannelContext;

  constructor(context: ChannelContext) {
    this.#context = context;
  }

  async runLane(run: LaneRun): Promise<void> {
    const { outbox } = this.#context;

    if (!(await outbox.restIfEmpty(run))) await outbox.backOff(run, { error: NO_SERVER });
  }

  testPeer(_peerId: string): Promise<PeerStep[]> {
    const step = failed('Find the mail server', NO_SERVER.message, 'Set one up.');

    return Promise.resolve([{ ...step, kind: 'lookup', target: null, code: NO_SERVER.code }]);
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}
