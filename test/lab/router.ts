import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Namespace, Program } from './namespaces.js';

export type LabNat = 'full_cone' | 'restricted' | 'port_restricted' | 'symmetric' | 'blocked';
export type LabMapping = 'upnp-v1' | 'upnp-v2' | 'nat-pmp';

export interface RouterOptions {
  /** By default `port_restricted`. The cone types lead to the router's first host. `blocked` drops all UDP. */
  nat?: LabNat;
  mapping?: LabMapping;
}

/** miniupnpd refuses a reserved external address, so it is told this one. It is a label, and is never dialled. */
const EXTERNAL_IP_LABEL = '11.0.0.1';

/** A home router: `wan` faces the lab's internet, and the bridge `lan` its hosts. It has no default route. */
export class LabRouter {
  readonly namespace: Namespace;
  /** The first three numbers of its hosts' addresses. */
  readonly subnet: string;
  readonly subnet6: string;
  wanIp: string;
  hostCount = 0;
  miniupnpd: Program | undefined;

  constructor(namespace: Namespace, number: number, wanIp: string, nat: LabNat) {
    this.namespace = namespace;
    this.subnet = `10.77.${number}`;
    this.subnet6 = `fd77:${number}:`;
    this.wanIp = wanIp;

    namespace.ip(
      'link add lan type bridge mcast_snooping 0',
      `address add ${this.subnet}.1/24 dev lan`,
      'link set lan up',
    );
    namespace.setKernel('ipv4/ip_forward', 1);
    namespace.run(['nft', '-f', '-'], rulesFor(nat, `${this.subnet}.10`));
  }

  /** The external TCP ports that UPnP or NAT-PMP has opened, read from the firewall itself. */
  get forwardedPorts(): number[] {
    const rules = this.namespace.run(['nft', 'list', 'chain', 'inet', 'filter', 'prerouting_miniupnpd']);

    return [...rules.matchAll(/dport (\d+)/g)].map(([, port]) => Number(port));
  }

  async offerMapping(mapping: LabMapping, directory: string): Promise<void> {
    const file = path.join(directory, `${this.namespace.name}.conf`);
    const yesIf = (condition: boolean): string => (condition ? 'yes' : 'no');

    const settings = [
      'ext_ifname=wan',
      `ext_ip=${EXTERNAL_IP_LABEL}`,
      'listening_ip=lan',
      'http_port=5000',
      'ipv6_disable=yes',
      `enable_upnp=${yesIf(mapping !== 'nat-pmp')}`,
      `enable_natpmp=${yesIf(mapping === 'nat-pmp')}`,
      `force_igd_desc_v1=${yesIf(mapping === 'upnp-v1')}`,
      'secure_mode=yes',
      `uuid=${randomUUID()}`,
      'upnp_table_name=filter',
      'upnp_nat_table_name=filter',
      `allow 1024-65535 ${this.subnet}.0/24 1024-65535`,
    ];
    writeFileSync(file, `${settings.join('\n')}\n`);

    this.miniupnpd = this.namespace.start(['miniupnpd', '-d', '-f', file, '-P', `${file}.pid`]);
    await this.namespace.untilListening(this.miniupnpd, mapping === 'nat-pmp' ? ':5351' : ':1900');
  }
}

function rulesFor(nat: LabNat, hostIp: string): string {
  const inbound: Partial<Record<LabNat, string>> = {
    full_cone: `iifname "wan" dnat ip to ${hostIp}`,
    restricted: `iifname "wan" meta l4proto { tcp, udp } ip saddr . th dport @seen dnat ip to ${hostIp}`,
  };

  // Without the rule in `input` the router resets a SYN that comes before its host's own, and no hole opens.
  return `
    table inet filter {
      set seen { type ipv4_addr . inet_service; flags dynamic; size 4096; }
      chain miniupnpd {}
      chain prerouting_miniupnpd {}
      chain postrouting_miniupnpd {}
      chain input {
        type filter hook input priority 0;
        iifname "wan" ct state new drop
      }
      chain forward {
        type filter hook forward priority 0;
        ${nat === 'blocked' ? 'oifname "wan" meta l4proto udp drop' : ''}
        oifname "wan" meta l4proto { tcp, udp } update @seen { ip daddr . th sport }
        jump miniupnpd
        ct status dnat accept
        iifname "wan" ct state new drop
      }
      chain prerouting {
        type nat hook prerouting priority -100;
        jump prerouting_miniupnpd
        ${inbound[nat] ?? ''}
      }
      chain postrouting {
        type nat hook postrouting priority 100;
        jump postrouting_miniupnpd
        oifname "wan" masquerade ${nat === 'symmetric' ? 'fully-random' : ''}
      }
    }`;
}
