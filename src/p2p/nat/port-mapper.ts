import { asError, messageOf } from '../../base/errors.js';
import { NETWORK_LIMITS, type NetworkTimers } from '../limits.js';
import type { AddressGuard } from '../transport/guarded-lookup.js';
import { Alarm, backoffMs, sharedAbortController, withDeadline } from '../transport/timing.js';
import { findRouter, type FoundRouter } from './find-router.js';
import type { PortPair, Router } from './router.js';

const OTHER_PROTOCOL = { upnp: 'nat-pmp', 'nat-pmp': 'upnp', none: undefined } as const;

export interface PortMapping extends PortPair {
  protocol: Router['protocol'];
  routerIp: string;
  /** As the router reports it. */
  externalIp: string | null;
  renewedAt: Date;
  expiresAt: Date;
}

export interface PortMapperOptions {
  guard: AddressGuard;
  timers: NetworkTimers;
  onChange(): void;
  onWarning(error: Error): void;
  /** Replaces the search of the local network. */
  findRouter?: typeof findRouter;
}

/** Its own times are those of `performance.now()`. The mapping's dates are only for showing. */
interface HeldMapping {
  mapping: PortMapping;
  router: Router;
  renewAt: number;
  endsAt: number;
}

/** Keeps a set of TCP ports forwarded by the router, one request at a time. */
export class PortMapper {
  /** Why the last round left a port unmapped. */
  error: string | null = null;

  readonly #options: PortMapperOptions;
  readonly #held = new Map<number, HeldMapping>();
  readonly #alarm = new Alarm();
  readonly #closing = sharedAbortController();
  /**
   * Aborts `unmapMs` after `#closing`. Requests get that time because an interrupted one may leave an unknown mapping.
   */
  readonly #abandoned = sharedAbortController();
  #wanted: number[] = [];
  #skip: Router['protocol'] | undefined;
  #running: Promise<void> | undefined;

  constructor(options: PortMapperOptions) {
    this.#options = options;
  }

  get mappings(): PortMapping[] {
    return [...this.#held.values()].filter(({ endsAt }) => endsAt > performance.now()).map(({ mapping }) => mapping);
  }

  setPorts(ports: number[]): void {
    this.#wanted = ports.slice(0, NETWORK_LIMITS.mappedPorts);
    this.#alarm.ring();
    this.#running ??= this.#run();
  }

  /** Looks for the router again and renews everything, as after a change of address. */
  refresh(): void {
    for (const held of this.#held.values()) held.renewAt = 0;
    this.#alarm.ring();
  }

  async close(): Promise<void> {
    const deadline = setTimeout(() => {
      this.#abandoned.abort(new Error('The router did not remove its mappings in time; they end with their lease.'));
    }, this.#options.timers.unmapMs);

    this.#wanted = [];
    this.#closing.abort();

    await this.#running;
    await this.#unmapUnwanted();
    clearTimeout(deadline);
  }

  async #run(): Promise<void> {
    const { signal } = this.#closing;
    const { serverBackoff, leaseMs } = this.#options.timers;
    let failures = 0;

    while (!signal.aborted) {
      this.#alarm.reset();
      await this.#unmapUnwanted();

      this.error = await this.#mapDue().catch(messageOf);
      if (this.#closing.signal.aborted) return;

      failures = this.error === null ? 0 : failures + 1;
      this.#options.onChange();

      const renewals = [...this.#held.values()].map(({ renewAt }) => Math.ceil(renewAt - performance.now()));
      const retryMs = failures === 0 ? leaseMs : backoffMs(serverBackoff, failures);

      await this.#alarm.sleep(Math.min(retryMs, ...renewals.filter((ms) => failures === 0 || ms > 0)), signal);
    }
  }

  /** Returns why a port was refused, if one was. */
  async #mapDue(): Promise<string | null> {
    const { guard, timers } = this.#options;
    const due = this.#wanted.filter((port) => (this.#held.get(port)?.renewAt ?? 0) <= performance.now());
    if (due.length === 0) return null;

    // Renew by the protocol that made the mappings, or a router that speaks both would map each port twice.
    const skip = this.#skip ?? OTHER_PROTOCOL[this.mappings[0]?.protocol ?? 'none'];
    this.#skip = undefined;

    // Search for the router in every round, because after a restart it often listens on another port.
    const find = this.#options.findRouter ?? findRouter;
    const found = await find({ guard, timeoutMs: timers.findRouterMs, signal: this.#closing.signal, skip });
    const refusals: string[] = [];

    for (const port of due) {
      if (this.#wanted.includes(port))
        await this.#map(found, port).catch((error: unknown) => refusals.push(messageOf(error)));
    }

    if (this.mappings.length === 0) this.#skip = found.router.protocol;

    return refusals[0] ?? null;
  }

  async #map({ router, externalIp }: FoundRouter, internalPort: number): Promise<void> {
    const { requestMs, leaseMs } = this.#options.timers;
    const wanted = { internalPort, externalPort: this.#held.get(internalPort)?.mapping.externalPort ?? internalPort };

    const granted = await withDeadline(`The router ${router.ip}`, requestMs, this.#abandoned.signal, (signal) =>
      router.map(wanted, leaseMs, signal),
    );

    const lastsMs = Math.min(granted.leaseMs, leaseMs);
    const mapping = {
      ...{ internalPort, externalPort: granted.externalPort, protocol: router.protocol, routerIp: router.ip },
      ...{ externalIp, renewedAt: new Date(), expiresAt: new Date(Date.now() + lastsMs) },
    };

    const now = performance.now();
    this.#held.set(internalPort, { mapping, router, renewAt: now + lastsMs / 2, endsAt: now + lastsMs });
  }

  async #unmapUnwanted(): Promise<void> {
    const unwanted = [...this.#held.values()].filter(({ mapping }) => !this.#wanted.includes(mapping.internalPort));
    for (const { mapping } of unwanted) this.#held.delete(mapping.internalPort);

    // Each round makes a new `Router` object. Group the mappings by router, and remove them through its newest object.
    const keyOf = ({ protocol, ip }: Router): string => `${protocol} ${ip}`;
    unwanted.sort((first, second) => first.renewAt - second.renewAt);

    for (const [key, router] of new Map(unwanted.map(({ router }) => [keyOf(router), router]))) {
      const pairs = unwanted.filter((held) => keyOf(held.router) === key).map(({ mapping }) => mapping);

      await withDeadline(`The router ${router.ip}`, this.#options.timers.requestMs, this.#abandoned.signal, (signal) =>
        router.unmap(pairs, signal),
      ).catch((error: unknown) => this.#options.onWarning(asError(error)));
    }
  }
}
