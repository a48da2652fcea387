import { randomBytes } from 'node:crypto';
import { asError } from '../../base/errors.js';
import type { DeviceId } from '../identity/device-id.js';
import { NETWORK_LIMITS, type NetworkTimers } from '../limits.js';
import { formatAddress } from '../transport/address.js';
import type { AddressGuard } from '../transport/guarded-lookup.js';
import { Alarm, dateOf, pause, sharedAbortController } from '../transport/timing.js';
import { usableHints } from './hints.js';
import { decodeLocalPacket, encodeLocalPacket } from './local-packet.js';
import { LocalSockets } from './local-sockets.js';

const SEND_GAP_MS = 1000 / NETWORK_LIMITS.localPacketsSentPerSecond;
const SHORTEST_ROUND_MS = 500;
const OWN_IPS_ANNOUNCED = 4;

export interface LocalDevice {
  deviceId: DeviceId;
  addresses: string[];
  expiresAt: Date;
}

export interface LocalDiscoveryOptions {
  port: number;
  timers: NetworkTimers;
  guard: AddressGuard;
  onHeard(device: LocalDevice, restarted: boolean): void;
  onWarning(error: Error): void;
}

/** What an identity announces: its ports on this machine, and complete URLs, such as its relay's. */
export interface LocalOffer {
  ports: number[];
  urls: string[];
}

/** Announces any number of identities from one pair of sockets, and hears those of others. */
export class LocalDiscovery {
  readonly #options: LocalDiscoveryOptions;
  readonly #sockets: LocalSockets;
  readonly #instanceId = randomBytes(8).readBigInt64BE();
  readonly #offers = new Map<DeviceId, LocalOffer>();
  readonly #due = new Set<DeviceId>();
  /** In the order last heard, so the first to expire comes first. Its times are those of `performance.now()`. */
  readonly #heard = new Map<DeviceId, { instanceId: bigint; expiries: Map<string, number>; expiresAt: number }>();
  readonly #nextRound = new Alarm();
  readonly #closing = sharedAbortController();
  readonly #readBySender = new Map<string, number>();
  #read = { since: 0, packets: 0 };
  #isSending = false;

  constructor(options: LocalDiscoveryOptions) {
    this.#options = options;
    this.#sockets = new LocalSockets({ ...options, onPacket: (packet, senderIp) => this.hear(packet, senderIp) });
  }

  get listening(): { ipv4: boolean; ipv6: boolean } {
    return this.#sockets.listening;
  }

  get devices(): LocalDevice[] {
    this.#forgetExpired();

    return [...this.#heard].map(([deviceId, { expiries, expiresAt }]) => ({
      deviceId,
      addresses: [...expiries].filter(([, until]) => until > performance.now()).map(([address]) => address),
      expiresAt: dateOf(expiresAt),
    }));
  }

  async start(): Promise<void> {
    await this.#sockets.open();
    void this.#announceInRounds();
  }

  /** Announces soon, and in every round from now on. */
  offer(deviceId: DeviceId, offer: LocalOffer): void {
    this.#offers.set(deviceId, offer);
    this.#due.add(deviceId);
    void this.#sendDue();
  }

  withdraw(deviceId: DeviceId): void {
    this.#offers.delete(deviceId);
    this.#due.delete(deviceId);
  }

  announceAll(): void {
    this.#nextRound.ring();
  }

  hear(bytes: Buffer, senderIp: string): void {
    const packet = this.#admit(senderIp) ? decodeLocalPacket(bytes) : undefined;
    if (!packet || packet.instanceId === this.#instanceId) return;

    const { deviceId, instanceId } = packet;
    const addresses = usableHints(packet.urls, { ip: senderIp, isDevice: true, guard: this.#options.guard });
    const expiresAt = performance.now() + this.#options.timers.localExpiryMs;

    this.#forgetExpired();
    const before = this.#heard.get(deviceId);

    // Merge with what was heard before, because IPv4 and IPv6 packets each carry only some of the addresses.
    const earlier = [...(before?.expiries ?? [])].filter(([address]) => !addresses.includes(address));
    const latest = addresses.map((address) => [address, expiresAt] as const);
    const expiries = new Map([...earlier, ...latest].slice(-NETWORK_LIMITS.addresses));

    this.#heard.delete(deviceId);
    if (this.#heard.size < NETWORK_LIMITS.devices) this.#heard.set(deviceId, { instanceId, expiries, expiresAt });

    if (before?.instanceId !== instanceId) this.announceAll();
    if (addresses.length === 0) return;

    const restarted = before !== undefined && before.instanceId !== instanceId;
    this.#options.onHeard({ deviceId, addresses, expiresAt: dateOf(expiresAt) }, restarted);
  }

  close(): void {
    this.#closing.abort();
    this.#sockets.close();
  }

  async #announceInRounds(): Promise<void> {
    const { signal } = this.#closing;
    const { localAnnounceMs } = this.#options.timers;

    while (!signal.aborted) {
      try {
        this.#sockets.refresh();
      } catch (error) {
        this.#options.onWarning(asError(error));
      }

      for (const deviceId of this.#offers.keys()) this.#due.add(deviceId);
      void this.#sendDue();

      // Every new device triggers a round. This minimum gap keeps sending to about a third of the time.
      const restMs = Math.min(localAnnounceMs, Math.max(SHORTEST_ROUND_MS, 3 * this.#offers.size * SEND_GAP_MS));
      await pause(restMs, signal);
      await this.#nextRound.sleep(localAnnounceMs - restMs, signal);
    }
  }

  async #sendDue(): Promise<void> {
    if (this.#isSending) return;
    this.#isSending = true;

    for (const deviceId of this.#due) {
      this.#due.delete(deviceId);
      this.#send(deviceId);
      await pause(SEND_GAP_MS, this.#closing.signal);
    }

    this.#isSending = false;
  }

  /** Announces even an identity with no address, because other devices answer a new announcer at once. */
  #send(deviceId: DeviceId): void {
    const { ports = [], urls = [] } = this.#offers.get(deviceId) ?? {};

    this.#sockets.send((ownIps) => {
      const hosts = ['0.0.0.0', ...ownIps.slice(0, OWN_IPS_ANNOUNCED)];
      const direct = ports.flatMap((port) =>
        hosts.map((host) => formatAddress({ kind: 'tcp', host, port, family: 0 })),
      );

      return encodeLocalPacket({ deviceId, instanceId: this.#instanceId, urls: [...direct, ...urls] });
    });
  }

  /**
   * Rate-limits incoming packets. One sender gets at most a quarter of each second's limit, to leave room for others.
   */
  #admit(senderIp: string): boolean {
    const most = NETWORK_LIMITS.localPacketsReadPerSecond;

    if (performance.now() - this.#read.since >= 1000) {
      this.#read = { since: performance.now(), packets: 0 };
      this.#readBySender.clear();
    }

    const own = this.#readBySender.get(senderIp) ?? 0;
    if (this.#read.packets >= most || own >= most / 4) return false;

    this.#read.packets++;
    this.#readBySender.set(senderIp, own + 1);

    return true;
  }

  #forgetExpired(): void {
    for (const [deviceId, { expiresAt }] of this.#heard) {
      if (expiresAt > performance.now()) return;

      this.#heard.delete(deviceId);
    }
  }
}
