import { isInNetworks } from '../../../base/networks.js';
import type { ConnectOptions } from '../../../outbound/outbound.js';
import type { AddressGuard } from '../../../p2p/transport/guarded-lookup.js';
import { DEFAULT_TIMEOUTS } from '../../../p2p/limits.js';
import type { WorkerSettings } from '../../settings.js';
import { dial } from './dial.js';
import { gatewayStopping, Link } from './link.js';
import type { Partnership } from './partnerships.js';

/** A worker's connections to partners. Each is one peer's, and is kept for a few seconds after its use. */
export class Links {
  readonly #settings: WorkerSettings;
  readonly #idle = new Map<string, Link>();
  readonly #all = new Set<Link>();
  #isClosed = false;

  constructor(settings: WorkerSettings) {
    this.#settings = settings;
  }

  /** The credentials go only to the origin that they were given for. */
  headersFor({ settings, authorization }: Partnership, url: URL): Record<string, string> {
    const isAuthorized = authorization !== undefined && url.origin === new URL(settings.url).origin;

    return { 'User-Agent': `Valija/${this.#settings.version}`, ...(isAuthorized && { Authorization: authorization }) };
  }

  /** Lends an open link. With `onStep` it is a new one. Rejects with a `LinkError` if it cannot connect. */
  async use<Result>(
    partnership: Partnership,
    url: URL,
    work: (link: Link) => Promise<Result>,
    onStep?: ConnectOptions['onStep'],
  ): Promise<Result> {
    const key = `${partnership.route.peerId} ${partnership.revision} ${url.origin}`;
    const link = (onStep ? undefined : this.#takeIdle(key)) ?? this.#create(partnership, url, onStep);

    try {
      await link.open();

      return await work(link);
    } finally {
      if (link.isKeptAlive && !onStep && !this.#idle.has(key)) this.#keep(key, link);
      else this.#drop(link);
    }
  }

  close(): void {
    this.#isClosed = true;
    for (const link of this.#all) this.#drop(link);
  }

  #create({ allowedNetworks }: Partnership, url: URL, onStep: ConnectOptions['onStep']): Link {
    if (this.#isClosed) throw gatewayStopping();

    const { outbound, timeouts } = this.#settings;
    const options = {
      guard: guardOf(outbound.guard, allowedNetworks),
      needsAddress: allowedNetworks.length > 0,
      onStep,
    };
    const link = new Link(() => dial(outbound, url, options), timeouts.ackMs ?? DEFAULT_TIMEOUTS.ackMs);
    this.#all.add(link);

    return link;
  }

  #takeIdle(key: string): Link | undefined {
    const link = this.#idle.get(key);
    this.#idle.delete(key);
    if (link) link.onClose = undefined;

    return link;
  }

  #keep(key: string, link: Link): void {
    this.#idle.set(key, link);

    link.onClose = () => {
      this.#takeIdle(key);
      this.#drop(link);
    };
  }

  #drop(link: Link): void {
    this.#all.delete(link);
    link.destroy();
  }
}

function guardOf(guard: AddressGuard, peersNetworks: string[]): AddressGuard {
  return (ip) =>
    peersNetworks.length === 0 || isInNetworks(ip, peersNetworks)
      ? guard(ip)
      : new Error(`${ip} is outside the networks allowed for this peer.`);
}
