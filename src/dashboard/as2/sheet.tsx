import { Download, Printer } from 'lucide-react';
import type { ReactNode } from 'react';
import { formatFingerprint } from '../../base/as2/certificate-text.js';
import type { Company } from '../../client/index.js';
import { useValija } from '../api/connection.js';
import { saveFile } from '../api/save-file.js';
import { formatExactTime } from '../formats/times.js';
import { as2, certificates, sheet } from '../texts/as2-identity.js';
import { words } from '../texts/words.js';
import { Badge } from '../ui/badge.js';
import { Button } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { Copyable } from '../ui/copy.js';
import { Disclosure } from '../ui/disclosure.js';
import { Fact, Facts } from '../ui/facts.js';
import { Notice } from '../ui/notice.js';
import { CertificateFacts } from './certificate-facts.js';
import type { Identity, OwnCertificate } from './use-identity.js';

interface SheetProps {
  company: Company;
  identity: Identity;
}

/** What a partner needs. Printing the page prints only this. */
export function Sheet({ company, identity }: SheetProps): ReactNode {
  const save = (): void =>
    saveFile(`AS2 ${company.name}.txt`, new Blob([sheetText({ company, identity })], { type: 'text/plain' }));

  const actions = (
    <>
      <Button icon={Download} onClick={save}>
        {sheet.download}
      </Button>
      <Button icon={Printer} onClick={() => print()}>
        {sheet.print}
      </Button>
    </>
  );

  return (
    <div className="printed">
      <Card title={sheet.title} description={sheet.help} actions={actions}>
        <Facts>
          <Fact label={words.company}>{company.name}</Fact>
          <Fact label={words.taxId}>{company.taxId}</Fact>
          <AddressFacts identity={identity} />
          <Fact label={sheet.messages} wide>
            {sheet.messagesAre}
          </Fact>
          <Fact label={sheet.mdn} wide>
            {sheet.mdnIs}
          </Fact>
        </Facts>
        {identity.certificates.map((certificate) => (
          <SheetCertificate
            key={certificate.id}
            companyId={company.id}
            title={roleOf(certificate, identity)}
            certificate={certificate}
          />
        ))}
      </Card>
    </div>
  );
}

export function AddressFacts({ identity }: { identity: Identity }): ReactNode {
  return (
    <>
      <Fact label={as2.id} wide>
        <Copyable label={as2.id}>{identity.id}</Copyable>
      </Fact>
      <Fact label={as2.url} wide>
        <Copyable label={as2.url}>{identity.url}</Copyable>
      </Fact>
    </>
  );
}

export function LocalUrlNotice({ identity }: { identity: Identity }): ReactNode {
  return (
    identity.urlIsLocal && (
      <Notice tone="warning" title={as2.localUrl}>
        {as2.localUrlHelp}
      </Notice>
    )
  );
}

function SheetCertificate(props: { companyId: string; title: string; certificate: OwnCertificate }): ReactNode {
  const { companyId, title, certificate } = props;
  const valija = useValija();
  const params = { id: companyId, certificateId: certificate.id };

  return (
    <section className="stack ruled" aria-label={title}>
      <div className="row">
        <h3>{title}</h3>
        <Badge tone={certificate.signs ? 'good' : 'neutral'}>{purposeOf(certificate)}</Badge>
      </div>
      <CertificateFacts certificate={certificate} />
      <div className="row">
        {(['pem', 'der'] as const).map((format) => (
          <a
            key={format}
            className="button"
            href={valija.urlOf('getAs2CertificateFile', { params, query: { format } })}
            download
          >
            <Download />
            {sheet.downloadAs(format.toUpperCase())}
          </a>
        ))}
      </div>
      <Disclosure label={sheet.asText}>
        <div className="keeps-lines">
          <Copyable label={title}>{certificate.pem}</Copyable>
        </div>
      </Disclosure>
      <pre className="only-printed">{certificate.pem}</pre>
    </section>
  );
}

function roleOf(certificate: OwnCertificate, { certificates: all }: Identity): string {
  if (all.length === 1) return certificates.roles.only;
  if (certificate.signs) return certificates.roles.present;

  return certificate === all[0] ? certificates.roles.former : certificates.roles.next;
}

function purposeOf({ signs }: OwnCertificate): string {
  return signs ? certificates.signs : certificates.decrypts;
}

function sheetText({ company, identity }: SheetProps): string {
  const certificateLines = identity.certificates.flatMap((certificate) => [
    '',
    `${roleOf(certificate, identity)}: ${purposeOf(certificate)}`,
    `${certificates.subject}: ${certificate.subject}`,
    `${certificates.expires}: ${formatExactTime(certificate.expiresAt)}`,
    `${certificates.fingerprint}: ${formatFingerprint(certificate.fingerprint)}`,
    certificate.pem,
  ]);

  return [
    `${words.company}: ${company.name}`,
    ...(company.taxId === null ? [] : [`${words.taxId}: ${company.taxId}`]),
    `${as2.id}: ${identity.id}`,
    `${as2.url}: ${identity.url}`,
    `${sheet.messages}: ${sheet.messagesAre}`,
    `${sheet.mdn}: ${sheet.mdnIs}`,
    ...certificateLines,
  ].join('\n');
}
