import type { ReactNode } from 'react';
import { NoCompanies } from '../companies/companies-view.js';
import { CompanyPicker } from '../companies/company-picker.js';
import { useCurrentCompanyId, useFirstCompanies } from '../companies/use-companies.js';
import { DocumentLink } from '../documents/document-link.js';
import { useFilters } from '../navigation/parameters.js';
import { useSwitchCompany } from '../navigation/scope.js';
import { sending } from '../texts/sending.js';
import { words } from '../texts/words.js';
import { Card } from '../ui/card.js';
import { Notice } from '../ui/notice.js';
import { Page } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { Sender } from './sender.js';
import { UnsentNotices } from './unsent-notices.js';

export function SendView(): ReactNode {
  const first = useFirstCompanies();
  const from = useCurrentCompanyId();
  const switchCompany = useSwitchCompany();
  const [{ to, replyTo }] = useFilters();

  const senderField = (
    <CompanyPicker
      label={sending.from}
      hint={from === undefined ? sending.chooseCompany : undefined}
      value={from}
      onPick={switchCompany}
    />
  );

  const form =
    from === undefined ? (
      senderField
    ) : (
      <Sender key={from} companyId={from} firstPeerId={to} replyTo={replyTo} senderField={senderField} />
    );

  return (
    <div className="single-column stack">
      <Page title={sending.title} description={sending.description} back={{ to: '/documents', label: words.documents }}>
        <UnsentNotices exceptFor={from} />
        <Card>
          {replyTo !== undefined && (
            <Notice tone="info">
              <p>
                {sending.replyingTo} <DocumentLink id={replyTo} />
              </p>
            </Notice>
          )}
          <Loaded from={first}>{({ data }) => (data.length === 0 ? <NoCompanies /> : form)}</Loaded>
        </Card>
      </Page>
    </div>
  );
}
