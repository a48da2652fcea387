// A peer's AS2 settings, which the column `peers.as2` holds.
import { AS2_LIMITS, isAs2Id, readCertificate, type Cipher, type Compression, type Digest } from '../../as2/index.js';
import { DEFAULT_AS2_OPTIONS } from '../../base/as2/options.js';
import { invalidField } from '../../base/problem.js';
import type { Peer, Prisma } from '../../store/generated/client.js';
import type { Vault } from '../../store/vault.js';
import { certificateProblem, describeCertificate, type CertificateFacts } from './certificates.js';
import { readPartnerUrl } from './urls.js';

export const MDN_MODES = ['sync', 'async'] as const;

export type MdnMode = (typeof MDN_MODES)[number];

export interface As2Options {
  sign: boolean;
  encrypt: boolean;
  compression: Compression;
  digest: Digest;
  cipher: Cipher;
  signedAttributes: boolean;
  transferEncoding: 'binary' | 'base64';
  mdn: MdnMode;
  signedMdn: boolean;
  mdnWaitSeconds: number;
  allowMissingMic: boolean;
  allowUnsigned: boolean;
  allowUnencrypted: boolean;
  allowSha1: boolean;
  allow3Des: boolean;
  username: string | null;
}

export interface As2Settings extends As2Options {
  url: string;
  /** The partner's present certificate and, during a rollover, its next. */
  certificates: CertificateFacts[];
}

/** What a request may set. Whatever it leaves out stays as it is. */
export interface As2Fields extends Partial<As2Options> {
  id?: string;
  url?: string;
  /** PEM, or DER or .p7b in base64. */
  certificate?: string | null;
  nextCertificate?: string | null;
  password?: string | null;
}

type As2Columns = Partial<Pick<Peer, 'as2Id' | 'as2ExpiresAt' | 'sealedAs2Password'>> & { as2: Prisma.InputJsonObject };

export function as2SettingsOf({ as2 }: { as2: unknown }): As2Settings | undefined {
  if (as2 === null) return undefined;

  const { lastRefusal: _noSetting, ...settings } = as2 as As2Settings & { lastRefusal?: unknown };

  return { ...DEFAULT_AS2_OPTIONS, ...settings };
}

/** Checks the fields, and lays them over the peer's present settings or the defaults. */
export function as2Columns(vault: Vault, peerId: string, fields: As2Fields, before?: Peer): As2Columns {
  const { id, url, certificate, nextCertificate, password, ...options } = fields;
  const earlier = before && as2SettingsOf(before);

  const settings: As2Settings = {
    ...DEFAULT_AS2_OPTIONS,
    ...earlier,
    ...options,
    url: readPartnerUrl(required('url', url ?? earlier?.url)).href,
    certificates: certificatesOf(certificate, nextCertificate, earlier?.certificates ?? []),
  };

  if (settings.certificates.length === 0 && (settings.encrypt || settings.signedMdn || !settings.allowUnsigned)) {
    const message = '"as2.certificate" is required, unless nothing is encrypted for the partner or signed by it.';

    throw invalidField({ field: 'as2.certificate', rule: 'required' }, message);
  }

  if (typeof password === 'string') required('username', settings.username);

  // Otherwise whoever may change the URL could have the password sent to a host of their own.
  const keepsPassword =
    password === undefined &&
    settings.username !== null &&
    earlier &&
    new URL(earlier.url).origin === new URL(settings.url).origin;
  const [firstExpiry] = settings.certificates.map(({ expiresAt }) => expiresAt).sort();

  return {
    as2Id: readAs2Id('as2.id', required('id', id ?? before?.as2Id)),
    as2: { ...settings, certificates: settings.certificates.map((each) => ({ ...each })) },
    as2ExpiresAt: firstExpiry === undefined ? null : new Date(firstExpiry),
    ...(!keepsPassword && { sealedAs2Password: typeof password === 'string' ? vault.seal(peerId, password) : null }),
  };
}

export function readAs2Id(field: string, text: string): string {
  if (isAs2Id(text) && !/^".*"$/.test(text.trim())) return text.trim();

  const message = `"${field}" must have 1 to ${AS2_LIMITS.as2IdChars} printable ASCII characters, and no quotes around them.`;

  throw invalidField({ field, rule: 'malformed' }, message);
}

/** Taking the first away, or giving it the second's value, ends a rollover. */
function certificatesOf(
  first: As2Fields['certificate'],
  second: As2Fields['certificate'],
  earlier: CertificateFacts[],
): CertificateFacts[] {
  const present = first === undefined ? earlier[0] : certificateIn('as2.certificate', first);
  const next = second === undefined ? earlier[1] : certificateIn('as2.nextCertificate', second);

  return [present, next?.fingerprint === present?.fingerprint ? undefined : next].filter((each) => each !== undefined);
}

function certificateIn(field: string, file: string | null): CertificateFacts | undefined {
  try {
    return file === null ? undefined : describeCertificate(readCertificate(file));
  } catch (error) {
    throw certificateProblem(field, error);
  }
}

function required(name: string, value: string | null | undefined): string {
  if (typeof value === 'string') return value;

  throw invalidField({ field: `as2.${name}`, rule: 'required' }, `"as2.${name}" is required.`);
}
