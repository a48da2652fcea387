import type { Company } from '../support/deployment.js';
import type { TcpProxy } from '../support/tcp-proxy.js';
import { makeAs2Identity, MDN_MODES, MessageCounter, type As2Sheet, type MdnMode } from './as2.js';
import { Internet } from './internet.js';
import { PostOffice } from './mail.js';
import { CHANNELS, type Mention, type Way } from './observations.js';
import { ACK_SECONDS, Side, SIDE_NAMES, type SideName, type SideOptions, type Tenant } from './side.js';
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

/** These know no address of each other but the relay's. */
const RELAY_PAIRS = [
  [1, 2],
  [2, 2],
] as const;

const MAIL_PAIR = [1, 0] as const;

/** That of uploads begins and ends at one company. */
export interface Lane {
  name: string;
  way: Way;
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

  /** Each is set if the run has that part. */
  postOffice: PostOffice | undefined;
  internet: Internet | undefined;

  /** By company id, Device ID and e-mail address. A company's AS2 id is its name. */
  private readonly companyNames = new Map<string, string>();

  private readonly texts = new Map<string, string>();

  get tenants(): Tenant[] {
    return this.sides.flatMap(({ tenants }) => tenants);
  }

  get proxies(): TcpProxy[] {
    return this.sides.flatMap(({ proxy, httpProxy }) => [proxy, httpProxy]);
  }

  side(name: SideName): Side {
    return this.sides.find((side) => side.name === name)!;
  }

  async start(options: SideOptions): Promise<void> {
    const { parts = [] } = options;
    if (parts.includes('relay')) this.internet = new Internet();
    if (parts.includes('mail')) this.postOffice = new PostOffice();

    // First, since until then a run with a relay has no loopback.
    await this.internet?.start(SIDE_NAMES);
    await allFinished([...this.sides.map((side) => side.start(options, this.internet)), this.postOffice?.start()]);

    for (const { httpProxy, companies } of this.sides) {
      httpProxy.onUp = this.as2Messages.see;
      for (const { name, company } of companies) this.companyNames.set(company.id, name).set(company.deviceId, name);
    }

    for (const [from, to] of PAIRS.flatMap((pair) => this.bothWays(pair))) {
      await this.addLane('tcp', from, to, to.side.proxy.address);
    }

    // A missing MDN is waited for as long as a missing ack, so that some faults outlast the wait.
    if (!options.isMinimal) await this.addAs2Lanes(ACK_SECONDS / options.speed);

    if (this.internet) await this.addRelayLanes(this.internet);
    if (this.postOffice) await this.addMailLanes(this.postOffice);
    if (parts.includes('uploads')) this.addUploadLanes();
  }

  async stop(): Promise<void> {
    try {
      await allFinished([...this.sides.map((side) => side.stop()), this.postOffice?.stop()]);
    } finally {
      await this.internet?.stop();
    }
  }

  /** One copy of a text for all who keep it. A long run is told each hash and id many times. */
  shared(text: string): string {
    if (!this.texts.has(text)) this.texts.set(text, text);

    return this.texts.get(text)!;
  }

  mentionOf({ direction, channel, companyId, peerDeviceId, peerAddress, sha256 }: Addressed): Mention {
    const [own, peer] = [companyId, peerAddress ?? peerDeviceId].map((id) => this.companyNames.get(id) ?? id);
    const lane = direction === 'outbound' ? laneName(own!, peer!, channel) : laneName(peer!, own!, channel);

    return { lane: this.shared(lane), sha256: this.shared(sha256) };
  }

  mentionOfPeer({ companyId, deviceId, direction, channel = 'zcatp2p', address = null }: ApiPeerEvent): Mention {
    const peer = { channel, peerDeviceId: deviceId, peerAddress: address };

    return this.mentionOf({ ...peer, companyId, direction: direction ?? 'outbound', sha256: '' });
  }

  private endsOf([eastern, western]: readonly [number, number]): [End, End] {
    const endOf = (side: Side, index: number): End => ({ side, ...side.companies[index]! });

    return [endOf(this.sides[0], eastern), endOf(this.sides[1], western)];
  }

  private bothWays(pair: readonly [number, number]): [from: End, to: End][] {
    const [eastern, western] = this.endsOf(pair);

    return [
      [eastern, western],
      [western, eastern],
    ];
  }

  private async addLane(way: Way, from: End, to: End, address: string): Promise<void> {
    const peerPath = await from.company.trust(to.company, { addresses: [address] });

    this.lanes.push(laneOf(way, from, to, peerPath.split('/').at(-1)!));
  }

  private async addRelayLanes({ relay }: Internet): Promise<void> {
    for (const [from, to] of RELAY_PAIRS.flatMap((pair) => this.bothWays(pair))) {
      await this.addLane('relay', from, to, relay.url);
    }
  }

  /** Mail from a peer's address is filed with no approval. */
  private async addMailLanes(postOffice: PostOffice): Promise<void> {
    for (const [from, to] of this.bothWays(MAIL_PAIR)) {
      const email = await postOffice.connect(to.side, to.company, laneName(from.name, to.name, 'email'));
      const peer = await from.company.api.post(`/v1/companies/${from.company.id}/peers`, { channel: 'email', email });

      this.companyNames.set(email, to.name);
      this.lanes.push(laneOf('mail', from, to, peer.id));
    }
  }

  private addUploadLanes(): void {
    for (const end of this.endsOf([0, 0])) this.lanes.push(laneOf('upload', end, end, ''));
  }

  private async addAs2Lanes(mdnWaitSeconds: number): Promise<void> {
    // All at once, since each needs an RSA key.
    const sheets = new Map<string, As2Sheet>();
    const ends = MDN_MODES.flatMap((mdn) => this.endsOf(AS2_PAIRS[mdn]));
    await allFinished(ends.map(async ({ name, company }) => sheets.set(name, await makeAs2Identity(company, name))));

    for (const mdn of MDN_MODES) {
      for (const [from, to] of this.bothWays(AS2_PAIRS[mdn])) {
        const as2 = { ...sheets.get(to.name), mdn, mdnWaitSeconds };
        const peer = await from.company.api.post(`/v1/companies/${from.company.id}/peers`, { channel: 'as2', as2 });

        this.lanes.push(laneOf('as2', from, to, peer.id, mdn));
      }
    }
  }
}

function laneOf(way: Way, from: End, to: End, peerId: string, mdn?: MdnMode): Lane {
  const channel = CHANNELS[way];
  const [name, opposite] = [laneName(from.name, to.name, channel), laneName(to.name, from.name, channel)];

  return { name, way, opposite, side: from.side, from: from.company, to: to.company, peerId, mdn };
}

function laneName(from: string, to: string, channel: string): string {
  return channel === 'upload' ? `uploads to ${to}` : `${from} to ${to} by ${channel}`;
}
