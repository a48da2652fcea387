// The entities of type application/pkcs7-mime, RFC 8551, section 3.2.
import type { Bytes } from '../bytes.js';
import { TAG } from '../cms/ber.js';
import { derOid } from '../cms/der.js';
import { OID } from '../cms/oids.js';
import type { Draft, Entity } from './entity.js';
import { decodeBase64 } from './transfer-encoding.js';

export type CmsKind = 'enveloped-data' | 'compressed-data';

const KINDS: [Buffer, CmsKind | undefined][] = [
  [derOid(OID.envelopedData), 'enveloped-data'],
  [derOid(OID.authEnvelopedData), 'enveloped-data'],
  [derOid(OID.compressedData), 'compressed-data'],
  [derOid(OID.signedData), undefined],
];

/** The type's identifier lies within these, even as base64. */
const START_BYTES = 40;

export function cmsDraft(kind: CmsKind, body: Bytes): Draft {
  const name = kind === 'enveloped-data' ? 'smime.p7m' : 'smime.p7z';

  return {
    headers: {
      'Content-Type': `application/pkcs7-mime; smime-type=${kind}; name="${name}"`,
      'Content-Transfer-Encoding': 'binary',
      'Content-Disposition': `attachment; filename="${name}"`,
    },
    body,
  };
}

export function isCmsType(type: string): boolean {
  return /^application\/(?:x-)?pkcs7-mime$/.test(type);
}

/** The content decides, since `smime-type` is optional. Other CMS, such as a signed invoice, is a document. */
export function cmsKindOf({ type, body }: Entity): CmsKind | undefined {
  if (!isCmsType(type.value)) return undefined;

  const start = isBinary(body)
    ? body.subarray(0, START_BYTES)
    : Buffer.from(body.toString('latin1', 0, START_BYTES), 'base64');
  const known = KINDS.find(([oid]) => start.includes(oid));
  if (known !== undefined) return known[1];

  const stated = type.parameters.get('smime-type')?.toLowerCase();

  return stated === 'enveloped-data' || stated === 'compressed-data' ? stated : undefined;
}

/** The content decides here too, since programs state base64 and send binary, or the reverse. */
export async function cmsBytesOf({ body }: Entity, overwrite = false): Promise<Buffer> {
  return isBinary(body) ? body : decodeBase64(body, overwrite ? body : undefined);
}

function isBinary(body: Buffer): boolean {
  return body[0] === TAG.sequence;
}
