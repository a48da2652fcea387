import { CERTIFICATE_READ_BYTES, certificateText } from '../../base/as2/certificate-text.js';

export async function readCertificateFile(file: File): Promise<string> {
  return certificateText(new Uint8Array(await file.slice(0, CERTIFICATE_READ_BYTES).arrayBuffer()));
}
