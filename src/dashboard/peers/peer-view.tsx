import type { ReactNode } from 'react';
import type { Peer } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { codeOf } from '../api/problems.js';
import { CompanyName } from '../companies/company-name.js';
import { LatestDocuments } from '../documents/latest-documents.js';
import { LedgerCard } from '../ledger/ledger-card.js';
import { usePathParameter } from '../navigation/parameters.js';
import { withScope } from '../navigation/scope.js';
import { PeerTaxId, TaxIdNotices } from '../pairing/claims.js';
import { InviteButton } from '../pairing/invite-dialog.js';
import { OriginNotices, VanishedPeer } from '../pairing/peer-origin.js';
import { SendButton } from '../sending/send-button.js';
import { TestPartnerControls } from '../test-partner/controls.js';
import { channels, mailPeers } from '../texts/channels.js';
import { common } from '../texts/common.js';
import { finding } from '../texts/pairing/finding.js';
import { peers } from '../texts/peers.js';
import { words } from '../texts/words.js';
import { InterruptedDocument } from '../transfers/progress.js';
import { Card } from '../ui/card.js';
import { Fact, Facts } from '../ui/facts.js';
import { Page } from '../ui/page.js';
import { PendingPage } from '../ui/pending-page.js';
import { usable } from '../ui/states.js';
import { PeerBacklog } from './backlog.js';
import { CHANNELS } from './channels/table.js';
import { DeliveryTrouble } from './delivery-trouble.js';
import { PeerMenu, PeerRemedy } from './peer-controls.js';
import { peerName } from './peer-reference.js';
import { PeerState } from './peer-state.js';

export function PeerView(): ReactNode {
  const { change } = useRights();
  const [companyId, peerId] = [usePathParameter('companyId'), usePathParameter('peerId')];
  const answer = useAnswer('getPeer', { params: { id: companyId, peerId } }, { pace: 'brisk' });
  const back = { to: withScope('/peers', companyId), label: words.peers };

  if (answer.data && codeOf(answer.error) === 'not_found') {
    return (
      <Page title={peerName(answer.data)} companyId={companyId} back={back}>
        <VanishedPeer peer={answer.data} listPath={back.to} />
      </Page>
    );
  }

  const peer = usable(answer);
  if (!peer) return <PendingPage title={words.peer} back={back} from={answer} />;

  const actions = change && (
    <>
      {(!peer.test || peer.paused) && <PeerRemedy peer={peer} isPaused={peer.paused} error={peer.lastError} />}
      {peer.channel === 'email' && !peer.awaitsInviter && (
        <InviteButton companyId={companyId} replaces={peer}>
          {finding.invite}
        </InviteButton>
      )}
      <SendButton destination={{ from: companyId, to: peerId }} />
      <PeerMenu peer={peer} listPath={back.to} />
    </>
  );

  return (
    <Page
      title={peerName(peer)}
      companyId={companyId}
      description={peer.taxId !== null && <PeerTaxId peer={peer} />}
      back={back}
      badges={<PeerState peer={peer} />}
      actions={actions}
    >
      <OriginNotices peer={peer} listPath={back.to} />
      {peer.lastError && (
        <DeliveryTrouble tone="warning" about={peer} error={peer.lastError} nextAttemptAt={peer.nextAttemptAt}>
          <PeerBacklog peer={peer} />
          {peer.lastError.code === 'transfer_interrupted' && <InterruptedDocument peer={peer} />}
        </DeliveryTrouble>
      )}
      {peer.test ? <TestPartnerControls peer={peer} /> : <AboutRealPeer peer={peer} />}
      <LatestDocuments companyId={companyId} peerId={peer.id} />
      {peer.test && <LedgerCard peer={peer} />}
    </Page>
  );
}

function AboutRealPeer({ peer }: { peer: Peer }): ReactNode {
  const { Notices, TopCard, BottomCard } = CHANNELS[peer.channel] ?? {};

  return (
    <>
      <TaxIdNotices peer={peer} />
      {Notices && <Notices peer={peer} />}
      {TopCard && <TopCard peer={peer} />}
      <Cards peer={peer} />
      {BottomCard && <BottomCard peer={peer} />}
    </>
  );
}

function Cards({ peer }: { peer: Peer }): ReactNode {
  const { Details, SideCard } = CHANNELS[peer.channel] ?? {};

  return (
    <div className={SideCard && 'halves'}>
      {SideCard && <SideCard peer={peer} />}
      <Card title={common.details}>
        <Facts>
          <Fact label={peers.peerOf}>
            <CompanyName id={peer.companyId} />
          </Fact>
          <Fact label={channels.channel}>{channels.names[peer.channel]}</Fact>
          {Details && <Details peer={peer} />}
          <Fact label={mailPeers.knownEmail} wide>
            {peer.channel !== 'email' && peer.email}
          </Fact>
        </Facts>
      </Card>
    </div>
  );
}
