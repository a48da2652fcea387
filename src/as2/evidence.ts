import { type Bytes, digestOf, join, toBuffer } from './bytes.js';
import type { As2Certificate } from './certificates/certificate.js';
import { As2Error } from './errors.js';
import { answers, verifyMdn } from './judge-mdn.js';
import { digestOfMic, formatMic, sameMic } from './mic.js';
import { parseEntity } from './mime/entity.js';
import { decodeBody } from './mime/transfer-encoding.js';
import { mdnOf } from './read-mdn.js';
import { unpacked } from './read-message.js';
import { isSigned, type Signature, type SignedEntity, splitSigned, verifySigned } from './signed-entity.js';

export interface As2Evidence {
  /** The whole signed entity, which `wholeEntity` puts together. */
  message: Bytes;
  /** The MDN's `entity`. Without it, only the sender's part is checked. */
  mdn?: Buffer;
  /** If given, the MDN must name it. */
  messageId?: string;
  /** As hex. */
  documentSha256: string;
  senderCertificates: readonly As2Certificate[];
  receiverCertificates: readonly As2Certificate[];
  maxUnpackedBytes?: number;
}

export interface EvidenceStep {
  step: 'message_signature' | 'document' | 'mdn_signature' | 'mdn_message_id' | 'mdn_disposition' | 'mdn_mic';
  holds: boolean;
  detail: string;
}

export function wholeEntity(entity: SignedEntity, document: Bytes): Bytes {
  return 'whole' in entity ? entity.whole : join([entity.before, document, entity.after]);
}

/** Needs no network and no private key. Every step is tried, even after one has failed. */
export async function verifyEvidence(evidence: As2Evidence): Promise<{ holds: boolean; steps: EvidenceStep[] }> {
  const steps: EvidenceStep[] = [];

  async function check(
    step: EvidenceStep['step'],
    test: () => Promise<[holds: boolean, detail: string]>,
  ): Promise<void> {
    try {
      const [holds, detail] = await test();
      steps.push({ step, holds, detail });
    } catch (error) {
      if (!(error instanceof As2Error)) throw error;

      steps.push({ step, holds: false, detail: error.message });
    }
  }

  const parts = once(async () => {
    const entity = parseEntity(await toBuffer(evidence.message));
    if (!isSigned(entity)) throw new As2Error('unsigned', 'The message is not signed.');

    return splitSigned(entity);
  });
  const signature = once(async () => verifySigned(await parts(), evidence.senderCertificates));

  await check('message_signature', async () => [true, `The message is ${signedBy(await signature())}.`]);

  await check('document', async () => {
    const document = await decodeBody(await unpacked((await parts()).inner, evidence));
    const sha256 = (await digestOf(document, 'sha256')).toString('hex');

    return [
      sha256 === evidence.documentSha256.toLowerCase(),
      `The message holds a document with the SHA-256 ${sha256}.`,
    ];
  });

  const { mdn: stored, messageId } = evidence;
  if (stored !== undefined) {
    const mdn = once(async () => mdnOf(parseEntity(stored)));

    await check('mdn_signature', async () => [
      true,
      `The MDN is ${signedBy(await verifyMdn(await mdn(), evidence.receiverCertificates))}.`,
    ]);

    if (messageId !== undefined) {
      await check('mdn_message_id', async () => [
        answers(await mdn(), messageId),
        `The MDN answers ${(await mdn()).originalMessageId ?? 'no named message'}.`,
      ]);
    }

    await check('mdn_disposition', async () => {
      const { status, text } = (await mdn()).disposition;

      return [status !== 'error', `The MDN says "${text}".`];
    });

    await check('mdn_mic', async () => {
      const { mic } = await mdn();
      if (mic === undefined) return [false, 'The MDN has no MIC.'];

      const signed = await signature();
      const digest = digestOfMic(mic) ?? signed.digest;
      const ours = formatMic(await digestOf(signed.content, digest), digest);

      return [sameMic(ours, mic), `The MDN has the MIC ${mic}, and the message has ${ours}.`];
    });
  }

  return { holds: steps.every(({ holds }) => holds), steps };
}

function signedBy({ certificate, digest }: Signature): string {
  return `signed with ${digest} by ${certificate.subject} (SHA-256 fingerprint ${certificate.fingerprint})`;
}

function once<Value>(work: () => Promise<Value>): () => Promise<Value> {
  let result: Promise<Value> | undefined;

  return () => (result ??= work());
}
