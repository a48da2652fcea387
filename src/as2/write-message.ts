import { type Digest, DIGESTS } from './algorithms.js';
import { bufferIfSmall, type Bytes, digestOf } from './bytes.js';
import { compress } from './cms/compressed-data.js';
import { encrypt, type Encryption } from './cms/enveloped-data.js';
import type { Signing } from './cms/signed-data.js';
import { As2Error } from './errors.js';
import { badHeader, type Parties, writeHead } from './head.js';
import { AS2_LIMITS } from './limits.js';
import { formatMic, type Mic } from './mic.js';
import { cmsDraft, isCmsType } from './mime/cms-entity.js';
import { type Draft, serialize } from './mime/entity.js';
import { dispositionOf } from './mime/file-name.js';
import { isPrintableAscii, parseValue } from './mime/headers.js';
import { encodeBase64 } from './mime/transfer-encoding.js';
import { type SignedEntity, signDraft } from './signed-entity.js';

export const COMPRESSIONS = ['none', 'before-signing', 'after-signing'] as const;

export type Compression = (typeof COMPRESSIONS)[number];

export interface OutgoingMessage extends Parties {
  /** The same for every attempt. `newMessageId` makes one. */
  messageId: string;
  subject?: string;
  /** A source is opened more than once: for the MIC, and whenever the result's body is read. */
  content: Bytes;
  contentType: string;
  fileName?: string;
  sign?: Signing;
  encrypt?: Encryption;
  /** `none` by default. `before-signing` is what partners expect. */
  compression?: Compression;
  /**
   * `binary` by default, which tells a partner to leave line ends alone. `base64` is for a partner that changes them all
   * the same, and so fails the signature or returns another MIC. A bare document, with no MIME around it, is always binary.
   */
  transferEncoding?: 'binary' | 'base64';
  /** Absent for no MDN. With a `url`, the MDN is asynchronous. */
  mdn?: { signed: boolean; url?: string };
}

export interface WrittenMessage {
  headers: Record<string, string>;
  /** A Buffer when it is small. Otherwise it is made while it is read. */
  body: Bytes;
  /**
   * The same for the same document and settings. With compression before signing it also depends on the build of zlib,
   * so keep the MICs of all attempts.
   */
  mic: Mic;
  /** `mic`, and the others that an honest partner may return. A signed message with a signed MDN has no others. */
  acceptedMics: Mic[];
  signedEntity: SignedEntity | undefined;
}

export async function writeMessage(message: OutgoingMessage): Promise<WrittenMessage> {
  const { sign, compression = 'none' } = message;
  const digest = sign?.digest ?? 'sha256';
  const mdnHeaders = mdnHeadersOf(message, digest);

  const isBare = sign === undefined && message.encrypt === undefined && compression === 'none';
  const isBase64 = message.transferEncoding === 'base64' && !isBare;
  const content = await bufferIfSmall(message.content);
  const document = documentDraft(message, content, isBase64);

  const inner = compression === 'before-signing' ? await compressed(document) : document;
  const signed = sign && (await signDraft(inner, sign));
  const packed = compression === 'after-signing' ? await compressed(signed ?? inner) : (signed ?? inner);
  const outer = message.encrypt ? cmsDraft('enveloped-data', encrypt(serialize(packed), message.encrypt)) : packed;

  const body = await bufferIfSmall(outer.body);
  const headers = { ...writeHead(message, body), ...mdnHeaders, ...outer.headers };

  // RFC 4130, section 7.3.1, and RFC 5402, section 4.
  const covered = signed ? serialize(inner) : isBare ? content : serialize(document);
  const mic = formatMic(signed?.hash ?? (await digestOf(covered, digest)), digest);

  // Programs disagree on what the MIC of an unsigned message covers. Only a request for a signed MDN can name a digest.
  const forms = new Set(
    signed || isBare ? [covered] : [covered, content, ...(packed === document ? [] : [serialize(packed)])],
  );
  const digests = new Set<Digest>(message.mdn ? [digest, message.mdn.signed ? digest : 'sha1'] : []);
  const acceptedMics = [mic];
  for (const form of forms) {
    for (const other of digests) {
      if (form !== covered || other !== digest) acceptedMics.push(formatMic(await digestOf(form, other), other));
    }
  }

  const isVerbatim = inner === document && !isBase64;
  const signedEntity =
    signed && (isVerbatim ? { before: signed.before, after: signed.after } : { whole: serialize(signed) });

  return { headers, body, mic, acceptedMics, signedEntity };
}

/** Nothing here may vary between attempts, since the MIC covers it. */
function documentDraft({ contentType, fileName }: OutgoingMessage, content: Bytes, isBase64: boolean): Draft {
  const { contentTypeChars, fileNameChars } = AS2_LIMITS;
  const type = parseValue(contentType).value;
  if (contentType.length > contentTypeChars || !isPrintableAscii(contentType) || !/^[^\s/]+\/[^\s/]+$/.test(type)) {
    const rule = `look like application/xml, and have at most ${contentTypeChars} printable ASCII characters`;
    throw new As2Error('invalid_input', `The content type must ${rule}.`);
  }

  if (fileName !== undefined && fileName.length > fileNameChars) {
    throw new As2Error('invalid_input', `The file name has more than ${fileNameChars} characters.`);
  }

  // A partner would take a document of these types for a layer of the message, and unwrap or rewrite it.
  const looksLikeLayer = isCmsType(type) || /^(?:multipart|message)\/|pkcs7-signature$/.test(type);

  return {
    headers: {
      'Content-Type': looksLikeLayer ? 'application/octet-stream' : contentType.trim(),
      'Content-Transfer-Encoding': isBase64 ? 'base64' : 'binary',
      ...(fileName ? { 'Content-Disposition': dispositionOf(fileName) } : {}),
    },
    body: isBase64 ? encodeBase64(content) : content,
  };
}

async function compressed(draft: Draft): Promise<Draft> {
  return cmsDraft('compressed-data', await compress(serialize(draft)));
}

function mdnHeadersOf({ mdn }: OutgoingMessage, digest: Digest): Record<string, string> {
  if (mdn === undefined) return {};

  // The header must be there and look like an address, which AS2 never uses.
  const headers: Record<string, string> = { 'Disposition-Notification-To': 'as2@valija.invalid' };

  if (mdn.signed) {
    headers['Disposition-Notification-Options'] =
      `signed-receipt-protocol=optional, pkcs7-signature; signed-receipt-micalg=optional, ${DIGESTS[digest].micalg}`;
  }

  if (mdn.url !== undefined) {
    if (mdn.url === '' || mdn.url.length > AS2_LIMITS.urlChars || !isPrintableAscii(mdn.url)) {
      throw badHeader('invalid_input', "The MDN's URL", AS2_LIMITS.urlChars);
    }

    headers['Receipt-Delivery-Option'] = mdn.url;
  }

  return headers;
}
