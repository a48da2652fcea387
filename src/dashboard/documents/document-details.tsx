import type { ReactNode } from 'react';
import type { Document } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { CompanyName } from '../companies/company-name.js';
import { formatBytes } from '../formats/numbers.js';
import { Link } from '../navigation/link.js';
import { booking } from '../texts/booking.js';
import { channels } from '../texts/channels.js';
import { common } from '../texts/common.js';
import { documentPage } from '../texts/document-page.js';
import { documents } from '../texts/documents.js';
import { recovered } from '../texts/ledger/recovered.js';
import { proofMeanings, proofs } from '../texts/proofs.js';
import { sending } from '../texts/sending.js';
import { words } from '../texts/words.js';
import { Card } from '../ui/card.js';
import { Fact, Facts } from '../ui/facts.js';
import { ExactTime } from '../ui/time.js';
import { TwoLines } from '../ui/two-lines.js';
import { DocumentLink } from './document-link.js';
import { isAddressed, senderName } from './naming.js';

interface DetailsProps {
  document: Document;
  erasesAt: string | null | undefined;
}

export function DocumentDetails({ document, erasesAt }: DetailsProps): ReactNode {
  const { own } = useRights();
  const { id, companyId, filename, contentType, size, sha256, expiresAt, replyTo, sentBy, legalHold } = document;
  const { channel, peerAddress, proof, firstId } = document;

  const held = <TwoLines second={!own && documentPage.ownersLift}>{documentPage.notWhileHeld}</TwoLines>;

  return (
    <Card title={common.details}>
      <Facts>
        <Fact label={words.company}>
          <CompanyName id={companyId} />
        </Fact>
        <Fact label={channels.channel}>{channels.names[channel]}</Fact>
        <Fact label={isAddressed(document) ? proofs.toAddress : proofs.fromAddress}>{peerAddress}</Fact>
        <Fact label={channel === 'upload' ? documentPage.broughtBy : documentPage.sentBy}>
          {sentBy && <AuthorLink {...sentBy} />}
        </Fact>
        <Fact label={proofs.proof} wide>
          {proof && proofMeanings[proof]}
        </Fact>
        <Fact label={booking.reference}>{document.reference}</Fact>
        <Fact label={documents.file}>{filename}</Fact>
        <Fact label={documents.size}>{formatBytes(size)}</Fact>
        <Fact label={documents.contentType}>{contentType}</Fact>
        <Fact label={documents.triedUntil}>{expiresAt && <ExactTime at={expiresAt} />}</Fact>
        <Fact label={documentPage.erasure}>{legalHold ? held : erasesAt && <ExactTime at={erasesAt} />}</Fact>
        <Fact label={sending.replyingTo}>{replyTo && <DocumentLink id={replyTo} />}</Fact>
        <Fact label={common.identifier} wide>
          <code>{id}</code>
        </Fact>
        <Fact label={recovered.firstId} wide>
          {firstId && <code>{firstId}</code>}
        </Fact>
        <Fact label={documents.fingerprint} wide>
          <code>{sha256}</code>
        </Fact>
      </Facts>
    </Card>
  );
}

/** Leads to all that this user, key or guest link has sent. */
function AuthorLink(author: NonNullable<Document['sentBy']>): ReactNode {
  const { type, id, name } = author;

  return (
    <Link to={`/documents?sentBy=${id}`}>
      {type === 'api_key' && name !== null ? documentPage.apiKey(name) : senderName(author)}
    </Link>
  );
}
