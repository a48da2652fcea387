import { generateIdentity } from '../../p2p/identity/certificate.js';
import type { DeviceId } from '../../p2p/identity/device-id.js';
import type { NatType } from '../../p2p/nat/nat-type.js';
import { checkNetwork, type CheckResult } from '../../p2p/network/check.js';
import type { NetworkConfig } from '../../p2p/network/config.js';
import { Network } from '../../p2p/network/network.js';
import type { PresenceStatus } from '../../p2p/network/presence.js';
import type { HttpsAccess } from '../../p2p/transport/https.js';
import { failed, passed, type Step } from '../../peers/connection-tests.js';
import type { AsJson, WorkerNetwork } from '../../peers/network-state.js';
import { explainDialStep, explainFailure } from '../../workers/channels/zcatp2p/connection-test-steps.js';
import { hangUp } from '../../workers/channels/zcatp2p/connection-test.js';

const CONNECT_MS = 10_000;

export interface NetworkAnswer {
  workers: AsJson<WorkerNetwork>[];
  companies: {
    relay: AsJson<PresenceStatus>['relay'] | null;
    announcements: AsJson<PresenceStatus>['announcements'];
  }[];
}

const SERVERS: Record<CheckResult['kind'], { step: string; advice: string }> = {
  discovery: { step: 'Ask the discovery server', advice: 'Check VALIJA_DISCOVERY_SERVERS, and outgoing HTTPS.' },
  stun: { step: 'Ask the STUN server', advice: 'Check VALIJA_STUN_SERVERS, and outgoing UDP.' },
  relay: { step: 'Join the relay', advice: 'Check VALIJA_RELAYS, and outgoing TCP to its port.' },
  router: {
    step: 'Find a router with',
    advice: 'Turn that on in the router, or forward the port by hand and set VALIJA_PORT_MAPPING=false.',
  },
};

const PUNCH_ADVICE =
  "Set VALIJA_STUN_SERVERS, on both partners' gateways, to a server that answers over TCP, such as your own coturn, " +
  "and allow outgoing TCP to its port. The public preset's servers answer over UDP only.";

const NAT_MEANINGS: Record<NatType, string> = {
  unknown: 'Its NAT type is not known.',
  none: 'It has a public address.',
  full_cone: 'It is behind a full cone NAT, which allows hole punching.',
  restricted: 'It is behind a restricted NAT, which allows hole punching.',
  port_restricted: 'It is behind a port restricted NAT, which allows hole punching.',
  symmetric: 'It is behind a symmetric NAT, so callers need a forwarded port or a relay.',
  blocked: 'UDP is blocked, so its NAT type cannot be found out.',
};

/** What the running workers report. */
export function describeDeployment({ workers, companies }: NetworkAnswer): Step[] {
  if (workers.length === 0) {
    return [
      failed('Find a worker', 'None is running, so nothing is sent or received.', 'Start one with --role worker.'),
    ];
  }

  const relayErrors = companies.flatMap(({ relay }) => (relay?.address ? [] : (relay?.error ?? [])));
  const announceErrors = companies.flatMap(({ announcements }) =>
    // Report a company only if all servers fail: the public preset has a server that always fails without IPv6.
    announcements.every(({ error }) => error !== null) ? (announcements[0]?.error ?? []) : [],
  );

  return [
    ...workers.flatMap(describeWorker),
    ...summarise('Keep the companies at a relay', relayErrors, SERVERS.relay.advice),
    ...summarise('Announce the companies', announceErrors, SERVERS.discovery.advice),
  ];
}

export async function checkServers(config: NetworkConfig, https: HttpsAccess): Promise<Step[]> {
  const results = await checkNetwork(undefined, { config, https });

  if (results.length === 0) {
    const detail = `None is configured, so peers are found ${config.localDiscovery ? 'on the local network and ' : ''}by their static addresses.`;

    return [
      {
        step: 'Try the servers',
        outcome: 'skipped',
        detail,
        advice: 'To reach peers anywhere by Device ID, set VALIJA_NETWORK=public.',
      },
    ];
  }

  const steps = results.map(({ kind, target, ok, detail }): Step => {
    const { step, advice } = SERVERS[kind];
    if (ok) return passed(`${step} ${target}`, detail);

    const anotherWorks = results.some((other) => other.kind === kind && other.ok);

    return { ...failed(`${step} ${target}`, detail, advice), outcome: anotherWorks ? 'skipped' : 'failed' };
  });

  return [...steps, ...describePunching(results)];
}

/** None of these steps fails: without a hole, the relay still carries the documents. */
function describePunching(results: CheckResult[]): Step[] {
  if (!results.some(({ kind }) => kind === 'stun' || kind === 'relay')) return [];

  const steps = results.flatMap(({ target, overTcp }): Step[] => {
    if (!overTcp) return [];

    const step = `${SERVERS.stun.step} ${target} over TCP`;

    return [{ step, outcome: overTcp.ok ? 'ok' : 'skipped', detail: overTcp.detail, advice: null }];
  });
  if (steps.some(({ outcome }) => outcome === 'ok')) return steps;

  const detail =
    'No STUN server answers over TCP, so no hole can be punched: peers that are both behind NAT need a relay.';

  return [...steps, { step: 'Punch holes', outcome: 'skipped', detail, advice: PUNCH_ADVICE }];
}

/** Looks a Device ID up and dials it under a throwaway identity. It stops before HELLO. */
export async function tryUnknownDevice(deviceId: DeviceId, config: NetworkConfig, https: HttpsAccess): Promise<Step[]> {
  const lookupOnly = { ...config, localDiscovery: false, portMapping: false, stunServers: [] };
  const network = await Network.start({ config: lookupOnly, https, timeouts: { connectMs: CONNECT_MS } });
  const steps: Step[] = [];

  try {
    const identity = await generateIdentity();

    hangUp(
      await network.dial({
        identity,
        deviceId,
        addresses: ['dynamic'],
        onStep: (step) => steps.push(explainDialStep(step)),
      }),
    );
  } catch (error) {
    steps.push(explainFailure('Reach the device', error));
  } finally {
    await network.close();
  }

  return steps;
}

function describeWorker({
  host,
  listenAddresses,
  natType,
  externalIp,
  mappings,
  companyPorts,
}: AsJson<WorkerNetwork>): Step[] {
  const facts = [
    listenAddresses.length > 0 ? `It listens on ${listenAddresses.join(', ')}.` : 'It only dials.',
    NAT_MEANINGS[natType],
    ...(externalIp === null ? [] : [`From outside it is ${externalIp}.`]),
    ...mappings.map(({ externalPort, protocol }) => `The router forwards port ${externalPort} to it (${protocol}).`),
  ];

  const closedPorts = companyPorts.flatMap(({ port, error }): Step[] => {
    const advice = 'Free the port or choose another, unless a second worker on that machine has it.';

    return error === null
      ? []
      : [{ step: `Open company port ${port} on ${host}`, outcome: 'skipped', detail: error, advice }];
  });

  return [passed(`Read the worker on ${host}`, facts.join(' ')), ...closedPorts];
}

function summarise(step: string, errors: string[], advice: string): Step[] {
  return errors.slice(0, 1).map((first) => failed(step, `It fails for ${errors.length} of them: ${first}`, advice));
}
