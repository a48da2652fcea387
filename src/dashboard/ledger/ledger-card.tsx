import { BellOff, RefreshCw, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Peer } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { formatCount } from '../formats/numbers.js';
import { formatExactTime } from '../formats/times.js';
import { peerParams } from '../peers/peer-reference.js';
import { common } from '../texts/common.js';
import { documentPage } from '../texts/document-page.js';
import { comparing } from '../texts/ledger/comparing.js';
import { Button } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { Fact, Facts } from '../ui/facts.js';
import { Notice } from '../ui/notice.js';
import { Loaded } from '../ui/states.js';
import { ExactTime } from '../ui/time.js';
import { Alarms } from './alarms.js';
import { ApprovalNotice } from './approval.js';
import { Differences } from './differences.js';
import type { LedgerProps } from './ledger-props.js';

/** Whether a Valija peer has exactly what was exchanged with it. */
export function LedgerCard({ peer }: { peer: Peer }): ReactNode {
  const valija = useValija();
  const params = peerParams(peer);
  const compare = useChange(() => valija.call('compareLedger', { params }));

  const answer = useAnswer(
    'getLedger',
    { params },
    {
      isMoving: ({ state, requestedAt }) =>
        peer.connected &&
        state !== 'unsupported' &&
        (requestedAt !== null || state === 'healing' || state === 'not_compared'),
    },
  );

  const compareButton = useRights().change && answer.data && answer.data.state !== 'unsupported' && (
    <Button small icon={RefreshCw} busy={compare.busy} onClick={() => compare.run()}>
      {comparing.compare}
    </Button>
  );

  return (
    <Card title={comparing.title} description={comparing.description} actions={compareButton}>
      <Loaded from={answer}>
        {(ledger) => (
          <>
            <Standing peer={peer} ledger={ledger} />
            {ledger.requestedAt !== null && ledger.state !== 'unsupported' && (
              <Notice tone="neutral" role="status">
                {peer.connected ? comparing.requested : comparing.requestedOffline}
              </Notice>
            )}
            <Differences peer={peer} ledger={ledger} />
            <ApprovalNotice peer={peer} ledger={ledger} />
            {ledger.state !== 'unsupported' && <Counts ledger={ledger} />}
          </>
        )}
      </Loaded>
    </Card>
  );
}

function Standing({ peer, ledger }: LedgerProps): ReactNode {
  const { state, comparedAt, healing, differing } = ledger;

  switch (state) {
    case 'stopped':
      return <Alarms peer={peer} ledger={ledger} />;

    case 'agrees':
      return (
        <Notice tone="good" title={comparing.agrees(formatExactTime(comparedAt ?? ''))}>
          {comparing.agreesHelp}
        </Notice>
      );

    case 'healing':
      return (
        <>
          <Notice tone="info" title={comparing.healing(healing)}>
            {comparing.healingHelp}
          </Notice>
          {differing > 0 && <DifferingNotice peer={peer} ledger={ledger} />}
        </>
      );

    case 'differs':
      return <DifferingNotice peer={peer} ledger={ledger} />;

    case 'not_compared':
      return (
        <Notice tone="neutral" title={comparing.notCompared}>
          {comparing.notComparedHelp}
        </Notice>
      );

    case 'unsupported':
      return (
        <Notice tone="neutral" title={comparing.unsupported}>
          {comparing.unsupportedHelp}
        </Notice>
      );
  }
}

function DifferingNotice({ peer, ledger: { differing, needsAttention } }: LedgerProps): ReactNode {
  const valija = useValija();
  const params = peerParams(peer);
  const toggle = useChange(() =>
    valija.call(needsAttention ? 'dismissDifferences' : 'undismissDifferences', { params }),
  );

  const toggling = useRights().change && (
    <Button small icon={needsAttention ? BellOff : Undo2} busy={toggle.busy} onClick={() => toggle.run()}>
      {needsAttention ? common.dismiss : documentPage.undismiss}
    </Button>
  );

  return (
    <Notice tone={needsAttention ? 'warning' : 'neutral'} title={comparing.differs(differing)} actions={toggling}>
      {needsAttention ? comparing.differsHelp : comparing.dismissedHelp}
    </Notice>
  );
}

function Counts({ ledger: { state, sent, received, comparedAt } }: Pick<LedgerProps, 'ledger'>): ReactNode {
  return (
    <div className="stack-tight">
      <Facts>
        <Fact label={comparing.sent}>{formatCount(sent)}</Fact>
        <Fact label={comparing.received}>{formatCount(received)}</Fact>
        <Fact label={comparing.comparedAt}>{state !== 'agrees' && comparedAt && <ExactTime at={comparedAt} />}</Fact>
      </Facts>
      <small className="muted">{comparing.countsHelp}</small>
    </div>
  );
}
