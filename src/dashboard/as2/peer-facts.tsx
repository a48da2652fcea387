import type { ReactNode } from 'react';
import type { Peer } from '../../client/index.js';
import { Link } from '../navigation/link.js';
import { as2, certificates } from '../texts/as2-identity.js';
import { as2Peers, cipherNames, digestNames, refusals } from '../texts/as2-peers.js';
import { textFor } from '../texts/say.js';
import { ButtonLink } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { Copyable } from '../ui/copy.js';
import { TechnicalDetail } from '../ui/disclosure.js';
import { Fact } from '../ui/facts.js';
import { Notice } from '../ui/notice.js';
import { ExactTime } from '../ui/time.js';
import { CertificateFacts } from './certificate-facts.js';
import { as2Path, useAs2State } from './use-identity.js';
import { Weaknesses } from './weaknesses.js';

export function Details({ peer: { as2: settings, companyId } }: { peer: Peer }): ReactNode {
  if (!settings) return null;

  return (
    <>
      <Fact label={as2Peers.id} wide>
        <Copyable label={as2Peers.id}>{settings.id}</Copyable>
      </Fact>
      <Fact label={as2Peers.url} wide>
        <Copyable label={as2Peers.url}>{settings.url}</Copyable>
      </Fact>
      <Fact label={as2Peers.signature}>{settings.sign ? digestNames[settings.digest] : as2Peers.unsigned}</Fact>
      <Fact label={as2Peers.encryption}>{settings.encrypt ? cipherNames[settings.cipher] : as2Peers.unencrypted}</Fact>
      <Fact label={as2Peers.compression}>{as2Peers.compressions[settings.compression]}</Fact>
      <Fact label={as2Peers.mdn}>{as2Peers.mdnModes[settings.mdn]}</Fact>
      <Fact label={as2Peers.username}>{settings.username}</Fact>
      <Fact label={as2Peers.ourSide}>
        <Link to={as2Path(companyId)}>{as2.open}</Link>
      </Fact>
    </>
  );
}

export function Notices({ peer }: { peer: Peer }): ReactNode {
  const isOff = useAs2State(peer.companyId).data?.identity === null;
  const refusal = peer.as2?.lastRefusal;
  const link = <ButtonLink to={as2Path(peer.companyId)}>{as2.settings}</ButtonLink>;

  return (
    <>
      {isOff && (
        <Notice tone="warning" title={as2.isOff} actions={link}>
          {as2.isOffHelp}
        </Notice>
      )}
      {refusal && (
        <Notice tone="warning" title={refusals.title}>
          <p>
            <ExactTime at={refusal.at} />. {textFor(refusals.remedies, refusal.code) ?? refusals.otherRemedy}{' '}
            {refusals.notStored}
          </p>
          <TechnicalDetail>{`${refusal.code}: ${refusal.message}`}</TechnicalDetail>
        </Notice>
      )}
      {peer.as2 && <Weaknesses of={peer.as2} />}
    </>
  );
}

export function Certificates({ peer }: { peer: Peer }): ReactNode {
  const [present, next] = peer.as2?.certificates ?? [];

  return (
    <Card title={as2Peers.certificate}>
      {present ? <CertificateFacts certificate={present} /> : <p className="muted">{as2Peers.noCertificate}</p>}
      {next && (
        <section className="stack ruled" aria-label={certificates.roles.next}>
          <h3>{certificates.roles.next}</h3>
          <CertificateFacts certificate={next} />
        </section>
      )}
    </Card>
  );
}
