import { messageOf } from '../../base/errors.js';
import { DiscoveryRefusedError, lookUp, type DiscoveryServer } from '../discovery/global-client.js';
import { ConnectionFailedError } from '../errors.js';
import { generateIdentity, type Identity } from '../identity/certificate.js';
import { findRouter } from '../nat/find-router.js';
import { detectNat } from '../nat/nat-type.js';
import { openPunchPortWith } from '../nat/punch-dial.js';
import { formatStunServer, type StunServer } from '../nat/stun-servers.js';
import { RelayDirectory, type Relay, type RelayPool } from '../relay/relay-directory.js';
import { joinRelay } from '../relay/relay-listen.js';
import { formatAddress } from '../transport/address.js';
import { follow, sharedAbortController } from '../transport/timing.js';
import { contextOf, type NetworkContext, type NetworkOptions } from './context.js';

export interface CheckResult {
  kind: 'discovery' | 'stun' | 'relay' | 'router';
  /** The server that was checked. A relay's token is left out. */
  target: string;
  ok: boolean;
  /** What was found, or what went wrong, as a sentence. */
  detail: string;
  elapsedMs: number;
  /** For a STUN server. The fields above are about UDP, which tells the NAT type. Hole punching needs TCP. */
  overTcp?: Pick<CheckResult, 'ok' | 'detail' | 'elapsedMs'>;
}

type Subject = Pick<Identity, 'deviceId'>;

/**
 * Tries each configured server once. It announces nothing, maps no port, and joins relays under a throwaway identity,
 * so it needs no started `Network` and does not disturb one that is running.
 */
export async function checkNetwork(
  identity: Subject | undefined,
  options: Pick<NetworkOptions, 'config' | 'timers' | 'https'> & { signal?: AbortSignal },
): Promise<CheckResult[]> {
  const controller = sharedAbortController();
  const context = contextOf(options, controller.signal);
  const { discoveryServers, stunServers, relays, config } = context;
  const subject = identity ?? (await generateIdentity());
  const unfollow = follow(options.signal, controller);

  const results = await Promise.all([
    ...discoveryServers.map((server) => timed('discovery', server.url, checkDiscovery(server, subject, context))),
    ...stunServers.map((server) => checkStun(server, context)),
    ...relays.map((entry) =>
      timed('relay', entry.kind === 'pool' ? `dynamic+${entry.url}` : formatAddress(entry), checkRelay(entry, context)),
    ),
    ...(config.portMapping ? [timed('router', 'UPnP or NAT-PMP', checkRouter(context))] : []),
  ]);

  unfollow();
  options.signal?.throwIfAborted();

  return results;
}

async function timed(kind: CheckResult['kind'], target: string, check: Promise<string>): Promise<CheckResult> {
  return { kind, target, ...(await outcomeOf(check)) };
}

async function outcomeOf(check: Promise<string>): Promise<Pick<CheckResult, 'ok' | 'detail' | 'elapsedMs'>> {
  const startedAt = performance.now();
  const outcome = await check.then(
    (detail) => ({ ok: true, detail }),
    (error: unknown) => ({ ok: false, detail: messageOf(error) }),
  );

  return { ...outcome, elapsedMs: Math.round(performance.now() - startedAt) };
}

async function checkDiscovery(
  server: DiscoveryServer,
  { deviceId }: Subject,
  context: NetworkContext,
): Promise<string> {
  const { guard, https, timers, signal } = context;

  try {
    const { addresses } = await lookUp(server, deviceId, { guard, https, signal, timeoutMs: timers.requestMs });
    if (addresses.length > 0) return `It lists this Device ID at ${addresses.join(', ')}.`;

    return server.looksUp ? 'It answers, and does not list this Device ID.' : 'It answers.';
  } catch (error) {
    // An announce-only server may refuse lookups. The refusal still proves that it is reachable.
    if (!server.looksUp && error instanceof DiscoveryRefusedError && error.status < 500) return 'It answers.';
    throw error;
  }
}

async function checkStun(server: StunServer, context: NetworkContext): Promise<CheckResult> {
  const [overUdp, overTcp] = await Promise.all([
    timed('stun', formatStunServer(server), checkStunOverUdp(server, context)),
    outcomeOf(checkStunOverTcp(server, context)),
  ]);

  return { ...overUdp, overTcp };
}

async function checkStunOverTcp(server: StunServer, context: NetworkContext): Promise<string> {
  const { socket, mapped } = await openPunchPortWith(server, context);
  socket.destroy();

  return `It sees us at ${mapped.host}, and can serve hole punching.`;
}

async function checkStunOverUdp(server: StunServer, context: NetworkContext): Promise<string> {
  const { natType, externalIp, error } = await detectNat([server], context);
  if (externalIp === null) throw new ConnectionFailedError(error ?? 'It named no address.');

  return `It sees us at ${externalIp}. NAT type: ${natType.replace('_', ' ')}.`;
}

async function checkRelay(entry: Relay | RelayPool, context: NetworkContext): Promise<string> {
  const { guard, timers, signal } = context;
  const call = { identity: await generateIdentity(), guard, signal };
  const problems: string[] = [];

  for (const relay of await new RelayDirectory(context).relaysOf(entry)) {
    try {
      (await joinRelay(relay, timers.requestMs, call)).destroy();

      return `${formatAddress(relay)} can be joined.`;
    } catch (error) {
      problems.push(messageOf(error));
    }
  }

  throw new ConnectionFailedError(problems.join(' '));
}

async function checkRouter({ guard, timers, signal }: NetworkContext): Promise<string> {
  const { router, externalIp } = await findRouter({ guard, signal, timeoutMs: timers.findRouterMs });
  const protocol = router.protocol === 'upnp' ? 'UPnP' : 'NAT-PMP';

  return `${router.ip} speaks ${protocol}, and gives its external address as ${externalIp ?? 'unknown'}.`;
}
