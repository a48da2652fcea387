import { Ellipsis, FileX, Pause, Unplug } from 'lucide-react';
import type { ReactNode } from 'react';
import { LIMITS } from '../../base/limits.js';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { ExpiringCertificates } from '../as2/expiring-items.js';
import { CompanyName } from '../companies/company-name.js';
import { useSpansCompanies } from '../companies/use-companies.js';
import { RetryAllButton } from '../documents/retrying.js';
import { DivergedPeers, UnreviewedDocuments } from '../ledger/overview-items.js';
import { Link } from '../navigation/link.js';
import { useScope } from '../navigation/scope.js';
import { FirstRefusedCodes } from '../pairing/refused-codes.js';
import { FirstExpiry } from '../peers/backlog.js';
import { PeerRemedy } from '../peers/peer-controls.js';
import { peerName, peerPath } from '../peers/peer-reference.js';
import { PendingPeerItem } from '../peers/pending-peers.js';
import { FailingProvider } from '../provider/trouble.js';
import { common } from '../texts/common.js';
import { explainDeliveryError } from '../texts/delivery-errors.js';
import { mailboxes } from '../texts/mailboxes.js';
import { overview } from '../texts/overview.js';
import { joining } from '../texts/pairing/joining.js';
import { backlog } from '../texts/peers.js';
import { worklist } from '../texts/register/worklist.js';
import { ButtonLink } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { Item } from '../ui/item.js';
import { formatSums } from '../worklist/figures.js';
import type { LineTotal } from '../worklist/use-worklist.js';
import { linePath } from '../worklist/work-lines.js';
import { FailingMailbox, UndecidedMail } from './mail-items.js';
import { BacklogFull, StorageFull } from './quota-items.js';
import { countHeldByPause, countUndismissed, useAttentionCount, type Overview } from './use-overview.js';
import { DelayedErasures, FailingWebhook, WebhookBehind } from './webhook-items.js';

const SHOWN_OF_A_KIND = 4;

export function Attention({ state, undelivered }: { state: Overview; undelivered: LineTotal | undefined }): ReactNode {
  const { quotasReached, delayedErasures, unreachablePeers, failingWebhooks, webhooksBehind, pendingPeers } = state;
  const [failed, held] = [countUndismissed(state), countHeldByPause(state)];
  const companyId = useScope();

  if (useAttentionCount(state, 'still') === 0) return null;

  return (
    <Card title={overview.attention} flush>
      <ul className="items" aria-label={overview.attention}>
        {quotasReached.storage && <StorageFull />}
        {quotasReached.backlog && <BacklogFull />}
        <FailingProvider />
        {failed > 0 && <FailedDocuments count={failed} undelivered={undelivered} />}
        <DivergedPeers {...state.divergedPeers} />
        {state.unreviewed > 0 && <UnreviewedDocuments count={state.unreviewed} />}
        {held > 0 && <HeldByPause count={held} firstExpiresAt={state.firstExpiresAt} />}
        {unreachablePeers.data.slice(0, SHOWN_OF_A_KIND).map((peer) => (
          <StuckPeer key={peer.id} peer={peer} />
        ))}
        <More count={unreachablePeers.count} title={overview.moreStuck} to="/documents?status=queued" />
        {state.refusedInvitations > 0 && <FirstRefusedCodes companyId={companyId} limit={SHOWN_OF_A_KIND} />}
        <More count={state.refusedInvitations} title={joining.moreRefused} to="/peers" />
        {pendingPeers > 0 && <FirstPendingPeers />}
        <More count={pendingPeers} title={overview.morePending} to="/peers" />
        {state.mail.failingMailboxes.data.slice(0, SHOWN_OF_A_KIND).map((mailbox) => (
          <FailingMailbox key={mailbox.id} mailbox={mailbox} />
        ))}
        <More count={state.mail.failingMailboxes.count} title={mailboxes.moreFailing} to="/mail/mailboxes" />
        <UndecidedMail {...state.mail} />
        {failingWebhooks.data.slice(0, SHOWN_OF_A_KIND).map((webhook) => (
          <FailingWebhook key={webhook.id} webhook={webhook} />
        ))}
        <More count={failingWebhooks.count} title={overview.moreFailing} to="/webhooks" />
        {webhooksBehind.data.slice(0, SHOWN_OF_A_KIND).map((webhook) => (
          <WebhookBehind key={webhook.id} webhook={webhook} />
        ))}
        <More count={webhooksBehind.count} title={overview.moreBehind} to="/webhooks" />
        <ExpiringCertificates {...state.expiringCertificates} />
        <DelayedErasures {...delayedErasures} />
      </ul>
    </Card>
  );
}

function FailedDocuments({ count, undelivered }: { count: number; undelivered: LineTotal | undefined }): ReactNode {
  const companyId = useScope();

  return (
    <Item
      tone="danger"
      icon={FileX}
      title={<Link to="/documents?status=failed&dismissed=false">{overview.failed(count)}</Link>}
      actions={useRights().change && <RetryAllButton small companyId={companyId} />}
    >
      <small>{overview.failedHelp}</small>
      {undelivered && undelivered.count > 0 && (
        <small>
          <Link to={linePath('undelivered')}>
            {worklist.undelivered(undelivered.count, formatSums(undelivered.sums))}
          </Link>
        </small>
      )}
    </Item>
  );
}

function HeldByPause({ count, firstExpiresAt }: { count: number; firstExpiresAt: string | null }): ReactNode {
  return (
    <Item tone="warning" icon={Pause} title={<Link to="/documents?status=queued">{overview.heldByPause(count)}</Link>}>
      <small>
        {overview.heldByPauseHelp} <FirstExpiry at={firstExpiresAt} />
      </small>
    </Item>
  );
}

function StuckPeer({ peer }: { peer: Overview['unreachablePeers']['data'][number] }): ReactNode {
  const spansCompanies = useSpansCompanies();

  return (
    <Item
      tone="warning"
      icon={peer.paused ? Pause : Unplug}
      companyId={peer.companyId}
      title={<Link to={peerPath(peer)}>{`${overview.waitingFor(peer.queuedDocuments)} ${peerName(peer)}`}</Link>}
      actions={useRights().change && <PeerRemedy small peer={peer} isPaused={peer.paused} error={peer.lastError} />}
    >
      <small>
        {explainDeliveryError(peer.lastError.code, peer).cause}
        {spansCompanies && (
          <>
            {' · '}
            <CompanyName id={peer.companyId} />
          </>
        )}
      </small>
      <small>
        {peer.queuedDocuments === LIMITS.countedInLane && backlog.atLeast} <FirstExpiry at={peer.firstExpiresAt} />
      </small>
    </Item>
  );
}

function FirstPendingPeers(): ReactNode {
  const { data: page } = useAnswer('listPendingPeers', { query: { companyId: useScope(), limit: SHOWN_OF_A_KIND } });

  return page?.data.map((pending) => <PendingPeerItem key={pending.id} pending={pending} />);
}

function More({ count, title, to }: { count: number; title: (rest: number) => string; to: string }): ReactNode {
  if (count <= SHOWN_OF_A_KIND) return null;

  const link = (
    <ButtonLink small to={to}>
      {common.viewAll}
    </ButtonLink>
  );

  return <Item tone="neutral" icon={Ellipsis} title={title(count - SHOWN_OF_A_KIND)} actions={link} />;
}
