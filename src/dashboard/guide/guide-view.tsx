import { Check, Handshake } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Company } from '../../client/index.js';
import { useAnswer } from '../api/answers.js';
import { CompanyFields, useSaveCompany } from '../companies/company-dialogs.js';
import { Identity } from '../companies/identity.js';
import { useCompany, useFirstCompanies } from '../companies/use-companies.js';
import { Link } from '../navigation/link.js';
import { useScope } from '../navigation/scope.js';
import { AddPeerButton } from '../peers/peer-list.js';
import { peerName, peerPath } from '../peers/peer-reference.js';
import { PeerState } from '../peers/peer-state.js';
import { PendingPeerItem } from '../peers/pending-peers.js';
import { Sender } from '../sending/sender.js';
import { common } from '../texts/common.js';
import { guide } from '../texts/guide.js';
import { words } from '../texts/words.js';
import { Badge } from '../ui/badge.js';
import { ButtonLink } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { Form } from '../ui/form.js';
import { Item } from '../ui/item.js';
import { Page } from '../ui/page.js';
import { Loaded } from '../ui/states.js';

const FEW = { limit: 3 };

/** The getting-started guide. Progress is derived from the API's data, so it can be resumed in any browser. */
export function GuideView(): ReactNode {
  const first = useFirstCompanies();
  const chosen = useCompany(useScope()).data;

  return (
    <div className="single-column stack">
      <Page title={guide.title} description={guide.description} actions={<ButtonLink to="/">{guide.skip}</ButtonLink>}>
        <Loaded from={first}>
          {({ data }) => {
            const company = chosen ?? data[0];

            return (
              <div key={company?.id} className="stack">
                <CompanyStep company={company} />
                {company && <LaterSteps companyId={company.id} />}
              </div>
            );
          }}
        </Loaded>
      </Page>
    </div>
  );
}

const DONE = (
  <Badge tone="good" icon={Check}>
    {guide.done}
  </Badge>
);

function CompanyStep({ company }: { company: Company | undefined }): ReactNode {
  const save = useSaveCompany(company);

  return (
    <Card title={guide.company} description={guide.companyHelp} actions={company?.taxId && DONE}>
      <Form submitLabel={guide.saveCompany} submit={save} success={common.saved}>
        <CompanyFields company={company} />
      </Form>
      {company && (
        <div className="divided stack-tight">
          <h3>{words.deviceId}</h3>
          <Identity company={company} />
        </div>
      )}
    </Card>
  );
}

function LaterSteps({ companyId }: { companyId: string }): ReactNode {
  const peers = useAnswer('listPeers', { params: { id: companyId }, query: FEW }, { pace: 'brisk' }).data?.data ?? [];
  const pending = useAnswer('listPendingPeers', { query: { companyId, ...FEW } }).data?.data ?? [];
  const sent = useAnswer('listDocuments', { query: { companyId, direction: 'outbound', limit: 1 } }).data?.data ?? [];

  const partnerActions = (
    <>
      {peers.length > 0 && DONE}
      <AddPeerButton companyId={companyId} />
    </>
  );

  return (
    <>
      <Card title={guide.partner} description={guide.partnerHelp} actions={partnerActions} flush>
        {peers.length + pending.length > 0 && (
          <ul className="items">
            {pending.map((each) => (
              <PendingPeerItem key={each.id} pending={each} />
            ))}
            {peers.map((peer) => (
              <Item
                key={peer.id}
                tone="neutral"
                icon={Handshake}
                title={<Link to={peerPath(peer)}>{peerName(peer)}</Link>}
                actions={<PeerState peer={peer} />}
              >
                <small>{peer.taxId}</small>
              </Item>
            ))}
          </ul>
        )}
      </Card>
      <Card title={guide.document} description={guide.documentHelp} actions={sent.length > 0 && DONE}>
        {peers[0] ? (
          <Sender companyId={companyId} firstPeerId={peers[0].id} />
        ) : (
          <p className="muted">{guide.partnerFirst}</p>
        )}
      </Card>
    </>
  );
}
