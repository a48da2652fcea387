import type { Registry } from 'prom-client';
import type { Service } from '../../base/service.js';
import type { ChannelEndpoint } from '../../peers/channel-endpoint.js';
import type { PeerStep } from '../../peers/connection-tests.js';
import type { Mailer } from '../../peers/mail/mailer.js';
import type { QueueContext } from '../../queue/context.js';
import type { LaneHost } from '../lane-host.js';
import type { LaneRun } from '../lane-run.js';
import type { WorkerSettings } from '../settings.js';
import type { Inbox } from './inbox.js';
import type { Outbox } from './outbox.js';

/**
 * One way of reaching peers. A channel moves bytes and says what it can prove; the outbox and the inbox do the rest, in
 * the same way for every channel. After `stop` it takes no new connections, but its lanes still finish.
 */
export interface Channel extends Service {
  /** The addresses at which peers can call the channel, for the banner at start. */
  listenAddresses: string[];

  /**
   * Called when this worker has taken the lane of one of the channel's peers or mailboxes. It reaches the peer and hands a `Carrier`
   * to the outbox, or reports the failure with `Outbox.backOff`.
   */
  runLane(run: LaneRun): Promise<void>;

  /** Tries to reach a peer within `timings.testDeadlineMs`, and reports each step. The last step is the verdict. */
  testPeer(peerId: string): Promise<PeerStep[]>;

  /** Called after each heartbeat, for a channel that must let go of something when its worker loses the database. */
  noteHeartbeat?(): void;

  /** Called on every worker after `LaneSignals.nudge`, for a channel with work that is in no lane. */
  nudge?(topic: string | undefined): void;

  /** After `stop`, once the lanes have ended or their time is up: drops whatever is still open. */
  close(): Promise<void>;
}

/** What a channel's HTTP endpoint is given. Its process may have no worker. */
export interface EndpointContext {
  queue: QueueContext;
  outbox: Outbox;
  inbox: Inbox;
  settings: WorkerSettings;
  /** For the channel's own metrics. */
  registry: Registry;
}

/** What a worker gives to each of its channels. */
export interface ChannelContext extends EndpointContext {
  /** The worker's only one, so that its limits on connections cover all of its mail. The worker closes it. */
  mailer: Mailer;
  host: LaneHost;
}

export type OpenEndpoint = (context: EndpointContext) => ChannelEndpoint;

/** Starts a channel. If the start fails, it must leave nothing running. */
export type StartChannel = (context: ChannelContext) => Promise<Channel>;
