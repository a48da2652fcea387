import { CloudUpload, Files, Pencil, Trash2, Truck } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRights } from '../access/rights.js';
import { UPLOAD_PATH } from '../filing/upload/filing-host.js';
import { UploadLinks } from '../guests/upload-links.js';
import { As2Card } from '../as2/company-card.js';
import { OutgoingMail } from '../mail/outgoing-mail.js';
import { MailboxesCard } from '../mailboxes/mailboxes-card.js';
import { SendersCard } from '../mailboxes/senders-card.js';
import { usePathParameter } from '../navigation/parameters.js';
import { withScope } from '../navigation/scope.js';
import { PeerActions, PeerList } from '../peers/peer-list.js';
import { PendingPeers } from '../peers/pending-peers.js';
import { common } from '../texts/common.js';
import { companies } from '../texts/companies.js';
import { uploading } from '../texts/filing.js';
import { moving } from '../texts/moving.js';
import { words } from '../texts/words.js';
import { ButtonLink } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { DialogButton } from '../ui/dialog-button.js';
import { Fact, Facts } from '../ui/facts.js';
import { MoreMenu } from '../ui/menu.js';
import { Page } from '../ui/page.js';
import { PendingPage } from '../ui/pending-page.js';
import { usable } from '../ui/states.js';
import { Time } from '../ui/time.js';
import { CompanyDialog, RetireCompanyDialog } from './company-dialogs.js';
import { Identity } from './identity.js';
import { ArrivalNotice, MoveOutDialog } from './moving-dialogs.js';
import { RetiredCompanyView } from './retired-company-view.js';
import { TaxIdNotice } from './tax-id-field.js';
import { useCompany } from './use-companies.js';

const BACK = { to: '/companies', label: words.companies };

export function CompanyView(): ReactNode {
  const { change, manageTenant, own } = useRights();
  const answer = useCompany(usePathParameter('id'));
  const company = usable(answer);
  if (!company) return <PendingPage title={words.company} back={BACK} from={answer} />;
  if (company.retiredAt !== null) return <RetiredCompanyView id={company.id} />;

  const actions = (
    <>
      <ButtonLink icon={Files} to={withScope('/documents', company.id)}>
        {words.documents}
      </ButtonLink>
      {change && (
        <ButtonLink icon={CloudUpload} to={withScope(UPLOAD_PATH, company.id)}>
          {uploading.button}
        </ButtonLink>
      )}
      {change && (
        <DialogButton icon={Pencil} opens={<CompanyDialog company={company} />}>
          {common.edit}
        </DialogButton>
      )}
      <MoreMenu
        entries={[
          own && { label: moving.out, icon: Truck, opens: <MoveOutDialog company={company} /> },
          manageTenant && {
            label: companies.retire,
            icon: Trash2,
            danger: true,
            opens: <RetireCompanyDialog company={company} />,
          },
        ]}
      />
    </>
  );

  return (
    <Page title={company.name} companyId={company.id} back={BACK} actions={actions}>
      <ArrivalNotice companyId={company.id} />
      <TaxIdNotice of={company} />
      <div className="columns">
        <Card title={words.deviceId}>
          <Identity company={company} />
        </Card>
        <Card title={common.details}>
          <Facts>
            <Fact label={words.taxId}>{company.taxId ?? common.none}</Fact>
            <Fact label={common.created}>
              <Time at={company.createdAt} />
            </Fact>
            <Fact label={companies.email} wide>
              {company.email}
            </Fact>
            <Fact label={companies.mailAliases} wide>
              {company.mailAliases.join(', ')}
            </Fact>
            <Fact label={companies.ownPort}>{company.port}</Fact>
            <Fact label={common.identifier} wide>
              <code>{company.id}</code>
            </Fact>
          </Facts>
        </Card>
      </div>
      <PendingPeers companyId={company.id} />
      <Card title={words.peers} actions={<PeerActions companyId={company.id} />} flush>
        <PeerList companyId={company.id} />
      </Card>
      <UploadLinks companyId={company.id} />
      <As2Card company={company} />
      {change && <OutgoingMail companyId={company.id} />}
      <MailboxesCard companyId={company.id} />
      <SendersCard companyId={company.id} />
    </Page>
  );
}
