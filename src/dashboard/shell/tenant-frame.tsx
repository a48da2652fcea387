import {
  BookOpen,
  Building2,
  CloudUpload,
  Files,
  Handshake,
  LayoutDashboard,
  Mail,
  ReceiptText,
  Settings,
  Webhook,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { UnfiledReminder, UPLOAD_PATH } from '../filing/upload/filing-host.js';
import { formatCount } from '../formats/numbers.js';
import { useAttentionCount, useOverview } from '../overview/use-overview.js';
import { UnsentReminder } from '../sending/unsent-notices.js';
import { books } from '../texts/books/books.js';
import { explainDeliveryError } from '../texts/delivery-errors.js';
import { uploading } from '../texts/filing.js';
import { mail } from '../texts/mailboxes.js';
import { lists } from '../texts/register/lists.js';
import { shell } from '../texts/shell.js';
import { words } from '../texts/words.js';
import { FewCodesBanner } from '../two-step/account-card.js';
import { Badge } from '../ui/badge.js';
import { Notice } from '../ui/notice.js';
import { AccountMenu } from './account-menu.js';
import { LiveUpdatesBanner, UnknownCompanyBanner } from './banners.js';
import { CompanySwitcher } from './company-switcher.js';
import { Frame } from './frame.js';

const SENDING_PAUSED = explainDeliveryError('sending_paused');

export function TenantFrame({ onSignOut }: { onSignOut: () => void }): ReactNode {
  const { change } = useRights();
  const tenant = useAnswer('getOwnTenant', {}, { pace: 'still' });
  const { data: overview } = useOverview('steady');
  const attentionCount = useAttentionCount(overview, 'still');

  const attention = attentionCount > 0 && (
    <Badge tone="warning">
      <span aria-hidden>{attentionCount}</span>
      <span className="unseen">{shell.needAttention(attentionCount)}</span>
    </Badge>
  );

  const mailCount = overview ? overview.mail.waiting + overview.mail.tray + overview.mail.problems : 0;
  const undecided = mailCount > 0 && (
    <Badge tone="info">
      <span aria-hidden>{formatCount(mailCount)}</span>
      <span className="unseen">{mail.needDecision(mailCount)}</span>
    </Badge>
  );

  return (
    <Frame
      switcher={<CompanySwitcher tenantName={tenant.data?.name ?? ''} />}
      account={<AccountMenu onSignOut={onSignOut} />}
      sections={[
        { to: '/', label: words.overview, icon: LayoutDashboard, badge: attention },
        { to: '/invoices', label: lists.title, icon: ReceiptText },
        { to: '/books', label: books.title, icon: BookOpen },
        { to: '/documents', label: words.documents, icon: Files },
        change && { to: UPLOAD_PATH, label: uploading.title, icon: CloudUpload },
        { to: '/mail', label: mail.title, icon: Mail, badge: undecided },
        { to: '/peers', label: words.peers, icon: Handshake },
        { to: '/companies', label: words.companies, icon: Building2 },
        { to: '/webhooks', label: words.webhooks, icon: Webhook },
        { to: '/settings', label: words.settings, icon: Settings },
      ]}
      notices={
        <>
          <LiveUpdatesBanner />
          <UnknownCompanyBanner />
          {overview?.sendingPaused && (
            <Notice tone="warning" title={SENDING_PAUSED.cause}>
              {SENDING_PAUSED.remedy}
            </Notice>
          )}
          <FewCodesBanner />
          <UnsentReminder />
          <UnfiledReminder />
        </>
      }
    />
  );
}
