// A synced file can come back after it was moved, under any name. So a firm's folder makes its idempotency keys from
// the company, the recipient and the bytes, and asks the gateway in a dry run who the first two are.
import { hash } from 'node:crypto';
import { ValijaError, type Company, type Document, type Peer, type SendCheck } from '../../client/index.js';
import type { TrayContext } from '../context.js';
import { peerOf } from '../inbox.js';
import { isConflictCopy, printable } from '../names.js';
import { peerNamed, peersOf } from '../outbox.js';
import { asFailure, sendStaged, type Outcome } from '../send-staged.js';
import { withContent, type Content, type Failure } from '../staged-content.js';
import { rewriteRecord, type Route, type StagedFile } from '../staging.js';
import type { Courier } from '../tray.js';

type Recipient = Pick<SendCheck['recipient'], 'id' | 'deviceId' | 'channel' | 'email'>;

/** Says which company sends a file. */
export interface Senders {
  /** Asks the gateway afresh. */
  refresh: () => Promise<unknown>;
  of: (content: Content) => Promise<Company | Failure>;
  /** The only sender, if the outbox is one company's. */
  companyId?: string;
}

const ON_PURPOSE = 'To send it again on purpose, use the dashboard or "valija send".';

export const CONFLICT_COPY =
  'It is a conflict copy: Syncthing found two versions of one file, and the other kept the name. Nothing was done with ' +
  'this one. If it is needed as well, take "sync-conflict" out of its name and drop it again.';

export class FirmSending implements Courier {
  readonly #context: TrayContext;
  readonly #senders: Senders;
  /** The peers of the company that sent last. They are kept for one round at most. */
  #peers: { companyId: string; all: Peer[] } | undefined;

  constructor(context: TrayContext, senders: Senders) {
    this.#context = context;
    this.#senders = senders;
  }

  async prepare(): ReturnType<Courier['prepare']> {
    this.#peers = undefined;
    await this.#senders.refresh();

    return () => ({});
  }

  async hand(staged: StagedFile, isRepeat: boolean): Promise<Outcome> {
    const { layout } = this.#context;
    const mayBeStored = staged.route !== undefined;

    try {
      if (isRepeat && !mayBeStored) await this.prepare();

      const route =
        staged.route ?? (await withContent(layout, staged, false, (content) => this.#plan(staged, content)));
      if (!('idempotencyKey' in route)) return route;
      if (!mayBeStored) await rewriteRecord(layout, { ...staged, route });

      // A company that was exported and imported again has a new id.
      const from = this.#senders.companyId ?? route.from;

      return await sendStaged(this.#context, staged, { ...route, from }, mayBeStored);
    } catch (error) {
      return this.#failureOf(error, staged);
    }
  }

  /** The request that sends the file, or the outcome if nothing is to be sent. It stores nothing. */
  async #plan({ folder, name }: StagedFile, content: Content): Promise<Route | Outcome> {
    const { valija, signal } = this.#context;
    const sha256 = await content.sha256();
    const request = { ...content.request(sha256), signal };

    const company = await this.#senders.of(content);
    if ('failure' in company) return company;

    const from = company.id;
    const recipient =
      folder === '' ? (await valija.checkSend({ ...request, from })).recipient : await this.#peerNamed(from, folder);
    if ('failure' in recipient) return recipient;

    const to = recipient.deviceId || recipient.id;
    const idempotencyKey = keyOf(company, recipient, sha256);
    const check = await valija.checkSend({ ...request, from, to, idempotencyKey });

    const earlier = await this.#earlierCopy(check, sha256);
    if (earlier) return outcomeOfRepeat(earlier);

    // With other bytes than the version that kept the name, it would be the same invoice a second time.
    return isConflictCopy(name) ? { failure: CONFLICT_COPY } : { from, to, idempotencyKey, sha256 };
  }

  async #peerNamed(companyId: string, folder: string): Promise<Peer | Failure> {
    if (this.#peers?.companyId !== companyId) this.#peers = { companyId, all: await peersOf(this.#context, companyId) };

    return peerNamed(this.#context, this.#peers.all, folder);
  }

  /**
   * The latest document with these bytes for this recipient. The key finds only what a firm's folder has sent. The
   * warning also finds what went another way, or before the peer changed its channel or address.
   */
  async #earlierCopy({ warnings, repeats, recipient }: SendCheck, sha256: string): Promise<Document | undefined> {
    const { valija, signal } = this.#context;
    const documentOf = (id: string): Promise<Document> => valija.call('getDocument', { params: { id }, signal });

    const warnedId = warnings.find(({ code }) => code === 'already_sent')?.documentId ?? null;
    const warned = warnedId === null ? undefined : await documentOf(warnedId);
    if (warned?.sha256 === sha256 && wentTo(warned, recipient)) return warned;

    return repeats === null ? undefined : documentOf(repeats);
  }

  /** Throws the error again if the file should wait. */
  #failureOf(error: unknown, { folder, route }: StagedFile): Failure {
    if (!(error instanceof ValijaError)) throw error;

    // The key holds the recipient and the bytes. It conflicts only if its peer was replaced, or its company has moved.
    if (error.code === 'idempotency_conflict') {
      const earlier = /doc_\w+/.exec(error.detail)?.[0] ?? 'another document';

      return {
        failure: `It was not sent again: these bytes were given to a gateway for this recipient before, as ${earlier}. ${ON_PURPOSE}`,
      };
    }

    // Waiting for either of these would hold up the files behind this one, which may be other companies'.
    if (error.code === 'unknown_sender' && this.#senders.companyId === undefined) {
      const fate = route ? 'It may have been sent before that: look among its documents.' : 'Nothing was sent.';

      return { failure: `Its seller has been deleted or exported. ${fate}` };
    }

    if (error.code === 'unavailable' && error.problem.noInvoiceReason)
      return { failure: 'The gateway could not read it just now. Nothing was sent: drop it again.' };

    return asFailure(error, folder !== '');
  }
}

/** Released keys stay in the gateway for ever, so what goes into this hash must never change. */
export function keyOf(company: Pick<Company, 'deviceId'>, recipient: Recipient, sha256: string): string {
  const { id, deviceId, channel, email } = recipient;

  // A Device ID or an address outlasts the peer's id, which changes when it is added again or its company moves.
  const partner = deviceId || (channel === 'email' && email) || id;

  return `firm-${hash('sha256', [company.deviceId, partner, sha256].join('\n'))}`;
}

function wentTo({ peerId, peerDeviceId }: Document, { id, deviceId }: Recipient): boolean {
  return peerId === id || (deviceId !== '' && peerDeviceId === deviceId);
}

function outcomeOfRepeat(earlier: Document): Outcome {
  const { id, status, createdAt, lastError } = earlier;
  const fact = printable(
    `was not sent again: the gateway got these bytes for ${peerOf(earlier)} on ${createdAt.slice(0, 10)}, as ${id}`,
  );

  if (status === 'cancelled') return { failure: `It ${fact}, which was then cancelled. ${ON_PURPOSE}` };

  if (status === 'failed') {
    const cause = printable(lastError?.message ?? '');

    return {
      failure: `It ${fact}, which has failed. ${cause} Retry that one in the dashboard, or with "valija documents retry ${id}".`,
    };
  }

  const told = `${fact}, which is ${status}.`;

  return { kind: 'repeated', documentId: id, told, note: `It ${told} ${ON_PURPOSE}` };
}
