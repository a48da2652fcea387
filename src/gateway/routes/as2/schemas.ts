import { Type, type Static } from 'typebox';
import {
  AS2_LIMITS,
  CIPHER_NAMES,
  COMPRESSIONS,
  DIGEST_NAMES,
  sameMic,
  type As2Certificate,
} from '../../../as2/index.js';
import { DEFAULT_AS2_OPTIONS } from '../../../base/as2/options.js';
import { LIMITS } from '../../../base/limits.js';
import { describeCertificate } from '../../../peers/as2/certificates.js';
import { MDN_POSTINGS } from '../../../peers/as2/facts.js';
import { lastRefusalOf } from '../../../peers/as2/refusals.js';
import { as2SettingsOf, MDN_MODES } from '../../../peers/as2/settings.js';
import type { As2Exchange } from '../../../reports/as2/exchange.js';
import type { Peer } from '../../../store/generated/client.js';
import { Fields, Named, Nullable, OneOf, Time } from '../../schemas.js';

const LONGEST_MDN_WAIT_SECONDS = 7 * 24 * 60 * 60;

const Flag = (description: string): Type.TBoolean => Type.Boolean({ description });

export const As2Id = Type.String({ maxLength: AS2_LIMITS.as2IdChars, description: 'Printable ASCII. Case counts.' });

export const CertificateSchema = Named('As2Certificate', {
  pem: Type.String(),
  fingerprint: Type.String({ description: 'Its SHA-256, as lower-case hex.' }),
  subject: Type.String(),
  issuer: Type.String(),
  keyBits: Type.Integer(),
  notBefore: Time,
  expiresAt: Time,
});

const OPTIONS = {
  sign: Flag('Default true.'),
  encrypt: Flag('Default true.'),
  compression: OneOf(COMPRESSIONS, 'Default `none`. Partners expect `before-signing`.'),
  digest: OneOf(DIGEST_NAMES, 'Default `sha256`.'),
  cipher: OneOf(CIPHER_NAMES, 'Default `aes-256-cbc`.'),
  signedAttributes: Flag('Default true. Some IBM Sterling partners take none.'),
  transferEncoding: OneOf(['binary', 'base64'], 'Default `binary`. `base64` is for a partner that changes line ends.'),
  mdn: OneOf(MDN_MODES, 'Default `sync`.'),
  signedMdn: Flag('Default true. With false, an unsigned MDN delivers a document, with the proof `unsigned_mdn`.'),
  mdnWaitSeconds: Type.Integer({
    minimum: 1,
    maximum: LONGEST_MDN_WAIT_SECONDS,
    description: `A message is sent again if its asynchronous MDN takes longer. Default ${DEFAULT_AS2_OPTIONS.mdnWaitSeconds}.`,
  }),
  allowMissingMic: Flag(
    'Default false. With true, an MDN with no MIC delivers a document, with the proof `unsigned_mdn`.',
  ),
  allowUnsigned: Flag('Take unsigned messages, whose sender nothing proves. Default false.'),
  allowUnencrypted: Flag('Take unencrypted messages. Default false.'),
  allowSha1: Flag('Take signatures with SHA-1. Default false.'),
  allow3Des: Flag('Take messages encrypted with 3DES. Default false.'),
  username: Nullable(
    Type.String({
      maxLength: LIMITS.nameLength,
      pattern: '^[^:]+$',
      description: 'For HTTP basic authentication at its URL.',
    }),
  ),
};

export const As2PeerFields = Fields(
  Type.Partial(
    Type.Object({
      id: As2Id,
      url: Type.String({ maxLength: LIMITS.urlLength }),
      certificate: Nullable(
        Type.String({ description: 'PEM, or DER or .p7b in base64. Null puts `nextCertificate` in its place.' }),
      ),
      nextCertificate: Nullable(
        Type.String({
          description:
            'For a rollover. Either may sign. It encrypts once `certificate` has expired, or if the partner cannot decrypt with that.',
        }),
      ),
      password: Nullable(
        Type.String({
          maxLength: LIMITS.nameLength,
          description: 'Never shown again, and cleared when the host changes.',
        }),
      ),
      ...OPTIONS,
    }),
  ).properties,
);

export const As2PeerSchema = Named('As2Peer', {
  id: Type.String(),
  url: Type.String(),
  certificate: Nullable(Type.String({ description: 'PEM.' })),
  nextCertificate: Nullable(Type.String({ description: 'PEM.' })),
  certificates: Type.Array(CertificateSchema, { description: 'Those two, in that order.' }),
  hasPassword: Type.Boolean(),
  lastRefusal: Nullable(
    Type.Object(
      { code: Type.String(), message: Type.String(), at: Time },
      {
        description:
          'Why the latest message in its name was refused, which anybody who knows the URL may have sent. Null again once a message is taken, or these settings change.',
      },
    ),
  ),
  ...OPTIONS,
});

export function showAs2Peer(peer: Peer): Static<typeof As2PeerSchema> | null {
  const settings = as2SettingsOf(peer);
  if (!settings || peer.as2Id === null) return null;

  const [certificate = null, nextCertificate = null] = settings.certificates.map(({ pem }) => pem);

  return {
    ...settings,
    id: peer.as2Id,
    certificate,
    nextCertificate,
    hasPassword: peer.sealedAs2Password !== null,
    lastRefusal: lastRefusalOf(peer),
  };
}

export const As2ExchangeSchema = Named(
  'As2Exchange',
  {
    messageId: Type.String(),
    from: Type.String(),
    to: Type.String(),
    mic: Type.String(),
    signature: Nullable(Type.Object({ digest: OneOf(DIGEST_NAMES), certificate: Nullable(CertificateSchema) })),
    encryption: Nullable(Type.Object({ cipher: OneOf(CIPHER_NAMES), certificate: Nullable(CertificateSchema) })),
    compression: OneOf(COMPRESSIONS),
    mdnMode: OneOf([...MDN_MODES, 'none'], 'What the sender asked for.'),
    mdn: Nullable(
      Type.Object(
        {
          status: OneOf(['processed', 'warning', 'error']),
          disposition: Type.String({ description: 'As the receiver wrote it.' }),
          text: Type.String(),
          mic: Nullable(Type.String()),
          signer: Nullable(CertificateSchema),
          posting: Type.Optional(OneOf(MDN_POSTINGS, 'Of an asynchronous MDN that this gateway owes.')),
        },
        { description: 'The one that proves the delivery, or else the last that was trusted.' },
      ),
    ),
  },
  { description: 'Its AS2 message. Absent on other channels, and before the first attempt.' },
);

export function showAs2Exchange(exchange: As2Exchange): Static<typeof As2ExchangeSchema> {
  const { facts, form, signer, recipient, mdn, mdnSigner } = exchange;
  const { messageId, from, to, mdnMode, mdnPosting } = facts;

  return {
    ...{ messageId, from, to, mdnMode },
    mic: form.mics.find((ours) => sameMic(ours, mdn?.mic ?? '')) ?? form.mics[0] ?? '',
    signature: form.signature && { digest: form.signature.digest, certificate: shown(signer) },
    encryption: form.encryption && { cipher: form.encryption.cipher, certificate: shown(recipient) },
    compression: form.compression,
    mdn: mdn
      ? {
          status: mdn.disposition.status,
          disposition: mdn.disposition.text,
          text: mdn.text,
          mic: mdn.mic ?? null,
          signer: shown(mdnSigner),
          posting: mdnPosting,
        }
      : null,
  };
}

function shown(certificate: As2Certificate | undefined): Static<typeof CertificateSchema> | null {
  return certificate ? describeCertificate(certificate) : null;
}
