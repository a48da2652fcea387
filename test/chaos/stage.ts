import type { Company } from '../support/deployment.js';
import type { TcpProxy } from '../support/tcp-proxy.js';
import { makeAs2Identity, MDN_MODES, MessageCounter, type As2Sheet, type MdnMode } from './as2.js';
import type { Mention } from './observations.js';
import { ACK_SECONDS, Side, type SideName, type SideOptions, type Tenant } from './side.js';
import { allFinished } from './waiting.js';

/** Which company of the east trades with which of the west. On each side, one company has two peers. */
const PAIRS = [
  [0, 0],
  [0, 2],
  [1, 1],
  [2, 1],
] as const;

/** Likewise for AS2, by the MDNs that the pair asks for. */
const AS2_PAIRS = { sync: [0, 1], async: [2, 0] } as const;

export interface Lane {
  name: string;
  /** The name of the lane the other way. */
  opposite: string;
  side: Side;
  from: Company;
  to: Company;
  /** The id that `to` has as a peer of `from`. */
  peerId: string;
  /** Set if the lane is AS2's. */
  mdn?: MdnMode;
}

interface End {
  side: Side;
  name: string;
  company: Company;
}

/** The fields of the API's document that the run reads. */
export interface ApiDocument {
  id: string;
  direction: 'outbound' | 'inbound';
  status: string;
  companyId: string;
  channel: string;
  proof: string | null;
  peerDeviceId: string;
  peerAddress: string | null;
  contentType: string;
  filename: string | null;
  sha256: string;
  firstId: string | null;
  senderDocumentId: string | null;
  recovered: boolean;
  invoices: { number: string }[] | null;
  lastError: { code: string; message: string } | null;
}

type Addressed = Pick<ApiDocument, 'direction' | 'channel' | 'companyId' | 'peerDeviceId' | 'peerAddress' | 'sha256'>;

/** What the run reads of an event about a peer. One that concerns both directions names none. */
export interface ApiPeerEvent {
  id: string;
  companyId: string;
  deviceId: string;
  channel?: string;
  address?: string | null;
  direction?: ApiDocument['direction'] | null;
}

/** Two deployments, and the lanes between them in both directions. */
export class Stage {
  readonly sides = [new Side('east'), new Side('west')] as const;
  readonly lanes: Lane[] = [];
  readonly as2Messages = new MessageCounter();

  /** By company id and by Device ID. A company's AS2 id is its name. */
  private readonly companyNames = new Map<string, string>();

  get tenants(): Tenant[] {
    return this.sides.flatMap(({ tenants }) => tenants);
  }

  get proxies(): TcpProxy[] {
    return this.sides.flatMap(({ proxy, as2Proxy }) => [proxy, as2Proxy]);
  }

  side(name: SideName): Side {
    return this.sides.find((side) => side.name === name)!;
  }

  async start(options: SideOptions): Promise<void> {
    await allFinished(this.sides.map((side) => side.start(options)));

    for (const { as2Proxy, companies } of this.sides) {
      as2Proxy.onUp = this.as2Messages.see;
      for (const { name, company } of companies) this.companyNames.set(company.id, name).set(company.deviceId, name);
    }

    for (const pair of PAIRS) {
      const [eastern, western] = this.endsOf(pair);

      await this.addLane(eastern, western);
      await this.addLane(western, eastern);
    }

    // A missing MDN is waited for as long as a missing ack, so that some faults outlast the wait.
    if (!options.isMinimal) await this.addAs2Lanes(ACK_SECONDS / options.speed);
  }

  stop(): Promise<void> {
    return allFinished(this.sides.map((side) => side.stop()));
  }

  mentionOf({ direction, channel, companyId, peerDeviceId, peerAddress, sha256 }: Addressed): Mention {
    const [own, peer] = [companyId, peerAddress ?? peerDeviceId].map((id) => this.companyNames.get(id) ?? id);

    return { lane: direction === 'outbound' ? laneName(own!, peer!, channel) : laneName(peer!, own!, channel), sha256 };
  }

  mentionOfPeer({ companyId, deviceId, direction, channel = 'zcatp2p', address = null }: ApiPeerEvent): Mention {
    const peer = { channel, peerDeviceId: deviceId, peerAddress: address };

    return this.mentionOf({ ...peer, companyId, direction: direction ?? 'outbound', sha256: '' });
  }

  private endsOf([eastern, western]: readonly [number, number]): [End, End] {
    const endOf = (side: Side, index: number): End => ({ side, ...side.companies[index]! });

    return [endOf(this.sides[0], eastern), endOf(this.sides[1], western)];
  }

  private async addLane(from: End, to: End): Promise<void> {
    const peerPath = await from.company.trust(to.company, { addresses: [to.side.proxy.address] });

    this.lanes.push(laneOf(from, to, peerPath.split('/').at(-1)!));
  }

  private async addAs2Lanes(mdnWaitSeconds: number): Promise<void> {
    // All at once, since each needs an RSA key.
    const sheets = new Map<string, As2Sheet>();
    const ends = MDN_MODES.flatMap((mdn) => this.endsOf(AS2_PAIRS[mdn]));
    await allFinished(ends.map(async ({ name, company }) => sheets.set(name, await makeAs2Identity(company, name))));

    for (const mdn of MDN_MODES) {
      const [eastern, western] = this.endsOf(AS2_PAIRS[mdn]);

      for (const [from, to] of [
        [eastern, western],
        [western, eastern],
      ] as const) {
        const as2 = { ...sheets.get(to.name), mdn, mdnWaitSeconds };
        const peer = await from.company.api.post(`/v1/companies/${from.company.id}/peers`, { channel: 'as2', as2 });

        this.lanes.push(laneOf(from, to, peer.id, mdn));
      }
    }
  }
}

function laneOf(from: End, to: End, peerId: string, mdn?: MdnMode): Lane {
  const channel = mdn ? 'as2' : 'zcatp2p';
  const [name, opposite] = [laneName(from.name, to.name, channel), laneName(to.name, from.name, channel)];

  return { name, opposite, side: from.side, from: from.company, to: to.company, peerId, mdn };
}

function laneName(from: string, to: string, channel: string): string {
  return `${from} to ${to} by ${channel}`;
}
