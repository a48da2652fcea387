import type { TLSSocket } from 'node:tls';
import type { Budget } from '../../base/budget.js';
import { untilAborted } from '../../base/deferred.js';
import { asError, messageOf } from '../../base/errors.js';
import { ConnectionFailedError, ConnectionTimedOutError, ProtocolError } from '../errors.js';
import { NETWORK_LIMITS, type NetworkTimers } from '../limits.js';
import type { Link } from '../session/types.js';
import { formatAddress } from '../transport/address.js';
import { backoffMs, pause, withDeadline, type Pacer } from '../transport/timing.js';
import {
  askRelay,
  connectToRelay,
  followInvitation,
  ipOf,
  nameOf,
  readRelayMessage,
  type RelayCall,
} from './relay-connection.js';
import type { Relay, RelayDirectory, RelayPool } from './relay-directory.js';
import { encodeRelayMessage, type Invitation } from './relay-messages.js';

export interface RelayStatus {
  /** The relay that is joined, without its token. */
  address: string | null;
  joinedAt: Date | null;
  /** Why no relay is joined. */
  error: string | null;
}

export const NO_RELAY: RelayStatus = { address: null, joinedAt: null, error: null };

export interface RelayListenOptions extends RelayCall {
  entries: (Relay | RelayPool)[];
  directory: RelayDirectory;
  timers: NetworkTimers;
  pacer: Pacer;
  /** Shared by all identities. An invitation holds one unit until `onLink` settles. */
  invitations: Budget;
  onLink(link: Link): Promise<void>;
  onChange(): void;
  /** Called when a caller does not get a session. */
  onError(error: Error): void;
}

/** Joins a relay, and returns the connection on which it sends this identity's invitations. */
export function joinRelay(relay: Relay, timeoutMs: number, call: RelayCall): Promise<TLSSocket> {
  return withDeadline(nameOf(relay), timeoutMs, call.signal, async (signal) => {
    const socket = await connectToRelay(relay, { ...call, signal });

    try {
      await askRelay(socket, relay, { type: 'joinRelay', token: relay.token }, signal);

      return socket;
    } catch (error) {
      socket.destroy();
      throw error;
    }
  });
}

/** Keeps one identity joined to the first relay that will have it, and answers the calls that come through it. */
export class RelayListener {
  status = NO_RELAY;

  readonly #options: RelayListenOptions;
  #socket: TLSSocket | undefined;
  #watchdog: NodeJS.Timeout | undefined;
  #accepting = 0;
  #failures = 0;

  constructor(options: RelayListenOptions) {
    this.#options = options;
  }

  /** Resolves when the signal aborts, having left the relay. */
  async run(): Promise<void> {
    const { entries, timers, signal } = this.#options;

    while (!signal.aborted) {
      for (const entry of entries) await this.#tryEntry(entry);

      await pause(backoffMs(timers.rejoinBackoff, ++this.#failures), signal);
    }
  }

  /**
   * Pings the relay to see if the connection survived a change of address. Rejoining blindly would end its sessions.
   */
  verify(): void {
    if (!this.#socket) return;

    this.#socket.write(encodeRelayMessage({ type: 'ping' }));
    this.#expectWithin(this.#options.timers.requestMs);
  }

  async #tryEntry(entry: Relay | RelayPool): Promise<void> {
    const { directory, signal } = this.#options;
    if (signal.aborted) return;

    try {
      for (const relay of await untilAborted(directory.relaysOf(entry), signal)) {
        await this.#stayAt(relay).catch((error: unknown) => this.#noteFailure(error));
      }
    } catch (error) {
      this.#noteFailure(error);
    }
  }

  async #stayAt(relay: Relay): Promise<never> {
    const { timers, pacer, signal } = this.#options;

    await pacer.turn(signal);
    const socket = await joinRelay(relay, timers.requestMs, this.#options);
    const joinedAtMs = performance.now();

    try {
      this.#socket = socket;
      this.#enter({ address: formatAddress(relay), joinedAt: new Date(), error: null });

      return await this.#serve(socket, relay);
    } finally {
      clearTimeout(this.#watchdog);
      this.#socket = undefined;
      socket.destroy();

      // Reset the backoff only if the connection lasted, so that a relay that drops us at once is not hammered.
      if (performance.now() - joinedAtMs > timers.requestMs) this.#failures = 0;
    }
  }

  async #serve(socket: TLSSocket, relay: Relay): Promise<never> {
    const { timers, signal } = this.#options;
    const relayIp = ipOf(socket);

    for (;;) {
      this.#expectWithin(timers.relayIdleMs);
      const message = await readRelayMessage(socket, signal);

      if (socket.writableNeedDrain) throw new ProtocolError(`${nameOf(relay)} does not read what it is sent.`);
      if (message.type === 'full') throw new ConnectionFailedError(`${nameOf(relay)} is full.`);
      if (message.type === 'ping') socket.write(encodeRelayMessage({ type: 'pong' }));

      if (message.type === 'invitation') {
        this.#accept(message, relayIp).catch((error: unknown) => {
          if (!signal.aborted) this.#options.onError(asError(error));
        });
      }
    }
  }

  async #accept(invitation: Invitation, relayIp: string): Promise<void> {
    const { identity, guard, invitations, timers, signal } = this.#options;

    if (this.#accepting >= NETWORK_LIMITS.invitationsPerIdentity) {
      throw new ConnectionFailedError(`Too many calls through the relay at once to take that of ${invitation.from}.`);
    }

    let release: (() => void) | undefined;
    let link: Link | undefined;
    this.#accepting++;

    try {
      link = await withDeadline(`The relayed caller ${invitation.from}`, timers.requestMs, signal, async (signal) => {
        release = await invitations.reserve(1, signal);

        return followInvitation(invitation, relayIp, 'inbound', { identity, guard, signal });
      });

      await this.#options.onLink(link);
    } catch (error) {
      link?.stream.destroy();
      throw error;
    } finally {
      this.#accepting--;
      release?.();
    }
  }

  #expectWithin(ms: number): void {
    clearTimeout(this.#watchdog);

    this.#watchdog = setTimeout(() => {
      this.#socket?.destroy(new ConnectionTimedOutError(`the relay was silent for ${ms / 1000} s`));
    }, ms);
  }

  #noteFailure(error: unknown): void {
    this.#enter({ ...NO_RELAY, error: this.#options.signal.aborted ? null : messageOf(error) });
  }

  #enter(status: RelayStatus): void {
    if (status.address === this.status.address && status.error === this.status.error) return;

    this.status = status;
    this.#options.onChange();
  }
}
