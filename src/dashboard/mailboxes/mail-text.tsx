import type { ReactNode } from 'react';
import type { Document, Schemas } from '../../client/index.js';
import { useAnswer } from '../api/answers.js';
import { mail as texts } from '../texts/mailboxes.js';
import { Badge } from '../ui/badge.js';
import { ButtonLink } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { Fact, Facts } from '../ui/facts.js';
import { Loaded } from '../ui/states.js';
import { Time } from '../ui/time.js';
import { senderOf } from './mail-facts.js';

/** For a document's page: the mail that brought it, if one did. */
export function DocumentMail({ document: { mailId } }: { document: Document }): ReactNode {
  const answer = useAnswer('getMail', { params: { id: mailId ?? '' } }, { pace: 'still', enabled: mailId !== null });
  if (mailId === null) return null;

  const link = (
    <ButtonLink small to={`/mail/${mailId}`}>
      {texts.open}
    </ButtonLink>
  );

  return (
    <Card title={texts.message} actions={link}>
      <Loaded from={answer}>{(mail) => <MailText mail={mail} />}</Loaded>
    </Card>
  );
}

export function MailText({ mail }: { mail: Schemas['Mail'] }): ReactNode {
  const { fromName, isFromProved, recipients, subject, sentAt, createdAt, text, isRestricted } = mail;

  return (
    <>
      <Facts>
        <Fact label={texts.from} wide>
          {senderOf(mail)} {fromName !== null && <bdi className="muted">({fromName})</bdi>}{' '}
          <Badge tone={isFromProved ? 'good' : 'neutral'}>{isFromProved ? texts.proved : texts.notProved}</Badge>
        </Fact>
        <Fact label={texts.to} wide>
          {recipients.join(', ')}
        </Fact>
        <Fact label={texts.subject} wide>
          {subject && <bdi>{subject}</bdi>}
        </Fact>
        <Fact label={texts.sent}>{sentAt && <Time at={sentAt} />}</Fact>
        <Fact label={texts.takenIn}>
          <Time at={createdAt} />
        </Fact>
      </Facts>
      {text === null && <p className="muted">{isRestricted ? texts.restricted : texts.noText}</p>}
      {text && (
        // oxlint-disable-next-line jsx-a11y/no-noninteractive-tabindex -- a long text scrolls, also by keyboard
        <section className="mail-text" aria-label={texts.message} tabIndex={0} dir="auto">
          {text}
        </section>
      )}
    </>
  );
}
