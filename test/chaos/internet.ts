// Puts each side's processes on a host of the lab, behind a symmetric NAT of its own, with Debian's relay between them.
//
// The run and its servers stay in the run's own network namespace. A cable from there to each host carries only what is
// addressed to 127.0.0.1, so that databases, proxies and webhooks keep their addresses. No host can reach the other by it.
import { execFileSync } from 'node:child_process';
import { networkInterfaces } from 'node:os';
import { Lab, type LabHost } from '../lab/lab.js';
import type { LabServer } from '../lab/servers.js';

/** This relay pings every second and not every minute, so its silence may be noticed sooner too. */
export const RELAY_TIMERS = { relayIdleMs: 10_000 };

const CARRY_LOOPBACK = ['sh', '-c', 'echo 1 > /proc/sys/net/ipv4/conf/all/route_localnet'];

/** True in a new network namespace, where not even loopback is up. */
export function hasNoNetwork(): boolean {
  return Object.keys(networkInterfaces()).length === 0;
}

export class Internet {
  relay!: LabServer;

  private lab: Lab | undefined;
  private readonly hosts = new Map<string, LabHost>();

  async start(sides: readonly string[]): Promise<void> {
    if (!hasNoNetwork()) throw new Error('A run with a relay changes its network, so it needs a new network namespace');

    here(['ip', 'link', 'set', 'lo', 'up']);
    here(CARRY_LOOPBACK);

    this.lab = new Lab();
    this.relay = await this.lab.servers.relay({ quick: true });

    for (const side of sides) {
      this.hosts.set(side, this.lab.addHost({ router: await this.lab.addRouter({ nat: 'symmetric' }) }));
    }
  }

  async stop(): Promise<void> {
    await this.lab?.close();
  }

  /** Put before a command to run it on a side's host. */
  prefixOf(side: string): string[] {
    return this.hosts.get(side)!.prefix;
  }

  /** Lays the cable. These ports of 127.0.0.1 are served on the side's host, and all others here. */
  shareLoopback(side: string, ports: number[]): void {
    const { namespace } = this.hosts.get(side)!;
    const subnet = `10.78.${[...this.hosts.keys()].indexOf(side)}`;
    const [ownIp, hostIp, served] = [`${subnet}.1`, `${subnet}.2`, `{ ${ports.join(', ')} }`];

    namespace.ip(
      `link add ${side} type veth peer name ${side} netns ${process.pid}`,
      `address add ${hostIp}/24 dev ${side}`,
      `link set ${side} up`,
    );
    namespace.run(CARRY_LOOPBACK);
    namespace.run(['nft', '-f', '-'], loopbackRules(side, `!= ${served}`, ownIp));

    here(['ip', '-batch', '-'], `address add ${ownIp}/24 dev ${side}\nlink set ${side} up`);
    here(['nft', '-f', '-'], loopbackRules(side, served, hostIp));
  }

  /** The kernel forgets what it has masqueraded through a link that goes down. Neither end of a connection is told. */
  flushNat(side: string): void {
    this.hosts.get(side)!.options.router!.namespace.ip('link set wan down', 'link set wan up');
  }
}

function here([command, ...parameters]: string[], input = ''): void {
  execFileSync(command!, parameters, { input });
}

/** Sends connections to some ports of loopback down a cable, and hands those that come up it to loopback. */
function loopbackRules(cable: string, ports: string, farIp: string): string {
  return `
    table ip ${cable} {
      chain output { type nat hook output priority -100; ip daddr 127.0.0.1 tcp dport ${ports} dnat to ${farIp}; }
      chain postrouting { type nat hook postrouting priority 100; oifname "${cable}" masquerade; }
      chain prerouting { type nat hook prerouting priority -100; iifname "${cable}" dnat to 127.0.0.1; }
      chain input { type nat hook input priority 100; iifname "${cable}" snat to 127.0.0.1; }
    }`;
}
