import { randomInt } from 'node:crypto';
import { isIPv4 } from 'node:net';
import { Worker } from 'node:worker_threads';
import { deferred, untilAborted } from '../../base/deferred.js';
import { messageOf } from '../../base/errors.js';
import { ConnectionFailedError, ProtocolError } from '../errors.js';
import { NETWORK_LIMITS } from '../limits.js';
import type { PortPair, Router } from './router.js';
import type { UpnpGateway } from './upnp-search.js';
import type { UpnpArguments, UpnpJob, UpnpOutcome } from './upnp-worker.js';

const WORKER_HEAP_MB = 64;
const OTHER_PORTS_TRIED = 3;

/** An Internet gateway device, version 1 or 2. */
export class UpnpRouter implements Router {
  readonly protocol = 'upnp';
  readonly ip: string;
  readonly #gateway: UpnpGateway;

  constructor(gateway: UpnpGateway) {
    this.ip = gateway.ip;
    this.#gateway = gateway;
  }

  async externalIp(signal: AbortSignal): Promise<string | null> {
    const outcomes = await this.#run({ action: 'GetExternalIPAddress', calls: [[]], stopAtSuccess: true }, signal);
    this.#check(outcomes[0], 'name its address');

    const ip = outcomes[0]?.externalIp ?? '';

    return isIPv4(ip) ? ip : null;
  }

  async map(
    wanted: PortPair,
    leaseMs: number,
    signal: AbortSignal,
  ): Promise<{ externalPort: number; leaseMs: number }> {
    const otherPorts = Array.from({ length: OTHER_PORTS_TRIED }, () => randomInt(1024, 65536));

    // nat-upnp hides why a router refuses. So try other ports, and then lease 0 (endless), which old routers require.
    const attempts = [Math.ceil(leaseMs / 1000), 0].flatMap((leaseSeconds) =>
      [wanted.externalPort, ...otherPorts].map((externalPort) => ({ externalPort, leaseSeconds })),
    );

    const calls = attempts.map(({ externalPort, leaseSeconds }): UpnpArguments => [
      ...keyOf(externalPort),
      ['NewInternalPort', wanted.internalPort],
      ['NewInternalClient', this.#gateway.ownIp],
      ['NewEnabled', 1],
      ['NewPortMappingDescription', 'valija'],
      ['NewLeaseDuration', leaseSeconds],
    ]);

    const outcomes = await this.#run({ action: 'AddPortMapping', calls, stopAtSuccess: true }, signal);
    this.#check(outcomes.at(-1), `map port ${wanted.internalPort}`);

    return { externalPort: attempts[outcomes.length - 1]?.externalPort ?? wanted.externalPort, leaseMs };
  }

  async unmap(pairs: PortPair[], signal: AbortSignal): Promise<void> {
    const calls = pairs.map(({ externalPort }) => keyOf(externalPort));
    const outcomes = await this.#run({ action: 'DeletePortMapping', calls, stopAtSuccess: false }, signal);

    for (const outcome of outcomes) this.#check(outcome, 'remove a mapping');
  }

  #check(outcome: UpnpOutcome | undefined, task: string): void {
    if (outcome?.error === null) return;

    throw new ConnectionFailedError(`The UPnP router ${this.ip} did not ${task}: ${outcome?.error ?? 'no answer'}.`);
  }

  async #run(job: Pick<UpnpJob, 'action' | 'calls' | 'stopAtSuccess'>, signal: AbortSignal): Promise<UpnpOutcome[]> {
    signal.throwIfAborted();

    const { location, ip } = this.#gateway;
    const done = deferred<UpnpOutcome[]>();
    const fail = (why: string): void =>
      done.reject(new ProtocolError(`The UPnP router ${ip} is not understood: ${why}.`));

    const worker = new Worker(new URL('./upnp-worker.js', import.meta.url), {
      workerData: { ...job, location, routerIp: ip, maxBytes: NETWORK_LIMITS.routerAnswerBytes } satisfies UpnpJob,
      resourceLimits: { maxOldGenerationSizeMb: WORKER_HEAP_MB },
      // With an empty environment no proxy setting diverts requests that are meant for the local network.
      env: {},
      execArgv: ['--no-deprecation'],
    });

    worker.once('message', done.resolve);
    worker.on('error', (error) => fail(messageOf(error)));
    worker.once('exit', () => fail('its answer led nowhere'));

    try {
      return await untilAborted(done.promise, signal);
    } finally {
      await worker.terminate();
    }
  }
}

function keyOf(externalPort: number): UpnpArguments {
  return [
    ['NewRemoteHost', ''],
    ['NewExternalPort', externalPort],
    ['NewProtocol', 'TCP'],
  ];
}
