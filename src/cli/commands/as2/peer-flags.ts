import { formatFingerprint } from '../../../base/as2/certificate-text.js';
import { DEFAULT_AS2_OPTIONS } from '../../../base/as2/options.js';
import type { Input, Peer } from '../../../client/index.js';
import type { Invocation } from '../../invocation.js';
import { readCertificateFile, readPasswordFile } from './files.js';

type As2Fields = NonNullable<NonNullable<Input<'changePeer'>['body']>['as2']>;

/** What the `--as2-…` flags say of a peer. Undefined if none is given. */
export async function as2FieldsOf(invocation: Invocation): Promise<As2Fields | undefined> {
  const certificateOf = async (flag: string): Promise<string | null | undefined> => {
    const path = invocation.text(flag);

    return path === undefined ? undefined : path === 'none' ? null : readCertificateFile(path);
  };

  const fields = {
    id: invocation.text('as2-id'),
    url: invocation.text('as2-url'),
    certificate: await certificateOf('as2-certificate'),
    nextCertificate: await certificateOf('as2-next-certificate'),
    password: await readPasswordFile(invocation.text('as2-password-file')),
    ...Object.fromEntries(invocation.texts('as2-option').map((text) => optionOf(invocation, text))),
  };

  return Object.values<unknown>(fields).some((value) => value !== undefined) ? fields : undefined;
}

/** What was read from the partner's certificates, and each protection that is switched off. */
export function as2PeerLines({ as2 }: Peer): string[] {
  if (!as2) return [];

  const certificates = as2.certificates.map(
    ({ subject, expiresAt, fingerprint }) =>
      `Certificate of ${subject}, until ${expiresAt}. Check its SHA-256 with the partner: ${formatFingerprint(fingerprint)}`,
  );

  const warnings = [
    as2.allowUnsigned && 'Unsigned messages are taken, so whoever knows your URL can send as this partner.',
    as2.allowUnencrypted && 'Unencrypted messages are taken.',
    !as2.sign && 'Your messages are not signed.',
    !as2.encrypt && 'Your messages are not encrypted.',
    (!as2.signedMdn || as2.allowMissingMic) && 'An MDN that proves nothing to others counts as delivery.',
    (as2.allowSha1 || as2.digest === 'sha1') && 'SHA-1 is in use, whose signatures can be forged.',
    (as2.allow3Des || as2.cipher === 'des-ede3-cbc') && '3DES is in use, which is obsolete.',
  ].filter((line) => line !== false);

  return [...certificates, ...warnings.map((line) => `Warning: ${line}`)];
}

/** Reads `NAME=VALUE` as the type of that option's default. The gateway checks the value. */
function optionOf(invocation: Invocation, text: string): [string, unknown] {
  const [, name = '', value = ''] = /^(\w+)=(.*)$/.exec(text) ?? [];
  if (!Object.hasOwn(DEFAULT_AS2_OPTIONS, name))
    throw invocation.mistake(`--as2-option takes NAME=VALUE, for: ${Object.keys(DEFAULT_AS2_OPTIONS).join(', ')}.`);

  const kind = typeof DEFAULT_AS2_OPTIONS[name as keyof typeof DEFAULT_AS2_OPTIONS];
  if (kind === 'boolean' && ['true', 'false'].includes(value)) return [name, value === 'true'];
  if (kind === 'number' && /^\d+$/.test(value)) return [name, Number(value)];

  return [name, value || null];
}
