import type { Readable } from 'node:stream';
import { slicesOf, type As2Certificate, type Bytes } from '../../as2/index.js';
import { ORIGINAL_PREFIX } from '../seal.js';
import { jsonText, writeSealed, type Contents } from '../write.js';
import { AS2_FILES, type RecordedFacts } from './files.js';

export interface As2Parts {
  facts: RecordedFacts;
  /** The whole signed entity. Undefined if the message was not signed, or has been erased. */
  message: { entity: Bytes; signer: As2Certificate } | undefined;
  mdn: { entity: Buffer; signer: As2Certificate | undefined } | undefined;
}

const { facts, message, mdn, sender, receiver, timeline, exporter } = AS2_FILES;

const README = `This archive shows what was signed when a document travelled over AS2. Check it, unchanged, with: valija verify FILE

${ORIGINAL_PREFIX}*: the document, byte for byte, unless it has been erased.
${message}: the message as its sender signed it, without its encryption. Missing if it was unsigned, or has been erased.
${mdn}: the receiver's answer, if the sender asked for one.
${sender}, ${receiver}: the certificate of each side that signed.
${facts}, ${timeline}: what the exporting company's gateway recorded. Only that company vouches for it.
${exporter}: that company's Valija certificate. Its key seals the archive, in the ZIP's comment.

To check the signatures with OpenSSL instead, unpack the archive and run:

  openssl cms -verify -binary -crlfeol -in ${message} -nointern -certfile ${sender} -noverify -out signed-part
  openssl cms -verify -in ${mdn} -nointern -certfile ${receiver} -noverify
  openssl dgst -sha256 -binary signed-part | openssl base64
  openssl x509 -in ${sender} -noout -fingerprint -sha256
  openssl x509 -in ${receiver} -noout -fingerprint -sha256

The first writes what the sender signed: MIME headers, and then the document, perhaps compressed or in base64.
The second prints the MDN. Its Received-Content-MIC must be what the third prints; use the digest that it names.
Anybody can make a certificate, so compare the two fingerprints with those that the companies gave each other.
`;

export function writeAs2Evidence(contents: Contents, parts: As2Parts): Readable {
  return writeSealed(contents, {
    [AS2_FILES.readme]: README,
    [facts]: jsonText(parts.facts),
    [message]: parts.message && slicesOf(parts.message.entity),
    [sender]: parts.message?.signer.pem,
    [mdn]: parts.mdn && [parts.mdn.entity],
    [receiver]: parts.mdn?.signer?.pem,
  });
}
