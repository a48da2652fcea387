import { As2CertificateError, readCertificate, type As2Certificate } from '../../as2/index.js';
import { Problem } from '../../base/problem.js';
import type { Store } from '../../store/store.js';

/** A certificate as it is stored with a peer, and as the API shows it. */
export interface CertificateFacts {
  pem: string;
  /** Its SHA-256, as lower-case hex. */
  fingerprint: string;
  subject: string;
  issuer: string;
  keyBits: number;
  notBefore: string;
  expiresAt: string;
}

export function describeCertificate(certificate: As2Certificate): CertificateFacts {
  const { pem, fingerprint, subject, issuer, keyBits, notBefore, notAfter } = certificate;

  return {
    pem,
    fingerprint,
    subject,
    issuer,
    keyBits,
    notBefore: notBefore.toISOString(),
    expiresAt: notAfter.toISOString(),
  };
}

/** Turns the library's complaint about a file into the API's, whose `reason` is the library's code. */
export function certificateProblem(field: string, error: unknown): unknown {
  if (!(error instanceof As2CertificateError)) return error;

  const facts = { field, rule: 'malformed', reason: error.code };

  return new Problem('invalid_certificate', `${field}: ${error.message}`, { cause: error, facts });
}

/** Envelopes name certificates by fingerprint. Call this before storing one that does. */
export async function keepCertificate({ sql }: Store, tenantId: string, certificate: As2Certificate): Promise<void> {
  await sql`
    insert into used_certificates (tenant_id, fingerprint, certificate_pem)
    values (${tenantId}, ${certificate.fingerprint}, ${certificate.pem}) on conflict do nothing`;
}

export async function keptCertificates(
  { sql }: Store,
  tenantId: string,
  fingerprints: string[],
): Promise<As2Certificate[]> {
  const rows = await sql<{ certificatePem: string }[]>`
    select certificate_pem from used_certificates where tenant_id = ${tenantId} and fingerprint = any(${fingerprints})`;

  return rows.map(({ certificatePem }) => readCertificate(certificatePem));
}
