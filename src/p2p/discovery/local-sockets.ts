import type { Socket } from 'node:dgram';
import ipaddr from 'ipaddr.js';
import { asError, messageOf } from '../../base/errors.js';
import { IoError } from '../errors.js';
import { rangeOf } from '../transport/link-local.js';
import { bindUdp, interfaceAddresses, type InterfaceAddress } from '../transport/sockets.js';

const MULTICAST_GROUP = 'ff12::8384';

export interface LocalSocketOptions {
  port: number;
  onPacket(packet: Buffer, senderIp: string): void;
  onWarning(error: Error): void;
}

/** Broadcast over IPv4 and multicast over IPv6, on every interface. Either family may be missing. */
export class LocalSockets {
  readonly #options: LocalSocketOptions;
  readonly #sockets = new Map<'udp4' | 'udp6', Socket>();
  readonly #failing = new Set<string>();
  #interfaces: InterfaceAddress[] = [];

  constructor(options: LocalSocketOptions) {
    this.#options = options;
  }

  get listening(): { ipv4: boolean; ipv6: boolean } {
    return { ipv4: this.#sockets.has('udp4'), ipv6: this.#sockets.has('udp6') };
  }

  async open(): Promise<void> {
    for (const type of ['udp4', 'udp6'] as const) {
      try {
        const socket = await bindUdp({ type, reuseAddr: true, ipv6Only: type === 'udp6' }, this.#options.port);
        this.#sockets.set(type, socket);

        socket.on('message', (packet, sender) => this.#options.onPacket(packet, sender.address));
        socket.on('error', (error) => this.#options.onWarning(error));
        if (type === 'udp4') socket.setBroadcast(true);
      } catch (error) {
        this.#options.onWarning(new IoError(`Local discovery is limited. ${messageOf(error)}`, { cause: error }));
      }
    }
  }

  /** Looks at the interfaces again, as they come and go. */
  refresh(): void {
    this.#interfaces = interfaceAddresses();

    for (const zone of this.#zones().keys()) {
      try {
        this.#sockets.get('udp6')?.addMembership(MULTICAST_GROUP, `::%${zone}`);
      } catch (error) {
        const isMemberAlready = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
        if (!isMemberAlready) this.#noteOutcome(`listen on ${zone}`, asError(error));
      }
    }
  }

  /** `packetFor` is given the interface's addresses that a receiver cannot learn from the packet's source address. */
  send(packetFor: (ownIps: string[]) => Buffer): void {
    // Use each subnet's broadcast address: 255.255.255.255 needs a default route, and reaches one interface only.
    const broadcasts = this.#interfaces.flatMap(({ family, cidr }) =>
      family === 'IPv4' && cidr && !/\/3[12]$/.test(cidr)
        ? [ipaddr.IPv4.broadcastAddressFromCIDR(cidr).toString()]
        : [],
    );

    for (const target of new Set(broadcasts)) this.#sendTo('udp4', target, packetFor([]));
    for (const [zone, ips] of this.#zones()) this.#sendTo('udp6', `${MULTICAST_GROUP}%${zone}`, packetFor(ips));
  }

  close(): void {
    for (const socket of this.#sockets.values()) socket.close();
    this.#sockets.clear();
  }

  /**
   * Each IPv6 interface's routable addresses. Packets must list them: the source is link-local, which is not dialled.
   */
  #zones(): Map<string, string[]> {
    const zones = new Map<string, string[]>();

    for (const { family, name, address, scopeid } of this.#interfaces) {
      if (family !== 'IPv6') continue;

      const isLinkLocal = rangeOf(address) === 'linkLocal';
      const linkLocal = this.#interfaces.find((other) => other.name === name && other.scopeid);
      const zone = process.platform === 'win32' ? String(linkLocal?.scopeid ?? scopeid) : name;

      zones.set(zone, [...(zones.get(zone) ?? []), ...(isLinkLocal ? [] : [address])]);
    }

    return zones;
  }

  #sendTo(type: 'udp4' | 'udp6', target: string, packet: Buffer): void {
    this.#sockets.get(type)?.send(packet, this.#options.port, target, (error) => {
      this.#noteOutcome(`send to ${target}`, error);
    });
  }

  /** Warns only when an action starts to fail. Otherwise every identity would log the same warning in every round. */
  #noteOutcome(action: string, error: Error | null): void {
    if (!error) return void this.#failing.delete(action);
    if (this.#failing.has(action)) return;

    this.#failing.add(action);
    this.#options.onWarning(new IoError(`Local discovery cannot ${action}: ${error.message}.`, { cause: error }));
  }
}
