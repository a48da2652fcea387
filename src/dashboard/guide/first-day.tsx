import { Inbox, Mail, Upload } from 'lucide-react';
import type { ReactNode } from 'react';
import { withScope } from '../navigation/scope.js';
import { AddPeerDialog } from '../peers/peer-dialogs.js';
import { UPLOAD_PATH } from '../filing/upload/filing-host.js';
import { TestPartnerOffer } from '../test-partner/offer.js';
import { firstDay } from '../texts/guide.js';
import { ButtonLink } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { DialogButton } from '../ui/dialog-button.js';
import { Item } from '../ui/item.js';

/** What a firm can do before any of its partners uses Valija. */
export function FirstDay({ companyId }: { companyId: string }): ReactNode {
  const linkTo = (path: string, label: string): ReactNode => (
    <ButtonLink small to={withScope(path, companyId)}>
      {label}
    </ButtonLink>
  );

  const addByMail = (
    <DialogButton small opens={<AddPeerDialog companyId={companyId} firstChannel="email" />}>
      {firstDay.addByMail}
    </DialogButton>
  );

  return (
    <Card title={firstDay.title} description={firstDay.description} flush>
      <ul className="items">
        <Item tone="neutral" icon={Upload} title={firstDay.uploading} actions={linkTo(UPLOAD_PATH, firstDay.upload)}>
          <small>{firstDay.uploadingHelp}</small>
        </Item>
        <Item tone="neutral" icon={Mail} title={firstDay.mailing} actions={addByMail}>
          <small>{firstDay.mailingHelp}</small>
        </Item>
        <Item
          tone="neutral"
          icon={Inbox}
          title={firstDay.receiving}
          actions={linkTo('/mail/mailboxes', firstDay.connect)}
        >
          <small>{firstDay.receivingHelp}</small>
        </Item>
        <TestPartnerOffer companyId={companyId} />
      </ul>
    </Card>
  );
}
