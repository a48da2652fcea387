// Takes back what the receiver has and the sender does not. Nothing is believed without a signature: the receiver's for
// a delivery, and our own for a document.
import { usageLookup } from '../../../../accounts/usage.js';
import { newId } from '../../../../base/ids.js';
import { ProtocolError } from '../../../../p2p/errors.js';
import { decodeOriginRecord, OriginChecker, type OriginRecord } from '../../../../p2p/wire/origin.js';
import { receiptIsSignedBy, type Receipt } from '../../../../p2p/wire/receipt.js';
import { CHUNK_BYTES, discardUpload, stageBody, type Body } from '../../../../queue/documents/bodies.js';
import { findKeyUses, findSentEntries, type SentEntry } from '../../../../queue/ledger/entries.js';
import type { Reason } from '../../../../queue/ledger/ledgers.js';
import { takeBack, type LostDocument } from '../../../../queue/ledger/take-back.js';
import { IDS_PER_RECALL, type Ask, type RecalledDocument } from '../questions.js';
import { KeySealer } from '../sealed-keys.js';
import type { Partners } from './partners.js';

/** A document that the partner has shown, with a receipt that verifies. */
interface Shown extends Pick<RecalledDocument, 'content'> {
  receipt: Receipt;
  /** Only if it is our own. */
  origin: OriginRecord | undefined;
  idempotencyKey: string | undefined;
}

class Withheld extends Error {
  readonly reason: Reason;

  constructor(reason: Reason) {
    super(`The rest of a body was withheld: ${reason}`);
    this.reason = reason;
  }
}

export class Recalling {
  readonly #partners: Partners;
  readonly #ask: Ask;
  readonly #mayHeal: () => Promise<boolean>;
  readonly #ownSignatures: OriginChecker;
  readonly #sealer: KeySealer;
  readonly #unhealed = new Map<string, Reason>();

  /** `mayHeal` is called when a document proves to have been lost here. */
  constructor(partners: Partners, ask: Ask, mayHeal: () => Promise<boolean>) {
    const { local, remote } = partners.link;

    this.#partners = partners;
    this.#ask = ask;
    this.#mayHeal = mayHeal;
    this.#ownSignatures = new OriginChecker(local.publicKey);
    this.#sealer = new KeySealer(local, remote.deviceId);
  }

  /** Returns the ids that could not be healed, each with its reason. */
  async recall(ids: string[]): Promise<Map<string, Reason>> {
    // A POST that is repeated just then takes a document's key. The second try finds the document of that POST.
    for (const id of await this.#recallAll(await this.#recallAll(ids))) this.#unhealed.set(id, 'stayed_behind');

    return this.#unhealed;
  }

  /** Returns the ids of the documents that were not stored, since their id or key is in use. */
  async #recallAll(ids: string[]): Promise<string[]> {
    const { queue, ref, turn } = this.#partners;
    const unstored: string[] = [];

    for (let start = 0; start < ids.length;) {
      const asked = ids.slice(start, start + IDS_PER_RECALL);
      const { documents } = await this.#ask('recall', { ids: asked });
      const shown = asked.slice(0, documents.length).flatMap((id, index) => this.#verified(id, documents[index]));
      start += documents.length;

      const lost = await this.#lostAmong(shown);
      const stored = await turn(() => takeBack(queue, ref, lost));
      unstored.push(...lost.map(({ id }) => id).filter((id) => !stored.includes(id)));
    }

    return unstored;
  }

  #verified(id: string, given: RecalledDocument | null | undefined): Shown[] {
    const { local, remote } = this.#partners.link;

    const receipt = given && {
      ...{ senderDeviceId: local.deviceId, receiverDeviceId: remote.deviceId, documentId: id },
      ...{ sha256: given.sha256, size: given.size, storedAt: new Date(given.storedAt) },
      signature: Buffer.from(given.receipt, 'base64'),
    };

    if (!receipt || !receiptIsSignedBy(receipt, remote.publicKey)) {
      this.#unhealed.set(id, 'not_signed');

      return [];
    }

    const origin = given.origin === null ? undefined : this.#ownRecord(receipt, given.origin);
    const idempotencyKey = origin?.sealedKey.length ? this.#sealer.open(origin.sealedKey) : undefined;

    return [{ receipt, origin, idempotencyKey, content: given.content }];
  }

  #ownRecord(receipt: Receipt, base64: string): OriginRecord | undefined {
    try {
      const record = decodeOriginRecord(Buffer.from(base64, 'base64'));

      return this.#ownSignatures.isSigned({ ...receipt, ...record }) ? record : undefined;
    } catch (error) {
      if (error instanceof ProtocolError) return undefined;

      throw error;
    }
  }

  /** Settles those that are here, under the same id or from a repeated POST, and fetches the others. */
  async #lostAmong(shown: Shown[]): Promise<LostDocument[]> {
    const { queue, ref, turn, setup } = this.#partners;
    const { store } = queue;
    const lost: LostDocument[] = [];

    const uses = await turn(() =>
      findKeyUses(
        store,
        ref.companyId,
        shown.flatMap(({ idempotencyKey }) => idempotencyKey ?? []),
      ),
    );
    const known = await turn(() =>
      findSentEntries(store, ref, [...shown.map(({ receipt }) => receipt.documentId), ...uses.values()]),
    );

    const { maxStorageBytes } = setup.tenant;
    let room =
      maxStorageBytes === null ? Infinity : maxStorageBytes - (await usageLookup(store)(ref.tenantId)).storageBytes;

    for (const { receipt, origin, idempotencyKey, content } of shown) {
      const id = receipt.documentId;
      const keyUse = idempotencyKey === undefined ? undefined : uses.get(idempotencyKey);
      const twin = known.get(id) ?? known.get(keyUse ?? '');

      if (twin && (await this.#settles(twin, receipt))) continue;

      try {
        if (known.has(id)) throw new Withheld('other_content');
        if ('withheld' in content) throw new Withheld(content.withheld);
        if (!origin) throw new Withheld('not_signed');
        if (!(await this.#mayHeal())) throw new Withheld('stopped');
        if (receipt.size > room) throw new Withheld('over_quota');

        const { contentType, filename = null, replyTo = null, sentAt } = origin;
        const body = await this.#fetchBody(receipt, Buffer.from(content.start, 'base64'));
        room -= body.size;

        // A key that has since been used for another peer stays with that document.
        const keyHolder = twin?.deliveredAt === null ? twin.id : undefined;

        lost.push({
          id,
          contentType,
          filename,
          replyTo,
          sentAt,
          receipt,
          body,
          idempotencyKey: keyUse === keyHolder ? idempotencyKey : undefined,
          keyHolder,
        });
      } catch (error) {
        if (!(error instanceof Withheld)) throw error;

        this.#unhealed.set(id, error.reason);
      }
    }

    return lost;
  }

  async #settles(twin: SentEntry, { documentId, sha256, size, storedAt, signature }: Receipt): Promise<boolean> {
    const { outbox, ref } = this.#partners;
    const isSame = twin.sha256 === sha256 && twin.size === size && twin.status !== 'cancelled';

    // One that has a receipt under another id is an entry of its own.
    if (!isSame || (twin.deliveredAt !== null && twin.key !== documentId)) return false;

    const firstId = twin.id === documentId ? undefined : documentId;
    await outbox.settle({
      tenantId: ref.tenantId,
      documentId: twin.id,
      proof: { kind: 'receipt', storedAt, signature, firstId },
    });

    return true;
  }

  async #fetchBody({ documentId: id, sha256, size }: Receipt, start: Buffer): Promise<Body> {
    const { queue, ref } = this.#partners;
    const ask = this.#ask;
    const uploadId = newId('doc');

    async function* chunks(): AsyncGenerator<Buffer> {
      yield start;

      for (let index = 1; index * CHUNK_BYTES < size; index++) {
        const given = await ask('chunk', { id, index });
        if ('withheld' in given) throw new Withheld(given.withheld);

        yield Buffer.from(given.bytes, 'base64');
      }
    }

    const body = await stageBody(queue.store, { tenantId: ref.tenantId, documentId: uploadId }, chunks());
    if (body.sha256 === sha256) return body.chunk ? body : { ...body, uploadId };

    discardUpload(queue.store, uploadId);

    throw new Withheld('other_content');
  }
}
