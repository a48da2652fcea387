import type { Company } from '../support/deployment.js';
import type { TcpProxy } from '../support/tcp-proxy.js';
import type { Mention } from './checker.js';
import { Side, type SideName, type SideOptions, type Tenant } from './side.js';
import { allFinished } from './waiting.js';

/** Which company of the east trades with which of the west. On each side, one company has two peers. */
const PAIRS = [
  [0, 0],
  [0, 2],
  [1, 1],
  [2, 1],
] as const;

export interface Lane {
  name: string;
  side: Side;
  from: Company;
  to: Company;
  /** The id that `to` has as a peer of `from`. */
  peerId: string;
}

/** The fields of the API's document that the run reads. */
export interface ApiDocument {
  id: string;
  direction: 'outbound' | 'inbound';
  status: string;
  companyId: string;
  peerDeviceId: string;
  contentType: string;
  filename: string | null;
  sha256: string;
  invoices: { number: string }[] | null;
  lastError: { code: string; message: string } | null;
}

/** Two deployments, and the lanes between them in both directions. */
export class Stage {
  readonly sides = [new Side('east'), new Side('west')] as const;
  readonly lanes: Lane[] = [];

  /** By company id and by Device ID. */
  private readonly companyNames = new Map<string, string>();

  get tenants(): Tenant[] {
    return this.sides.flatMap(({ tenants }) => tenants);
  }

  get proxies(): TcpProxy[] {
    return this.sides.map(({ proxy }) => proxy);
  }

  side(name: SideName): Side {
    return this.sides.find((side) => side.name === name)!;
  }

  async start(options: SideOptions): Promise<void> {
    const [east, west] = this.sides;
    await allFinished(this.sides.map((side) => side.start(options)));

    for (const [eastern, western] of PAIRS) {
      await this.addLane(east, eastern, west, western);
      await this.addLane(west, western, east, eastern);
    }
  }

  stop(): Promise<void> {
    return allFinished(this.sides.map((side) => side.stop()));
  }

  mentionOf({ direction, companyId, peerDeviceId, sha256 }: ApiDocument): Mention {
    const [own, peer] = [companyId, peerDeviceId].map((id) => this.companyNames.get(id) ?? id);

    return { lane: direction === 'outbound' ? `${own} to ${peer}` : `${peer} to ${own}`, sha256 };
  }

  private async addLane(side: Side, sender: number, otherSide: Side, receiver: number): Promise<void> {
    const from = side.companies[sender]!;
    const to = otherSide.companies[receiver]!;
    const peerPath = await from.company.trust(to.company, { addresses: [otherSide.proxy.address] });
    const peerId = peerPath.split('/').at(-1)!;

    this.companyNames.set(from.company.id, from.name).set(from.company.deviceId, from.name);
    this.lanes.push({ name: `${from.name} to ${to.name}`, side, from: from.company, to: to.company, peerId });
  }
}
