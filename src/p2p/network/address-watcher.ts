import { asError, messageOf } from '../../base/errors.js';
import { detectNat, type NatReport } from '../nat/nat-type.js';
import { interfaceAddresses } from '../transport/sockets.js';
import { Alarm, backoffMs, pause } from '../transport/timing.js';
import type { NetworkContext } from './context.js';

export interface AddressWatcherHooks {
  onReport(): void;
  /** Called when this machine's own addresses, or its external IP address, have changed. */
  onMoved(): void;
}

/** Watches this machine's interface addresses and, through STUN, its external address and NAT type. */
export class AddressWatcher {
  report: NatReport = { natType: 'unknown', externalIp: null, error: null };
  checkedAt: Date | null = null;

  readonly #context: NetworkContext;
  readonly #hooks: AddressWatcherHooks;
  readonly #nextCheck = new Alarm();
  #ownAddresses: string | undefined;

  constructor(context: NetworkContext, hooks: AddressWatcherHooks) {
    this.#context = context;
    this.#hooks = hooks;
  }

  start(): void {
    const { config, discoveryServers, stunServers, relays, onWarning } = this.#context;
    const hasServers = discoveryServers.length + stunServers.length + relays.length > 0;

    if (stunServers.length > 0) this.#watchNat().catch((error: unknown) => onWarning(asError(error)));
    if (hasServers || config.localDiscovery || config.portMapping) void this.#watchInterfaces();
  }

  async #watchNat(): Promise<void> {
    const { stunServers, timers, signal } = this.#context;
    let lastIp: string | null = null;
    let failures = 0;

    for (;;) {
      const report = await detectNat(stunServers, this.#context).catch((error: unknown): NatReport => ({
        natType: 'unknown',
        externalIp: null,
        error: messageOf(error),
      }));
      if (signal.aborted) return;

      const hasMoved = lastIp !== null && report.externalIp !== null && report.externalIp !== lastIp;
      lastIp = report.externalIp ?? lastIp;
      failures = report.externalIp === null ? failures + 1 : 0;

      this.report = report;
      this.checkedAt = new Date();
      this.#hooks.onReport();
      if (hasMoved) this.#hooks.onMoved();

      const retryMs = failures === 0 ? Infinity : backoffMs(timers.serverBackoff, failures);
      await this.#nextCheck.sleep(Math.min(retryMs, timers.stunRefreshMs), signal);
    }
  }

  async #watchInterfaces(): Promise<void> {
    const { timers, signal, onWarning } = this.#context;

    while (!signal.aborted) {
      try {
        this.#checkInterfaces();
      } catch (error) {
        // Listing the interfaces fails while the process is out of file descriptors.
        onWarning(asError(error));
      }

      await pause(timers.interfaceCheckMs, signal);
    }
  }

  #checkInterfaces(): void {
    const before = this.#ownAddresses;
    this.#ownAddresses = ownAddresses();
    if (before === undefined || before === this.#ownAddresses) return;

    this.#nextCheck.ring();
    this.#hooks.onMoved();
  }
}

/** Link-local addresses are left out, or every container that starts on this machine would look like a change. */
function ownAddresses(): string {
  return interfaceAddresses()
    .flatMap(({ address, scopeid }) => (scopeid ? [] : [address]))
    .sort()
    .join(' ');
}
