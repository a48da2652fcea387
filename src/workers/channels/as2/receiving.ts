import { hash } from 'node:crypto';
import {
  As2Error,
  bareMessageId,
  digestOf,
  readMessage,
  sameMic,
  writeMdn,
  type MessageHead,
  type OutgoingMdn,
  type ReceivedMessage,
  type WrittenMdn,
} from '../../../as2/index.js';
import { FairQueue } from '../../../base/fair-queue.js';
import { Problem } from '../../../base/problem.js';
import { isAs2Facts, type As2Facts } from '../../../peers/as2/facts.js';
import { oweMdn } from '../../../peers/as2/owed-mdns.js';
import { forgetRefusal, noteRefusal } from '../../../peers/as2/refusals.js';
import { mdnUrlOf } from '../../../peers/as2/urls.js';
import { textAnswer, type EndpointAnswer, type EndpointCall } from '../../../peers/channel-endpoint.js';
import { discardWrapping, findEnvelope } from '../../../queue/documents/envelopes.js';
import type { DuplicateKey, Stored } from '../../../queue/inbox/arrivals.js';
import { findStored } from '../../../queue/inbox/receive.js';
import type { EndpointContext } from '../channel.js';
import { InboxRefusal } from '../incoming.js';
import { CHANNEL_LIMITS } from './limits.js';
import type { ReadyPartnership } from './partnerships.js';
import { piecesOfEntity, placeOf, wrappingOf } from './wrappings.js';

/** A longer Message-ID is known by its hash. */
const KEY_CHARS = 255;

type Reply = Pick<WrittenMdn, 'headers' | 'body'>;

interface Incoming {
  call: EndpointCall;
  partnership: ReadyPartnership;
  head: MessageHead;
}

/** Opens a known partner's messages, stores them, and answers. */
export class Receiving {
  readonly #context: EndpointContext;
  readonly #unpacking = new FairQueue(CHANNEL_LIMITS.unpacking.total, CHANNEL_LIMITS.unpacking.perTenant);

  constructor(context: EndpointContext) {
    this.#context = context;
  }

  /** Throws an `As2Error` if it refuses a message whose sender is not proved, and a `Problem` if the sender should try again. */
  async receive(incoming: Incoming, body: Buffer): Promise<EndpointAnswer> {
    const { call, partnership, head } = incoming;
    const { small, unpackedGrowth } = CHANNEL_LIMITS;
    const maxUnpackedBytes =
      Math.ceil(this.#context.settings.maxDocumentBytes * unpackedGrowth.factor) + unpackedGrowth.bytes;

    if (head.mdn?.url !== undefined && !mdnUrlOf(head.mdn.url, partnership.settings.url)) {
      throw new As2Error('malformed', "Asynchronous MDNs go only to the host of the partner's own AS2 URL.");
    }

    const isSmall = body.length <= small.bodyBytes;
    const opened = isSmall
      ? await open(incoming, body, Math.min(small.unpackedBytes, maxUnpackedBytes), false)
      : undefined;
    if (opened && !(opened instanceof As2Error && opened.code === 'unpacks_too_large'))
      return this.#answer(incoming, opened);

    const endTurn = await call.waitForTurn((signal) => this.#unpacking.take(partnership.route.tenantId, signal));

    try {
      return await this.#answer(incoming, await open(incoming, body, maxUnpackedBytes, true));
    } finally {
      endTurn();
    }
  }

  async #answer(incoming: Incoming, message: ReceivedMessage | As2Error): Promise<EndpointAnswer> {
    if (message instanceof As2Error) {
      if (!message.isOfProvedSender) throw message;

      return this.#refuse(incoming, message);
    }

    try {
      return await this.#store(incoming, message);
    } catch (error) {
      if (!(error instanceof InboxRefusal)) throw error;
      if (!error.permanent) throw new Problem('unavailable', `${error.message} Try again later.`);

      const words = error.reason === 'key_conflict' ? 'This Message-ID was used for other content.' : error.message;

      return this.#refuse(incoming, new As2Error('invalid_input', words));
    }
  }

  async #store(incoming: Incoming, message: ReceivedMessage): Promise<EndpointAnswer> {
    const { partnership, head } = incoming;
    const { store } = this.#context.queue;
    const { route, revision, maxStorageBytes } = partnership;
    const { content, contentType, fileName, signature, signedEntity } = message;

    // The MDN is written first, so that one commit holds it with the document. It leaves only after that commit.
    const mdn = head.mdn && (await signedMdn(incoming, { mic: message.mic }));
    const facts = factsOf(incoming, message, mdn);
    const duplicateKey = duplicateKeyOf(head);
    const body = { size: content.length, sha256: (await digestOf(content, 'sha256')).toString('hex') };
    const wrapping = await wrappingOf(store, route.tenantId, piecesOfEntity(signedEntity));
    let stored: Stored | undefined;

    try {
      stored = await this.#context.inbox.receiveFrom({ route, revision, maxStorageBytes }).receive({
        ...{ ...body, duplicateKey, contentType },
        senderDocumentId: duplicateKey.key,
        filename: fileName?.split(/[/\\]/).findLast((part) => !/^\.*$/.test(part)) ?? null,
        replyTo: null,
        proof: signature ? 'signature' : 'none',
        envelope: { facts, answer: mdn?.entity ?? null, wrapping },
        body: content,
      });
    } finally {
      if (stored?.outcome !== 'stored') discardWrapping(store, wrapping);
    }

    await forgetRefusal(store, partnership);

    if (!mdn) return textAnswer(200, 'The message is stored.');
    if (stored.outcome === 'stored' && facts.mdnMode === 'sync') return { status: 200, ...mdn };

    const documentId = (await findStored(store, route.companyId, duplicateKey, body))?.documentId ?? null;
    const first =
      stored.outcome === 'resent' && documentId ? await this.#firstMdn(route.tenantId, documentId, facts) : undefined;

    return this.#deliver(incoming, first ?? mdn, documentId);
  }

  /** The MDN that the first copy got, unless the partner could not verify it now: it has another MIC or signer. */
  async #firstMdn(tenantId: string, documentId: string, repeat: As2Facts): Promise<Reply | undefined> {
    const { facts, answer } = (await findEnvelope(this.#context.queue.store, { tenantId, documentId })) ?? {};
    if (!isAs2Facts(facts) || !facts.mdnHeaders || !answer) return undefined;

    const micOf = ({ forms }: As2Facts): string => forms[0]?.mics[0] ?? '';
    const fits =
      sameMic(micOf(facts), micOf(repeat)) && facts.mdnSigners[0] === repeat.mdnSigners[0] && facts.to === repeat.to;

    return fits
      ? { headers: facts.mdnHeaders, body: answer.subarray(-Number(facts.mdnHeaders['Content-Length'])) }
      : undefined;
  }

  /** For a sender that has passed the peer's checks, and so may have our signature, and an MDN posted to it. */
  async #refuse(incoming: Incoming, error: As2Error): Promise<EndpointAnswer> {
    const { partnership, head } = incoming;
    const { store } = this.#context.queue;

    store.log.info({ peerId: partnership.route.peerId, cause: error.message }, 'An AS2 message was refused');
    await noteRefusal(store, partnership, error);

    return head.mdn
      ? this.#deliver(incoming, await signedMdn(incoming, { error }), null)
      : textAnswer(400, error.message);
  }

  async #deliver(
    { partnership, head }: Incoming,
    { headers, body }: Reply,
    documentId: string | null,
  ): Promise<EndpointAnswer> {
    const { store, signals } = this.#context.queue;
    const { tenantId, peerId } = partnership.route;
    const url = head.mdn?.url;
    if (url === undefined) return { status: 200, headers, body };

    await oweMdn(store, { tenantId, peerId, messageId: duplicateKeyOf(head).key, documentId, url, headers, body });
    signals.nudge('as2');

    return textAnswer(200, 'The MDN will follow.');
  }
}

async function open(
  { call, partnership: { own, certificates, settings } }: Incoming,
  body: Buffer,
  maxUnpackedBytes: number,
  overwriteBody: boolean,
): Promise<ReceivedMessage | As2Error> {
  const { allowUnsigned, allowUnencrypted, allowSha1, allow3Des } = settings;
  const policy = { allowUnsigned, allowUnencrypted, allowSha1, allow3Des, maxUnpackedBytes };

  try {
    return await readMessage(call.headers, body, {
      identities: own.keys,
      partnerCertificates: certificates,
      policy,
      overwriteBody,
    });
  } catch (error) {
    if (error instanceof As2Error) return error;

    throw error;
  }
}

function signedMdn(
  { head, partnership: { own, settings } }: Incoming,
  result: OutgoingMdn['result'],
): Promise<WrittenMdn> {
  return writeMdn({
    head,
    result,
    identity: own.keys[0],
    signedAttributes: settings.signedAttributes,
    allowSha1: settings.allowSha1,
  });
}

/** Under the partner's AS2 id and not the peer's id, so that the key outlives a peer that is deleted and added again. */
function duplicateKeyOf({ from, messageId }: MessageHead): DuplicateKey {
  const bare = bareMessageId(messageId);

  return { namespace: `as2:${from}`, key: bare.length > KEY_CHARS ? `sha256:${hash('sha256', bare)}` : bare };
}

function factsOf({ head, partnership }: Incoming, message: ReceivedMessage, mdn: WrittenMdn | undefined): As2Facts {
  const { messageId, from, to, mdn: asked } = head;
  const { mic, signature, encryption, compression, signedEntity } = message;

  const form = {
    mics: [mic],
    signature: signature ? { certificate: signature.certificate.fingerprint, digest: signature.digest } : null,
    encryption: encryption ? { certificate: encryption.certificate.fingerprint, cipher: encryption.cipher } : null,
    compression,
    wrapping: placeOf(signedEntity, 0),
  };

  return {
    ...{ messageId, from, to },
    protocol: 'as2',
    mdnMode: asked ? (asked.url === undefined ? 'sync' : 'async') : 'none',
    forms: [form],
    mdnSigners: asked?.signed ? [partnership.own.keys[0].certificate.fingerprint] : [],
    mdnHeaders: mdn?.headers,
    mdnPosting: asked?.url === undefined ? undefined : 'owed',
  };
}
