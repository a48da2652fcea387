import type { ReactNode } from 'react';
import type { Schemas } from '../../client/index.js';
import { mailServers, sentMail as texts } from '../texts/mail-servers.js';
import { Card } from '../ui/card.js';
import { Fact, Facts } from '../ui/facts.js';
import { UnseenBounces } from './outgoing-mail.js';

/** The mail in which a document was sent, on that document's page. */
export function SentMail({ mail }: { mail: Schemas['DocumentTimeline']['mail'] }): ReactNode {
  if (!mail) return null;

  const { recipient, fromAddress, replyTo, attached, readingCopies, guestLinkId, serverWords, messageId } = mail;
  const isTaken = serverWords !== null;
  const contents = [
    texts.original,
    readingCopies > 0 && texts.copies(readingCopies),
    guestLinkId !== null && texts.link,
  ];

  return (
    <Card title={texts.title} description={isTaken ? texts.noReceipt : texts.notTaken}>
      {isTaken && !mail.bouncesSeen && <UnseenBounces fromAddress={fromAddress} />}
      <Facts>
        <Fact label={texts.to} wide>
          {recipient}
        </Fact>
        <Fact label={mailServers.from} wide>
          {fromAddress}
        </Fact>
        <Fact label={mailServers.replies} wide>
          {replyTo}
        </Fact>
        <Fact label={texts.contents} wide>
          {attached ? contents.filter(Boolean).join(', ') : texts.onlyLink}
        </Fact>
        <Fact label={mailServers.bounces} wide>
          {mail.bouncesSeen && mailServers.bouncesSeen}
        </Fact>
        <Fact label={texts.words} wide>
          {isTaken && <code>{serverWords}</code>}
        </Fact>
        <Fact label="Message-ID" wide>
          <code>{messageId}</code>
        </Fact>
      </Facts>
    </Card>
  );
}
