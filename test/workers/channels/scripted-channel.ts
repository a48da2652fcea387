import { passed } from '../../../src/peers/connection-tests.js';
import type { Answer, OutgoingDocument } from '../../../src/workers/channels/carrier.js';
import type { ChannelContext, StartChannel } from '../../../src/workers/channels/channel.js';
import type { Company, Deployment } from '../../support/deployment.js';

export const ACKNOWLEDGED: Answer = { outcome: 'delivered', proof: { kind: 'ack' } };

/** A partner on the scripted channel. A test sets how it answers, and reads what it was sent. */
export class ScriptedPeer {
  readonly got: { id: string; text: string }[] = [];
  answer: (text: string) => Answer | Promise<Answer> = () => ACKNOWLEDGED;

  constructor(
    readonly id: string,
    readonly tenantId: string,
    readonly company: Company,
  ) {}

  get path(): string {
    return `/v1/companies/${this.company.id}/peers/${this.id}`;
  }

  get texts(): string[] {
    return this.got.map(({ text }) => text);
  }

  send(body: string, options = {}) {
    return this.company.api.send(body, { from: this.company.id, to: this.id, ...options });
  }

  async take({ id, body }: OutgoingDocument): Promise<Answer> {
    const chunks = [];
    for await (const chunk of Buffer.isBuffer(body) ? [body] : body) chunks.push(chunk);

    const text = String(Buffer.concat(chunks));
    this.got.push({ id, text });

    return this.answer(text);
  }
}

/** The smallest channel there can be, with no sessions and no Device IDs. It shows what the seam alone provides. */
export class ScriptedChannel {
  context!: ChannelContext;

  private readonly peers = new Map<string, ScriptedPeer>();

  readonly start: StartChannel = async (context) => {
    this.context = context;

    return {
      listenAddresses: [],
      runLane: (run) => {
        const peer = this.peers.get(run.lease.laneId)!;

        return context.outbox.drain({ send: (document) => peer.take(document) }, run);
      },
      testPeer: async () => [{ ...passed('Ask the script', 'It answers.'), kind: 'session', target: null, code: null }],
      stop: async () => undefined,
      close: async () => undefined,
    };
  };

  /** By SQL, because the API adds only peers of the channels that Valija has. */
  async addPeer(site: Deployment, company: Company): Promise<ScriptedPeer> {
    const [{ id, tenant_id: tenantId }] = await site.sql(`
      with peer as (
        insert into peers (id, tenant_id, company_id, channel, name, addresses, allowed_networks)
        select new_id('peer'), tenant_id, id, 'scripted', 'Scripted SA', '{}', '{}' from companies where id = '${company.id}'
        returning id, tenant_id
      )
      insert into lanes (id, tenant_id, kind) select id, tenant_id, 'peer' from peer returning id, tenant_id`);

    return this.adopt(id, tenantId, company);
  }

  /** For a peer that the API has added, on a channel whose name this one is registered under. */
  adopt(id: string, tenantId: string, company: Company): ScriptedPeer {
    const peer = new ScriptedPeer(id, tenantId, company);
    this.peers.set(id, peer);

    return peer;
  }

  /** Hands the inbox one document from a peer, as one request would. */
  receive(peer: ScriptedPeer, text: string, { namespace = peer.id, key = text, replyTo = null } = {}) {
    const route = { tenantId: peer.tenantId, companyId: peer.company.id, peerId: peer.id, peerDeviceId: '' };
    const body = Buffer.from(text);

    return this.context.inbox.receiveFrom({ route, revision: 0, maxStorageBytes: null }).receive({
      duplicateKey: key === null ? null : { namespace, key },
      senderDocumentId: null,
      contentType: 'text/plain',
      filename: null,
      replyTo,
      size: body.length,
      sha256: undefined,
      body,
    });
  }
}
