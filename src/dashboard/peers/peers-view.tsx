import type { ReactNode } from 'react';
import { useRights } from '../access/rights.js';
import { NoCompanies } from '../companies/companies-view.js';
import { CompanyOptions } from '../companies/company-picker.js';
import { Identity } from '../companies/identity.js';
import { useCompany, useCurrentCompanyId, useFirstCompanies, useSpansCompanies } from '../companies/use-companies.js';
import { useScopedNavigate, withScope } from '../navigation/scope.js';
import { FindPartyButton } from '../pairing/find-party.js';
import { Invitations } from '../pairing/invitation-list.js';
import { InviteButton } from '../pairing/invite-dialog.js';
import { JoinButton } from '../pairing/join-dialog.js';
import { RefusedCodes } from '../pairing/refused-codes.js';
import { TestPartnerOffer } from '../test-partner/offer.js';
import { peers } from '../texts/peers.js';
import { words } from '../texts/words.js';
import { Card } from '../ui/card.js';
import { Page } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { PeerActions, PeerList } from './peer-list.js';
import { PendingPeers } from './pending-peers.js';

export function PeersView(): ReactNode {
  const { change } = useRights();
  const companyId = useCurrentCompanyId();
  const company = useCompany(companyId).data;
  const spansCompanies = useSpansCompanies();

  const actions = (company !== undefined || spansCompanies) && (
    <>
      {company && <InviteButton companyId={company.id} />}
      <JoinButton companyId={company?.id} />
      {company && <FindPartyButton companyId={company.id} />}
      <PeerActions companyId={company?.id} />
    </>
  );

  return (
    <Page title={words.peers} description={peers.description} actions={actions}>
      <RefusedCodes companyId={companyId} />
      <PendingPeers companyId={companyId} />
      {companyId === undefined ? (
        <CompanyChoice />
      ) : (
        <Card flush>
          <PeerList key={companyId} companyId={companyId} />
        </Card>
      )}
      {company && <Invitations companyId={company.id} />}
      {change && company?.retiredAt === null && (
        <ul className="card items">
          <TestPartnerOffer companyId={company.id} />
        </ul>
      )}
      {company && (
        <Card title={peers.ownDeviceId} description={company.name}>
          <Identity company={company} />
        </Card>
      )}
      <PendingPeers companyId={companyId} ignored />
    </Page>
  );
}

function CompanyChoice(): ReactNode {
  const go = useScopedNavigate();
  const first = useFirstCompanies();

  return (
    <Card title={peers.chooseCompany} description={peers.chooseCompanyHelp}>
      <Loaded from={first}>
        {({ data }) =>
          data.length === 0 ? <NoCompanies /> : <CompanyOptions onPick={(id) => go(withScope('/peers', id))} />
        }
      </Loaded>
    </Card>
  );
}
