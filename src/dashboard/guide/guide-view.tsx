import { Check, Handshake, Hourglass, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { LIMITS } from '../../base/limits.js';
import type { Company, Peer } from '../../client/index.js';
import { useAnswer } from '../api/answers.js';
import { CompanyFields, useSaveCompany } from '../companies/company-dialogs.js';
import { Identity } from '../companies/identity.js';
import { useCompany, useFirstCompanies } from '../companies/use-companies.js';
import { DAY_MS } from '../formats/times.js';
import { Link } from '../navigation/link.js';
import { useScope, withScope } from '../navigation/scope.js';
import { countUndismissed, figuresOf, type Overview } from '../overview/use-overview.js';
import { InvitationItem } from '../pairing/invitation-list.js';
import { InviteButton } from '../pairing/invite-dialog.js';
import { JoinButton } from '../pairing/join-dialog.js';
import { FirstRefusedCodes } from '../pairing/refused-codes.js';
import { PeerRemedy } from '../peers/peer-controls.js';
import { AddPeerDialog } from '../peers/peer-dialogs.js';
import { peerName, peerPath } from '../peers/peer-reference.js';
import { PeerState } from '../peers/peer-state.js';
import { PendingPeerItem } from '../peers/pending-peers.js';
import { Sender } from '../sending/sender.js';
import { common } from '../texts/common.js';
import { explainDeliveryError } from '../texts/delivery-errors.js';
import { guide } from '../texts/guide.js';
import { peers as peerTexts } from '../texts/peers.js';
import { Badge } from '../ui/badge.js';
import { ButtonLink } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { DialogButton } from '../ui/dialog-button.js';
import { Form } from '../ui/form.js';
import { Item } from '../ui/item.js';
import { Page } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { FirstDay } from './first-day.js';

const FEW = { limit: 3 };
const WAITING_DAYS = (LIMITS.defaultTtlSeconds * 1000) / DAY_MS;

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
                {company && <LaterSteps company={company} />}
              </div>
            );
          }}
        </Loaded>
      </Page>
    </div>
  );
}

/** `pending` is for a step that the user has begun, and whose outcome is still to come. */
function Progress({ isDone, pending }: { isDone: boolean; pending?: string | false }): ReactNode {
  if (isDone) {
    return (
      <Badge tone="good" icon={Check}>
        {guide.done}
      </Badge>
    );
  }

  return pending && <Badge icon={Hourglass}>{pending}</Badge>;
}

function CompanyStep({ company }: { company: Company | undefined }): ReactNode {
  const save = useSaveCompany(company);

  return (
    <Card title={guide.company} description={guide.companyHelp} actions={<Progress isDone={Boolean(company?.taxId)} />}>
      <Form submitLabel={guide.saveCompany} submit={save} success={common.saved}>
        <CompanyFields company={company} />
      </Form>
    </Card>
  );
}

function LaterSteps({ company }: { company: Company }): ReactNode {
  const companyId = company.id;
  const peers = useAnswer('listPeers', { params: { id: companyId }, query: FEW }, { pace: 'brisk' }).data?.data ?? [];
  const pending = useAnswer('listPendingPeers', { query: { companyId, ...FEW } }).data?.data ?? [];
  const open = { params: { id: companyId }, query: { state: 'open', ...FEW } } as const;
  const invitations = useAnswer('listInvitations', open).data?.data ?? [];
  const { data: state } = useAnswer('getOverview', { query: { companyId } }, { pace: 'brisk' });
  const { sent = 0, delivered = 0 } = state ? figuresOf(state) : {};

  // Practice with a test partner completes no step, and it gets a dropped file only while there is no real peer.
  const realPeers = peers.filter(({ test }) => !test);
  const recipient = realPeers[0] ?? peers[0];
  const realDeliveries = { companyId, status: 'delivered', statusMessages: false, test: false, limit: 1 } as const;
  const hasDelivered = Boolean(useAnswer('listDocuments', { query: realDeliveries }).data?.data.length);

  // Only zcatp2p has to connect. Few peers are listed, but a document that got through shows that one of them works.
  const hasPartner =
    realPeers.some(
      ({ channel, lastSeenAt, awaitsInviter }) => channel !== 'zcatp2p' || (lastSeenAt !== null && !awaitsInviter),
    ) || hasDelivered;

  const progress = (
    <Progress isDone={hasPartner} pending={realPeers.length + invitations.length > 0 && guide.notConnected} />
  );

  const ways = (
    <div className="card-body row">
      <InviteButton variant="primary" companyId={companyId} />
      <JoinButton companyId={companyId} />
      <DialogButton icon={Plus} opens={<AddPeerDialog companyId={companyId} />}>
        {peerTexts.add}
      </DialogButton>
    </div>
  );

  return (
    <>
      <FirstDay companyId={companyId} />
      <Card title={guide.partner} description={guide.partnerHelp} actions={progress} flush>
        {ways}
        {peers.length + pending.length + invitations.length + (state?.refusedInvitations ?? 0) > 0 && (
          <ul className="items">
            <FirstRefusedCodes companyId={companyId} {...FEW} />
            {invitations.map((invitation) => (
              <InvitationItem key={invitation.id} invitation={invitation} />
            ))}
            {pending.map((each) => (
              <PendingPeerItem key={each.id} pending={each} />
            ))}
            {peers.map((peer) => (
              <Partner key={peer.id} peer={peer} />
            ))}
          </ul>
        )}
      </Card>
      <Card
        title={guide.document}
        description={guide.documentHelp(WAITING_DAYS)}
        actions={<Progress isDone={hasDelivered} pending={sent > delivered && guide.notDelivered} />}
      >
        {state && !hasDelivered && <Undelivered companyId={companyId} state={state} />}
        {recipient ? (
          <Sender companyId={companyId} firstPeerId={recipient.id} />
        ) : (
          <p className="muted">{guide.partnerFirst}</p>
        )}
      </Card>
      <Card title={guide.identity} description={guide.identityHelp}>
        <Identity company={company} />
      </Card>
    </>
  );
}

function Partner({ peer }: { peer: Peer }): ReactNode {
  const trouble = peer.lastError && explainDeliveryError(peer.lastError.code, peer);

  const actions = (
    <>
      <PeerState peer={peer} />
      {!peer.connected && <PeerRemedy small peer={peer} isPaused={peer.paused} error={peer.lastError} />}
    </>
  );

  return (
    <Item tone="neutral" icon={Handshake} title={<Link to={peerPath(peer)}>{peerName(peer)}</Link>} actions={actions}>
      <small>{trouble ? `${trouble.cause}. ${trouble.remedy}` : peer.taxId}</small>
    </Item>
  );
}

function Undelivered({ companyId, state }: { companyId: string; state: Overview }): ReactNode {
  const [queued, failed] = [state.documents.queued, countUndismissed(state)];

  return (
    <>
      {queued > 0 && <Link to={withScope('/documents?status=queued', companyId)}>{guide.queued(queued)}</Link>}
      {failed > 0 && (
        <Link to={withScope('/documents?status=failed&dismissed=false', companyId)}>{guide.failed(failed)}</Link>
      )}
    </>
  );
}
