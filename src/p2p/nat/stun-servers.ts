import { lookup, resolveSrv } from 'node:dns/promises';
import { untilAborted } from '../../base/deferred.js';
import { messageOf } from '../../base/errors.js';
import { ConnectionFailedError, InvalidConfigurationError } from '../errors.js';
import { formatHostPort } from '../transport/address.js';
import type { AddressGuard } from '../transport/guarded-lookup.js';
import type { Endpoint } from '../transport/sockets.js';
import { withDeadline } from '../transport/timing.js';

const DEFAULT_STUN_PORT = 3478;
const SRV_PREFIX = '_stun._udp.';
const SRV_TARGETS = 3;

export type StunServer = ({ kind: 'host' } & Endpoint) | { kind: 'srv'; name: string };

export interface ResolveOptions {
  guard: AddressGuard;
  timeoutMs: number;
  signal?: AbortSignal;
  /** Replaces the DNS lookup of SRV records. */
  resolveSrv?: typeof resolveSrv;
}

/** Reads `host`, `host:port`, or the name of an SRV record: `_stun._udp.example.org`. */
export function parseStunServer(text: string): StunServer {
  const [, host, port] = /^(?:stun:(?!\d+$))?([\w.-]+)(?::(\d{1,5}))?$/i.exec(text.trim()) ?? [];

  const invalid = (why: string): Error =>
    new InvalidConfigurationError(`${JSON.stringify(text)} is not a valid STUN server: ${why}.`);

  if (host === undefined) throw invalid(`write it as host:port with a name or IPv4 address, or as ${SRV_PREFIX}domain`);
  if (Number(port) === 0 || Number(port) > 65535) throw invalid('a port is from 1 to 65535');
  if (!host.startsWith(SRV_PREFIX)) return { kind: 'host', host, port: Number(port ?? DEFAULT_STUN_PORT) };
  if (port !== undefined) throw invalid('an SRV record names the port itself');

  return { kind: 'srv', name: host };
}

export function formatStunServer(server: StunServer): string {
  return server.kind === 'srv' ? server.name : formatHostPort(server.host, server.port);
}

/** Resolves a server to at least one endpoint, best first. Only IPv4 is used, since that is where NAT is. */
export function resolveStunServer(server: StunServer, options: ResolveOptions): Promise<Endpoint[]> {
  const name = formatStunServer(server);

  return withDeadline(`The DNS server for ${name}`, options.timeoutMs, options.signal, async (signal) => {
    try {
      return await untilAborted(resolve(server, options), signal);
    } catch (error) {
      throw new ConnectionFailedError(`${name}: ${messageOf(error)}.`, { cause: error });
    }
  });
}

async function resolve(server: StunServer, options: ResolveOptions): Promise<Endpoint[]> {
  const targets = server.kind === 'host' ? [server] : await srvTargets(server.name, options);

  const results = await Promise.allSettled(
    targets.map(async ({ host, port }) => {
      const { address } = await lookup(host, { family: 4 });

      const forbidden = options.guard(address);
      if (forbidden) throw forbidden;

      return { host: address, port };
    }),
  );

  const endpoints = results.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : []));
  if (endpoints.length > 0) return endpoints;

  throw results.find((result) => result.status === 'rejected')?.reason ?? new Error('the record names no server');
}

async function srvTargets(name: string, options: ResolveOptions): Promise<Endpoint[]> {
  return (await (options.resolveSrv ?? resolveSrv)(name))
    .filter((record) => record.name !== '' && record.name !== '.' && record.port !== 0)
    .sort((first, second) => first.priority - second.priority || second.weight - first.weight)
    .slice(0, SRV_TARGETS)
    .map((record) => ({ host: record.name, port: record.port }));
}
