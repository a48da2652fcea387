import { Clock, FileCheck, FileX, Minus } from 'lucide-react';
import type { ReactNode } from 'react';
import { formatFingerprint } from '../../base/as2/certificate-text.js';
import type { Document, Schemas } from '../../client/index.js';
import { as2Peers, cipherNames, digestNames, exchange as texts } from '../texts/as2-peers.js';
import { Card } from '../ui/card.js';
import { Fact, Facts } from '../ui/facts.js';
import { TimelineItem } from '../ui/timeline.js';
import type { Certificate } from './certificate-facts.js';

export type Exchange = NonNullable<Schemas['DocumentTimeline']['as2']>;

type Mdn = NonNullable<Exchange['mdn']>;

/** A document that was retried over another channel still has its AS2 message, which then says nothing about it. */
export function exchangeOf(document: Document, timeline: Schemas['DocumentTimeline'] | undefined): Exchange | null {
  return document.channel === 'as2' ? (timeline?.as2 ?? null) : null;
}

/** Whether anything signed is left to export. Erasing the content erases the signed message too. */
export function hasAs2Evidence({ status, contentErasedAt }: Document, exchange: Exchange | null): boolean {
  if (!exchange || (status !== 'delivered' && status !== 'received')) return false;

  return Boolean(exchange.mdn?.signer) || (exchange.signature !== null && contentErasedAt === null);
}

/** The MDN, as an entry of the document's timeline. */
export function MdnEntry({ document, exchange: { mdn } }: { document: Document; exchange: Exchange }): ReactNode {
  if (document.direction === 'inbound')
    return mdn ? <OurMdn mdn={mdn} /> : <TimelineItem tone="neutral" icon={Minus} title={texts.notAsked} />;

  if (mdn) return <TheirMdn mdn={mdn} />;

  return (
    document.status === 'queued' && (
      <TimelineItem tone="neutral" icon={Clock} title={texts.noneYet}>
        <small>{texts.noneYetHelp}</small>
      </TimelineItem>
    )
  );
}

function TheirMdn({ mdn }: { mdn: Mdn }): ReactNode {
  const { status, text, disposition, signer } = mdn;
  const tone = status === 'error' ? 'danger' : status === 'warning' ? 'warning' : signer ? 'good' : 'neutral';

  return (
    <TimelineItem tone={tone} icon={status === 'error' ? FileX : FileCheck} title={texts.theirs[status]}>
      {text !== '' && <q>{text}</q>}
      {status !== 'processed' && <code>{disposition}</code>}
      <Signature mdn={mdn} />
    </TimelineItem>
  );
}

function OurMdn({ mdn }: { mdn: Mdn }): ReactNode {
  const { posting = 'sync' } = mdn;
  const isOpen = posting === 'owed' || posting === 'given_up';

  return (
    <TimelineItem
      tone={isOpen ? 'warning' : 'good'}
      icon={posting === 'owed' ? Clock : isOpen ? FileX : FileCheck}
      title={texts.ours[posting]}
    >
      {isOpen && <small>{texts.oursHelp[posting]}</small>}
      <Signature mdn={mdn} />
    </TimelineItem>
  );
}

function Signature({ mdn: { signer, mic, status } }: { mdn: Mdn }): ReactNode {
  return (
    <>
      <small title={signer ? formatFingerprint(signer.fingerprint) : undefined}>
        {signer ? texts.signedBy(signer.subject) : as2Peers.unsigned}
      </small>
      {mic !== null ? <small>{`MIC: ${mic}`}</small> : status !== 'error' && <small>{texts.noMic}</small>}
    </>
  );
}

export function MessageCard({ exchange }: { exchange: Exchange }): ReactNode {
  const { messageId, from, to, mic, signature, encryption, compression, mdn } = exchange;

  return (
    <Card title={texts.title}>
      <Facts>
        <Fact label={texts.from}>{from}</Fact>
        <Fact label={texts.to}>{to}</Fact>
        <Fact label={as2Peers.signature}>{signature ? digestNames[signature.digest] : as2Peers.unsigned}</Fact>
        <Fact label={as2Peers.encryption}>{encryption ? cipherNames[encryption.cipher] : as2Peers.unencrypted}</Fact>
        <Fact label={as2Peers.compression}>{as2Peers.compressions[compression]}</Fact>
        <Fact label={texts.messageId} wide>
          <code>{messageId}</code>
        </Fact>
        <Fact label={texts.mic} wide>
          <code>{mic}</code>
        </Fact>
        <CertificateFact label={texts.signedWith} certificate={signature?.certificate} />
        <CertificateFact label={texts.encryptedFor} certificate={encryption?.certificate} />
        <CertificateFact label={texts.mdnSignedWith} certificate={mdn?.signer} />
      </Facts>
    </Card>
  );
}

function CertificateFact(props: { label: string; certificate: Certificate | null | undefined }): ReactNode {
  const { label, certificate } = props;

  return (
    certificate && (
      <Fact label={label} wide>
        <p>{certificate.subject}</p>
        <code>{formatFingerprint(certificate.fingerprint)}</code>
      </Fact>
    )
  );
}
