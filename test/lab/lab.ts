import { spawnSync } from 'node:child_process';
import { hasCommand, requires } from '../support/requires.js';
import { Namespaces, type Namespace } from './namespaces.js';
import { LabRouter, type RouterOptions } from './router.js';
import { LabServers, SECOND_SERVER_IP, SERVER_IP, WAN_SUBNET } from './servers.js';

const PROGRAMS = ['ip', 'ss', 'nft', 'unshare', 'syncthing', 'stdiscosrv', 'strelaysrv', 'turnserver', 'miniupnpd'];

/** For `describe.runIf`. */
export function requiresLab(name: string): boolean {
  const obstacle = whyNoLab(PROGRAMS);

  return requires(name, obstacle === undefined, obstacle ?? '');
}

/** Nothing if a lab with these programs can run here. */
export function whyNoLab(programs: string[]): string | undefined {
  const missing = programs.filter((program) => !hasCommand(program));
  if (missing.length > 0) return `not installed: ${missing.join(', ')}`;

  const mayMakeNamespaces = process.getuid?.() === 0 && spawnSync('unshare', ['--net', 'true']).status === 0;

  return mayMakeNamespaces ? undefined : 'the lab needs root, with the right to make network namespaces';
}

export interface HostOptions {
  /** Without one, the host has a public address on the lab's internet. */
  router?: LabRouter;
  /** Behind a router only. By default 4. */
  family?: 4 | 6;
}

export interface LabHost {
  namespace: Namespace;
  /** Put before a command to run it on this host. Each host has a loopback of its own. */
  prefix: Namespace['prefix'];
  ip: string;
  options: HostOptions;
}

/**
 * A small internet of network namespaces. None is attached to the machine's own, and none has a route out.
 *
 *     const lab = new Lab();
 *     const relay = await lab.servers.relay();
 *     const host = lab.addHost({ router: await lab.addRouter({ nat: 'symmetric' }) });
 *     // Run [...host.prefix, 'node', …] with relay.url, and at the end:
 *     await lab.close();
 */
export class Lab {
  readonly servers: LabServers;
  readonly wan: Namespace;

  readonly #namespaces = new Namespaces();
  #lastNumber = 0;
  #lastWanNumber = 9;

  constructor() {
    this.wan = this.#namespaces.add('wan');
    this.servers = new LabServers(this.wan, this.directory);

    this.wan.ip(
      // A bridge otherwise takes the lowest address of its ports, which changes as they are added.
      'link add wan address 02:77:00:00:00:01 type bridge',
      `address add ${SERVER_IP}/24 dev wan`,
      `address add ${SECOND_SERVER_IP}/24 dev wan`,
      'link set wan up',
    );
  }

  /** Removed with the lab. */
  get directory(): string {
    return this.#namespaces.directory;
  }

  async addRouter({ nat = 'port_restricted', mapping }: RouterOptions = {}): Promise<LabRouter> {
    const number = ++this.#lastNumber;
    const namespace = this.#namespaces.add(`router${number}`);
    const wanIp = this.#nextWanIp();

    plug(namespace, 'wan', this.wan, 'wan', number);
    namespace.ip(`address add ${wanIp}/24 dev wan`);

    const router = new LabRouter(namespace, number, wanIp, nat);
    if (mapping) await router.offerMapping(mapping, this.directory);

    return router;
  }

  addHost(options: HostOptions = {}): LabHost {
    const number = ++this.#lastNumber;
    const namespace = this.#namespaces.add(`host${number}`);

    if (options.family !== 6) namespace.setKernel('ipv6/conf/default/disable_ipv6', 1);
    plug(namespace, 'eth0', options.router?.namespace ?? this.wan, options.router ? 'lan' : 'wan', number);

    return { namespace, prefix: namespace.prefix, options, ip: this.#giveAddress(namespace, options) };
  }

  /** Gives a host, or a router's outside, a fresh address. Connections that used the old one go silent. */
  changeAddress(machine: LabHost | LabRouter): string {
    if (machine instanceof LabRouter) {
      machine.wanIp = this.#nextWanIp();
      machine.namespace.ip('address flush dev wan scope global', `address add ${machine.wanIp}/24 dev wan`);

      return machine.wanIp;
    }

    machine.namespace.ip('address flush dev eth0 scope global');
    machine.ip = this.#giveAddress(machine.namespace, machine.options);

    return machine.ip;
  }

  /** Kills whatever still runs in the lab, and removes it. The same happens if this process dies. */
  close(): Promise<void> {
    return this.#namespaces.close();
  }

  #giveAddress(namespace: Namespace, { router, family }: HostOptions): string {
    if (!router) {
      const ip = this.#nextWanIp();
      namespace.ip(`address add ${ip}/24 dev eth0`);

      return ip;
    }

    const number = 10 + router.hostCount++;
    const ip = family === 6 ? `${router.subnet6}:${number}` : `${router.subnet}.${number}`;

    if (family === 6) namespace.ip(`address add ${ip}/64 dev eth0`);
    else namespace.ip(`address add ${ip}/24 dev eth0`, `route replace default via ${router.subnet}.1`);

    return ip;
  }

  #nextWanIp(): string {
    return `${WAN_SUBNET}.${++this.#lastWanNumber}`;
  }
}

/** Both ends of the cable are made inside the lab, so neither is ever in the machine's own namespace. */
function plug(machine: Namespace, device: string, owner: Namespace, bridge: string, number: number): void {
  owner.ip(
    `link add port${number} type veth peer name ${device} netns ${machine.name}`,
    `link set port${number} master ${bridge} up`,
  );
  machine.ip(`link set ${device} up`);
}
