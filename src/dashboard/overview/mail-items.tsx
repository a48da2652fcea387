import { Inbox, MailQuestionMark, MailWarning, Unplug } from 'lucide-react';
import type { ReactNode } from 'react';
import { MAIL_PATHS } from '../mailboxes/mail-facts.js';
import { MailboxError } from '../mailboxes/mailbox-error.js';
import { Link } from '../navigation/link.js';
import { mail, mailboxes } from '../texts/mailboxes.js';
import { Item } from '../ui/item.js';
import type { Overview } from './use-overview.js';

type MailOverview = Overview['mail'];

export function FailingMailbox({ mailbox }: { mailbox: MailOverview['failingMailboxes']['data'][number] }): ReactNode {
  const to = mailbox.companyId === null ? MAIL_PATHS.mailboxes : `/companies/${mailbox.companyId}`;

  return (
    <Item tone="danger" icon={Unplug} title={<Link to={to}>{mailboxes.failing(mailbox.address)}</Link>}>
      <MailboxError error={mailbox.lastError} />
    </Item>
  );
}

export function UndecidedMail({ waiting, tray, problems }: MailOverview): ReactNode {
  const kinds = [
    { tab: 'waiting', count: waiting, tone: 'info', icon: MailQuestionMark },
    { tab: 'tray', count: tray, tone: 'info', icon: Inbox },
    { tab: 'problem', count: problems, tone: 'warning', icon: MailWarning },
  ] as const;

  return kinds
    .filter(({ count }) => count > 0)
    .map(({ tab, count, ...look }) => (
      <Item key={tab} {...look} title={<Link to={MAIL_PATHS[tab]}>{mail.attention[tab](count)}</Link>}>
        {tab !== 'problem' && <small>{mail.help[tab]}</small>}
      </Item>
    ));
}
