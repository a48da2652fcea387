// PKCS#12, RFC 7292. Its MAC is not checked: a wrong password shows in decrypting, and the key must fit the certificate.
import { type BerValue, readBer, TAG } from '../cms/ber.js';
import { OID } from '../cms/oids.js';
import { As2CertificateError } from '../errors.js';
import { AS2_LIMITS } from '../limits.js';
import type { Password } from './password.js';

/** Keys as PKCS#8 and certificates, all as DER. */
export async function readPkcs12(
  file: Buffer,
  password: Password,
): Promise<{ keys: Buffer[]; certificates: Buffer[] }> {
  const pfx = readBer(file);
  if (pfx.at(0).tag !== TAG.integer) throw new As2CertificateError('no_key', 'The file holds no private key.');

  const keys: Buffer[] = [];
  const certificates: Buffer[] = [];

  for (const safe of entriesOf(readBer(pfx.at(1, 1, 0).joinedOctets))) {
    for (const bag of entriesOf(await openSafe(safe, password))) {
      const { oid } = bag.at(0);
      const value = bag.at(1, 0);

      if (oid === OID.certificateBag) certificates.push(value.at(1, 0).joinedOctets);
      else if (oid === OID.keyBag) keys.push(value.encoded);
      else if (oid === OID.encryptedKeyBag) keys.push(await decryptKey(value, password));
    }
  }

  return { keys, certificates };
}

/** Turns an EncryptedPrivateKeyInfo into plain PKCS#8. */
export async function decryptKey(info: BerValue, password: Password): Promise<Buffer> {
  return (await password.decrypt(info.at(0), info.at(1).joinedOctets)).encoded;
}

async function openSafe(safe: BerValue, password: Password): Promise<BerValue> {
  if (safe.at(0).oid !== OID.encryptedData) return readBer(safe.at(1, 0).joinedOctets);

  const encrypted = safe.at(1, 0, 1);

  return password.decrypt(encrypted.at(1), encrypted.at(2).joinedOctets);
}

function entriesOf({ children }: BerValue): readonly BerValue[] {
  // A certificate may come with a key.
  const most = AS2_LIMITS.certificatesInFile * 2;
  if (children.length > most) throw new As2CertificateError('too_large', `The file has more than ${most} entries.`);

  return children;
}
