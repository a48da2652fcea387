import type { ReactNode } from 'react';
import { formatFingerprint } from '../../base/as2/certificate-text.js';
import { EXPIRY_WARNING_DAYS } from '../../base/as2/options.js';
import type { Answer } from '../../client/index.js';
import { DAY_MS } from '../formats/times.js';
import { certificates } from '../texts/as2-identity.js';
import { Badge } from '../ui/badge.js';
import { Copyable } from '../ui/copy.js';
import { Fact, Facts } from '../ui/facts.js';
import { ExactTime, useNow } from '../ui/time.js';

export type Certificate = Answer<'previewAs2Certificate'>;

export function CertificateFacts({ certificate }: { certificate: Certificate }): ReactNode {
  const { subject, issuer, keyBits, notBefore, expiresAt, fingerprint } = certificate;
  const nowMs = useNow();
  const daysLeft = (Date.parse(expiresAt) - nowMs) / DAY_MS;

  return (
    <Facts>
      <Fact label={certificates.subject}>{subject}</Fact>
      <Fact label={certificates.issuer}>{issuer === subject ? certificates.selfSigned : issuer}</Fact>
      <Fact label={certificates.validFrom}>
        {Date.parse(notBefore) > nowMs && (
          <>
            <ExactTime at={notBefore} /> <Badge tone="warning">{certificates.notYetValid}</Badge>
          </>
        )}
      </Fact>
      <Fact label={certificates.expires}>
        <ExactTime at={expiresAt} />{' '}
        {daysLeft <= 0 ? (
          <Badge tone="danger">{certificates.expired}</Badge>
        ) : (
          daysLeft < EXPIRY_WARNING_DAYS && <Badge tone="warning">{certificates.expiresSoon}</Badge>
        )}
      </Fact>
      <Fact label={certificates.key}>{`RSA, ${keyBits} bits`}</Fact>
      <Fact label={certificates.fingerprint} wide>
        <Copyable label={certificates.fingerprint}>{formatFingerprint(fingerprint)}</Copyable>
      </Fact>
    </Facts>
  );
}
