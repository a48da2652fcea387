import type { PeerStep } from '../../../peers/connection-tests.js';
import { MailFault } from '../../../peers/mail/faults.js';
import type { Mailer } from '../../../peers/mail/mailer.js';
import { restartFailingMailLanes } from '../../../queue/lanes/mail-lanes.js';
import type { LaneRun } from '../../lane-run.js';
import type { ChannelContext } from '../channel.js';
import { deliveryError } from '../delivery-error.js';
import { MailCarrier } from './mail-carrier.js';
import { testMailPeer } from './peer-test.js';

/** The sending side of the channel: the lanes of peers that are an e-mail address. */
export class MailSending {
  readonly #context: ChannelContext;
  readonly #mailer: Mailer;
  readonly #runs = new Map<string, Promise<void>>();

  constructor(context: ChannelContext) {
    const { queue, mailer } = context;

    this.#context = context;
    this.#mailer = mailer;

    // The deployment's server changes only with a restart, and documents may have been waiting for this one.
    if (this.#mailer.deploymentServer) {
      restartFailingMailLanes(queue, {}).catch((error: unknown) => {
        queue.store.log.debug({ err: error }, 'Waiting mails are left to their next try');
      });
    }
  }

  /**
   * A change to a peer starts its lane anew, while the former run may have a mail on its way. Nobody at the other end
   * recognises a repeat, so the new run waits until that mail has been answered and recorded.
   */
  async runLane(run: LaneRun): Promise<void> {
    const { laneId } = run.lease;
    const finished = Promise.allSettled([this.#runs.get(laneId)]).then(() => this.#send(run));
    this.#runs.set(laneId, finished);

    try {
      await finished;
    } finally {
      if (this.#runs.get(laneId) === finished) this.#runs.delete(laneId);
    }
  }

  async #send(run: LaneRun): Promise<void> {
    const { queue, outbox } = this.#context;
    if (await outbox.restIfEmpty(run)) return;

    const carrier = new MailCarrier(queue, this.#mailer, run);

    try {
      await carrier.connect();
      await outbox.drain(carrier, run);
    } catch (cause) {
      if (!(cause instanceof MailFault)) throw cause;

      await outbox.backOff(run, { error: deliveryError(cause.code, cause.message), cause });
    } finally {
      carrier.endTurn();
    }
  }

  testPeer(peerId: string): Promise<PeerStep[]> {
    return testMailPeer(this.#context.queue, this.#mailer, peerId);
  }
}
