import { constants, type KeyObject, verify } from 'node:crypto';
import { XmlC14NMode } from 'libxml2-wasm';
import type { Element } from '../xml/element.js';
import type { Canonicalisation } from './canonical.js';
import { BROKEN, NotIntact, UNCHECKED } from './seal.js';

export const DSIG = 'http://www.w3.org/2000/09/xmldsig#';

const MORE = 'http://www.w3.org/2001/04/xmldsig-more#';
const ENCRYPTION = 'http://www.w3.org/2001/04/xmlenc#';
const PSS = 'http://www.w3.org/2007/05/xmldsig-more#';
const SHA_2 = ['sha224', 'sha256', 'sha384', 'sha512'];

const DIGESTS = new Map([
  [`${DSIG}sha1`, 'sha1'],
  [`${MORE}sha224`, 'sha224'],
  [`${ENCRYPTION}sha256`, 'sha256'],
  [`${MORE}sha384`, 'sha384'],
  [`${ENCRYPTION}sha512`, 'sha512'],
]);

export type Verifier = (signed: Buffer, key: KeyObject, value: Buffer) => boolean;

const VERIFIERS = new Map<string, Verifier>([
  [`${DSIG}rsa-sha1`, verifier('rsa', 'sha1')],
  [`${DSIG}dsa-sha1`, verifier('dsa', 'sha1')],
  [`${MORE}ecdsa-sha1`, verifier('ec', 'sha1')],
  ...SHA_2.flatMap((hash): [string, Verifier][] => [
    [`${MORE}rsa-${hash}`, verifier('rsa', hash)],
    [`${MORE}ecdsa-${hash}`, verifier('ec', hash)],
    [`${PSS}${hash}-rsa-MGF1`, verifier('rsa', hash, constants.RSA_PKCS1_PSS_PADDING)],
  ]),
]);

const CANONICAL_MODES = new Map<string, Canonicalisation['mode']>([
  ['http://www.w3.org/TR/2001/REC-xml-c14n-20010315', XmlC14NMode.XML_C14N_1_0],
  ['http://www.w3.org/2001/10/xml-exc-c14n', XmlC14NMode.XML_C14N_EXCLUSIVE_1_0],
  ['http://www.w3.org/2006/12/xml-c14n11', XmlC14NMode.XML_C14N_1_1],
]);

// Each of these takes an element with an `Algorithm`, and throws `NotIntact` if that is missing or unknown.

export function digestOf(method: Element): string {
  return known(DIGESTS, algorithmOf(method));
}

export function verifierOf(method: Element): Verifier {
  return known(VERIFIERS, algorithmOf(method));
}

export function canonicalisationOf(method: Element): Canonicalisation {
  const algorithm = algorithmOf(method);
  const prefixes = method.at('InclusiveNamespaces').attribute('PrefixList')?.split(/\s+/);

  return {
    mode: known(CANONICAL_MODES, algorithm.replace(/#(WithComments)?$/, '')),
    withComments: algorithm.endsWith('#WithComments'),
    ...(prefixes && { inclusiveNamespacePrefixes: prefixes }),
  };
}

export function algorithmOf(method: Element): string {
  const algorithm = method.attribute('Algorithm');
  if (algorithm === null) throw new NotIntact(BROKEN);

  return algorithm;
}

function known<Value>(table: Map<string, Value>, algorithm: string): Value {
  const value = table.get(algorithm);
  if (value === undefined) throw new NotIntact(UNCHECKED);

  return value;
}

function verifier(keyType: string, hash: string, padding?: number): Verifier {
  return (signed, key, value) =>
    key.asymmetricKeyType?.startsWith(keyType) === true &&
    verify(hash, signed, { key, padding, dsaEncoding: 'ieee-p1363' }, value);
}
