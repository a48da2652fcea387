/** More than the API takes, so that a larger file is refused as too large without being read whole. */
export const CERTIFICATE_READ_BYTES = 300 * 1024;

const ASN1_SEQUENCE = 0x30;
const ASN1_LONG_LENGTH = 0x80;

/** A certificate or key file as the API takes it: PEM as it is, and DER, .p7b or PKCS#12 in base64. */
export function certificateText(file: Uint8Array): string {
  const bytes = file.subarray(0, CERTIFICATE_READ_BYTES);
  const text = Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');
  const isBinary = bytes[0] === ASN1_SEQUENCE && (bytes[1] ?? 0) >= ASN1_LONG_LENGTH;

  // PEM is ASCII. This drops what an editor may have added, such as a byte order mark.
  return isBinary ? btoa(text) : text.replace(/[^\n -~]/g, '');
}

/** A fingerprint as other programs show it, such as `AB:12:…`. */
export function formatFingerprint(hex: string): string {
  return hex.toUpperCase().replace(/..(?!$)/g, '$&:');
}
