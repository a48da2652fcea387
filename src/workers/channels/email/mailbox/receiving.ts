import { FairQueue } from '../../../../base/fair-queue.js';
import { ImapFolder, MailServerError } from '../../../../mail/index.js';
import { MailAccounts } from '../../../../peers/mail/accounts.js';
import { releaseLane, restLane } from '../../../../queue/lanes/leases.js';
import { LeaseEnded, MailboxCursor } from '../../../../queue/mailboxes/cursor.js';
import type { LaneRun } from '../../../lane-run.js';
import type { ChannelContext } from '../../channel.js';
import { deliveryError, gatewayErrorOf } from '../../delivery-error.js';
import { FolderReader, type Turns } from './folder-reader.js';

/** Runs the lanes of mailboxes. A run keeps its folder open until the connection or the lease ends. */
export class MailReceiving {
  readonly #context: ChannelContext;
  readonly #accounts: MailAccounts;
  readonly #turns: Turns = { largeMail: new FairQueue(6, 2), intake: new FairQueue(3, 2) };

  constructor(context: ChannelContext) {
    this.#context = context;
    this.#accounts = new MailAccounts(context.queue.store, context.settings.outbound);
  }

  async runLane(run: LaneRun): Promise<void> {
    const { queue, outbox, settings } = this.#context;
    const { store } = queue;
    const { lease, signal } = run;

    const where = { id: lease.laneId, tenant: { suspended: false } };
    const mailbox = await store.prisma.mailbox.findFirst({ where });
    if (!mailbox) return restLane(store, lease);

    let folder: ImapFolder | undefined;
    let reader: FolderReader | undefined;

    try {
      folder = await ImapFolder.open(this.#accounts.of('mailboxes', mailbox), { folder: mailbox.folder, signal });

      const cursor = await MailboxCursor.open(store, lease, mailbox, folder);
      await cursor.note({ openedIn: lease.epoch });

      const intake = { queue, maxDocumentBytes: settings.maxDocumentBytes, signal };

      reader = new FolderReader({ intake, turns: this.#turns, run, mailbox, folder, cursor });
      await reader.read();
    } catch (cause) {
      const error = cause instanceof MailServerError ? deliveryError(cause.code, cause.message) : gatewayErrorOf(cause);

      if (cause instanceof LeaseEnded) await releaseLane(store, lease);
      else await outbox.backOff(run, { error, cause, madeProgress: reader?.hasWorked, reconnects: true });
    } finally {
      folder?.close();
    }
  }
}
