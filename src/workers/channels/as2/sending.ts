import { tenantSuspended } from '../../../accounts/callers.js';
import { As2Error, readMdn, writeMessage, type Mdn, type OutgoingMessage } from '../../../as2/index.js';
import { FairQueue } from '../../../base/fair-queue.js';
import { readBody, type BodyRef } from '../../../queue/documents/bodies.js';
import type { DeliveryError } from '../../../queue/lanes/lanes.js';
import type { Store } from '../../../store/store.js';
import type { LaneRun } from '../../lane-run.js';
import type { Answer, OutgoingDocument } from '../carrier.js';
import type { ChannelContext } from '../channel.js';
import { deliveryError, gatewayErrorOf } from '../delivery-error.js';
import type { Outbox } from '../outbox.js';
import { LinkError } from './dial.js';
import { CHANNEL_LIMITS } from './limits.js';
import { describeAnswer, isSuccess, type HttpAnswer, type Link } from './link.js';
import type { Links } from './links.js';
import { isReady, type Partnership, type Partnerships, type ReadyPartnership } from './partnerships.js';
import { CertificateChooser, type Choice } from './rollover.js';
import { findFacts, messageIdOf, recordAttempt } from './sent-envelopes.js';
import { conclude, judge, type OtherCertificate, type SentMessage } from './verdicts.js';

const BUSY_STATUSES = [408, 429, 503];

export const NOT_SET_UP = deliveryError(
  'as2_not_set_up',
  'The company has no AS2 identity. PUT /v1/companies/{id}/as2 makes one.',
);

const PEER_CHANGED = deliveryError('connection_closed', "The peer's settings have changed.");

export function obstacleOf(partnership: Partnership | undefined): DeliveryError | undefined {
  if (!partnership) return PEER_CHANGED;
  if (partnership.suspended) return gatewayErrorOf(tenantSuspended());

  return partnership.own ? undefined : NOT_SET_UP;
}

/** Posts a lane's documents, one at a time. */
export class Sending {
  readonly #store: Store;
  readonly #outbox: Outbox;
  readonly #partnerships: Partnerships;
  readonly #links: Links;
  readonly #chooser = new CertificateChooser();
  readonly #packing = new FairQueue(CHANNEL_LIMITS.packing.total, CHANNEL_LIMITS.packing.perTenant);

  constructor({ queue, outbox }: ChannelContext, partnerships: Partnerships, links: Links) {
    this.#store = queue.store;
    this.#outbox = outbox;
    this.#partnerships = partnerships;
    this.#links = links;
  }

  async runLane(run: LaneRun): Promise<void> {
    if (await this.#outbox.restIfEmpty(run)) return;

    const first = await this.#partnerships.byPeer(run.lease.laneId);
    const error = obstacleOf(first);
    if (error || !first) return this.#outbox.backOff(run, { error: error ?? PEER_CHANGED });

    try {
      await this.#links.use(first, new URL(first.settings.url), (link) =>
        this.#outbox.drain({ send: (document) => this.#send(link, first, document) }, run),
      );
    } catch (cause) {
      if (!(cause instanceof LinkError)) throw cause;

      await this.#outbox.backOff(run, { error: deliveryError(cause.code, cause.message) });
    }
  }

  async #send(link: Link, { route, revision }: Partnership, document: OutgoingDocument): Promise<Answer> {
    // Again for each document, since a change to the company's keys does not end the run.
    const partnership = await this.#partnerships.byPeer(route.peerId);
    if (!isReady(partnership) || partnership.revision !== revision) {
      return { outcome: 'refused_for_now', error: obstacleOf(partnership) ?? PEER_CHANGED };
    }

    const holdsMuch = partnership.settings.compression !== 'none' && document.size > CHANNEL_LIMITS.packing.fromBytes;
    const endTurn = holdsMuch ? await this.#packing.take(route.tenantId) : undefined;

    try {
      for (;;) {
        const answer = await this.#attempt(link, partnership, document);
        if (answer.outcome !== 'other_certificate') return answer;
      }
    } catch (error) {
      if (error instanceof LinkError)
        return { outcome: 'refused_for_now', error: deliveryError(error.code, error.message) };
      if (error instanceof As2Error)
        return { outcome: 'refused_for_good', error: deliveryError('unsendable', error.message) };

      throw error;
    } finally {
      endTurn?.();
    }
  }

  async #attempt(
    link: Link,
    partnership: ReadyPartnership,
    document: OutgoingDocument,
  ): Promise<Answer | OtherCertificate> {
    const store = this.#store;
    const { route, settings } = partnership;
    const ref = { tenantId: route.tenantId, documentId: document.id };
    const awaiting = { outcome: 'awaiting_proof', waitMs: settings.mdnWaitSeconds * 1000 } as const;

    // A late MDN may have ended the document since its window was claimed. Then nothing is sent, and nothing recorded.
    const earlier = await findFacts(store, ref);
    if (earlier && !(await isQueued(store, ref))) return awaiting;

    const choice = this.#chooser.choose(partnership, earlier?.refusedCertificates ?? [], store.now());
    const message = messageOf(store, partnership, document, choice);
    const written = await writeMessage(message);
    const facts = await recordAttempt(store, ref, partnership, { message, written, earlier });

    const url = new URL(settings.url);
    const headers = { ...written.headers, ...this.#links.headersFor(partnership, url) };
    const answer = await link.request({ url, headers, body: written.body });

    return (await this.#readAnswer({ partnership, ref, facts }, answer)) ?? awaiting;
  }

  /** Undefined if the MDN is to come later. One that comes at once counts, whatever was asked for. */
  async #readAnswer(sent: SentMessage, answer: HttpAnswer): Promise<Answer | OtherCertificate | undefined> {
    const { status } = answer;
    const mdn = await mdnIn(answer);
    const verdict = mdn && (await judge(sent, mdn));

    if (status === 413 && (!verdict || verdict.outcome === 'invalid')) {
      return { outcome: 'refused_for_good', error: deliveryError('too_large', describeAnswer(answer)) };
    }

    const isBusy = BUSY_STATUSES.includes(status);
    if (mdn && verdict) return conclude(this.#store, sent, mdn, verdict, isBusy);
    if (isSuccess(answer) && sent.facts.mdnMode === 'async') return undefined;

    const error = isSuccess(answer)
      ? deliveryError('missing_mdn', `No MDN came back. ${describeAnswer(answer)}`)
      : deliveryError(isBusy || status >= 500 ? 'peer_unavailable' : 'http_error', describeAnswer(answer));

    return { outcome: 'refused_for_now', error };
  }
}

function messageOf(
  store: Store,
  partnership: ReadyPartnership,
  document: OutgoingDocument,
  { signer, recipient }: Choice,
): OutgoingMessage {
  const { route, own, partnerId, settings } = partnership;
  const { digest, signedAttributes, cipher, compression, transferEncoding } = settings;
  const { id, contentType, filename, size, body } = document;
  if (settings.encrypt && !recipient) throw new Error(`${route.peerId} has no certificate to encrypt with.`);

  return {
    ...{ contentType, compression, transferEncoding },
    from: own.id,
    to: partnerId,
    messageId: messageIdOf(id),
    content: Buffer.isBuffer(body)
      ? body
      : { size, open: () => readBody(store, { tenantId: route.tenantId, documentId: id }, size) },
    fileName: filename ?? undefined,
    sign: settings.sign ? { identity: signer, digest, signedAttributes } : undefined,
    encrypt: settings.encrypt && recipient ? { certificate: recipient, cipher } : undefined,
    mdn: { signed: settings.signedMdn, url: settings.mdn === 'async' ? own.url : undefined },
  };
}

async function mdnIn({ headers, body }: HttpAnswer): Promise<Mdn | undefined> {
  try {
    return await readMdn(headers, body);
  } catch (error) {
    if (error instanceof As2Error) return undefined;

    throw error;
  }
}

async function isQueued({ sql }: Store, { documentId }: BodyRef): Promise<boolean> {
  const [document] = await sql<{ status: string }[]>`select status from documents where id = ${documentId}`;

  return document?.status === 'queued';
}
