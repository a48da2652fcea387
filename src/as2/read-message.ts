import { type Cipher, type Digest, digestOfMicalg } from './algorithms.js';
import { digestOf, join } from './bytes.js';
import type { As2Certificate, As2Identity } from './certificates/certificate.js';
import { decompress } from './cms/compressed-data.js';
import { decrypt, readEnvelope } from './cms/enveloped-data.js';
import { As2Error, type As2ErrorCode, decryptionFailed } from './errors.js';
import { type MessageHead, readHead } from './head.js';
import { AS2_LIMITS } from './limits.js';
import { formatMic, type Mic } from './mic.js';
import { cmsBytesOf, cmsKindOf } from './mime/cms-entity.js';
import { type Entity, entityOfHttp, parseEntity } from './mime/entity.js';
import { fileNameOf } from './mime/file-name.js';
import { cleanText, type HttpHeaders } from './mime/headers.js';
import { decodeBody } from './mime/transfer-encoding.js';
import { isReport } from './read-mdn.js';
import { isSigned, type Signature, type SignedEntity, splitSigned, verifySigned } from './signed-entity.js';
import type { Compression } from './write-message.js';

const MAX_EPILOGUE_BYTES = 256;

/** The refusals of an encrypted message that keep their own words. See `openEncrypted`. */
const OPEN_REFUSALS: As2ErrorCode[] = ['weak_algorithm', 'unsigned', 'unknown_signer', 'unpacks_too_large'];

/** Whatever is not allowed here is refused. */
export interface Policy {
  allowUnsigned?: boolean;
  allowUnencrypted?: boolean;
  allowSha1?: boolean;
  allow3Des?: boolean;
  /** Counts the MIME headers inside, and a signature if that is compressed too. */
  maxUnpackedBytes?: number;
}

export interface ReadOptions {
  identities: readonly As2Identity[];
  partnerCertificates: readonly As2Certificate[];
  policy?: Policy;
  /** Decrypts into the body's own memory, which spares a copy of a large message and leaves the body unreadable. */
  overwriteBody?: boolean;
}

export interface ReceivedMessage {
  /** May be a view of the body. */
  content: Buffer;
  contentType: string;
  fileName: string | undefined;
  /** For the MDN, with the digest in the partner's spelling. */
  mic: Mic;
  signature: { certificate: As2Certificate; digest: Digest } | undefined;
  encryption: { certificate: As2Certificate; cipher: Cipher } | undefined;
  /** An unsigned message that is compressed counts as `before-signing`. */
  compression: Compression;
  signedEntity: SignedEntity | undefined;
}

/** A message without its encryption, and with its signature checked. */
interface Opened {
  inner: Entity;
  wasCompressed: boolean;
  signed?: { entity: Entity; signature: Signature };
  encryption?: ReceivedMessage['encryption'];
}

/** The layers can only be encryption, compression, signature and compression, from the outside in, each at most once. */
export async function readMessage(headers: HttpHeaders, body: Buffer, options: ReadOptions): Promise<ReceivedMessage> {
  const { policy = {} } = options;
  const head = readHead(headers);
  const outer = entityOfHttp(headers, body);

  const isEncrypted = cmsKindOf(outer) === 'enveloped-data';
  if (!isEncrypted && !policy.allowUnencrypted) throw new As2Error('unencrypted', 'The message must be encrypted.');

  const opened = await (isEncrypted ? openEncrypted(outer, options) : openSigned(outer, options, false));

  try {
    return await contentOf(head, outer, opened, policy);
  } catch (error) {
    if (error instanceof As2Error) error.isOfProvedSender = opened.signed !== undefined;

    throw error;
  }
}

async function contentOf(head: MessageHead, outer: Entity, opened: Opened, policy: Policy): Promise<ReceivedMessage> {
  const { inner, signed, wasCompressed } = opened;
  if (signed?.signature.digest === 'sha1' && !policy.allowSha1) {
    throw new As2Error('weak_algorithm', 'The message is signed with SHA-1. Sign it with SHA-256.');
  }

  const document = wasCompressed ? inner : await unpacked(inner, policy);
  if (cmsKindOf(document) === 'compressed-data') throw new As2Error('malformed', 'The message is compressed twice.');
  if (isReport(document))
    throw new As2Error('malformed', 'The message is an MDN, which must not be encrypted or compressed.');

  // What was unpacked from inside the signed part is needed for neither the MIC nor the evidence.
  const content = await decodeBody(document, document !== inner);
  const compressedFirst = document !== inner || (wasCompressed && signed === undefined);

  return {
    content,
    contentType: cleanText(
      document.headers.get('content-type') || 'application/octet-stream',
      AS2_LIMITS.contentTypeChars,
    ),
    fileName: fileNameOf(document.headers),
    mic: await micOf(head, opened, inner === outer ? content : undefined),
    signature: signed && { certificate: signed.signature.certificate, digest: signed.signature.digest },
    encryption: opened.encryption,
    compression: compressedFirst ? 'before-signing' : wasCompressed ? 'after-signing' : 'none',
    signedEntity: signed && evidenceOf(signed.entity, content === inner.body ? content : undefined),
  };
}

/** The entity itself, unless it is compressed. */
export async function unpacked(
  entity: Entity,
  { maxUnpackedBytes = AS2_LIMITS.unpackedBytes }: Policy,
): Promise<Entity> {
  if (cmsKindOf(entity) !== 'compressed-data') return entity;

  return parseEntity(await decompress(await cmsBytesOf(entity), maxUnpackedBytes));
}

/**
 * CBC does not protect against changes, so until a signature has held, the decrypted bytes may be an attacker's
 * experiment, and what is wrong with them must stay secret. The few refusals that keep their own words depend neither on
 * the padding nor on a damaged part, and tell a partner which setting to change.
 */
async function openEncrypted(outer: Entity, options: ReadOptions): Promise<Opened> {
  try {
    const cms = await cmsBytesOf(outer, options.overwriteBody);
    const envelope = readEnvelope(cms);
    const { cipher } = envelope;
    if (cipher === 'des-ede3-cbc' && !options.policy?.allow3Des) {
      throw new As2Error('weak_algorithm', 'The message is encrypted with 3DES. Encrypt it with AES.');
    }

    const target = options.overwriteBody || cms !== outer.body ? cms : undefined;
    const { plain, identity, wellPadded } = await decrypt(envelope, options.identities, target);
    const entity = parseEntity(plain);
    if (!entity.headers.has('content-type')) throw new Error('The decrypted bytes are not a MIME entity.');

    const opened = await openSigned(entity, options, true);
    if (!wellPadded) throw new Error('The padding is wrong.');

    return { ...opened, encryption: { certificate: identity.certificate, cipher } };
  } catch (error) {
    throw error instanceof As2Error && OPEN_REFUSALS.includes(error.code) ? error : decryptionFailed(error);
  }
}

async function openSigned(outer: Entity, options: ReadOptions, wasEncrypted: boolean): Promise<Opened> {
  const { policy = {} } = options;
  const entity = await unpacked(outer, policy);
  const wasCompressed = entity !== outer;

  if (!isSigned(entity)) {
    if (!policy.allowUnsigned) throw new As2Error('unsigned', 'The message must be signed.');

    return { inner: entity, wasCompressed };
  }

  const parts = await splitSigned(entity);

  // Otherwise blocks could be added to a recorded message, and its acceptance would show that their padding is right.
  const { epilogue } = parts;
  if (wasEncrypted && (epilogue.length > MAX_EPILOGUE_BYTES || epilogue.toString('latin1').trim() !== '')) {
    throw new As2Error('malformed', 'There is data after the signature.');
  }

  const signature = await verifySigned(parts, options.partnerCertificates);

  return { inner: parts.inner, wasCompressed, signed: { entity, signature } };
}

/**
 * RFC 4130, sections 7.3.1 and 7.4.3: the MIC covers what was signed, by the signature's digest. Without a signature it
 * covers the document with its MIME headers, or alone if it is `bare`, by the digest that was asked for or else SHA-1.
 */
async function micOf({ mdn }: MessageHead, { inner, signed }: Opened, bare: Buffer | undefined): Promise<Mic> {
  const micalgs = [...(mdn?.micalgs ?? []), signed?.entity.type.parameters.get('micalg') ?? ''];
  const digest = signed?.signature.digest ?? micalgs.map(digestOfMicalg).find((known) => known !== undefined) ?? 'sha1';
  const hash = signed?.signature.hash ?? (await digestOf(bare ?? join([inner.head, inner.body]), digest));

  return formatMic(
    hash,
    digest,
    micalgs.find((micalg) => digestOfMicalg(micalg) === digest),
  );
}

/** `verbatim` is the document, if it is a view of the entity's body. */
function evidenceOf({ head, body }: Entity, verbatim: Buffer | undefined): SignedEntity {
  if (verbatim !== undefined) {
    const start = verbatim.byteOffset - body.byteOffset;

    // More than this around the document is padding, which is not worth a copy.
    if (body.length - verbatim.length <= 2 * AS2_LIMITS.signatureBytes) {
      return {
        before: Buffer.concat([head, body.subarray(0, start)]),
        after: Buffer.from(body.subarray(start + verbatim.length)),
      };
    }
  }

  return { whole: join([head, body]) };
}
