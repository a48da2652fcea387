import { ServerOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { useAnswer } from '../api/answers.js';
import { formatCount } from '../formats/numbers.js';
import { formatDuration, formatExactTime } from '../formats/times.js';
import { common } from '../texts/common.js';
import { deployment, network, sendingSwitch } from '../texts/operator.js';
import { settings } from '../texts/settings.js';
import { words } from '../texts/words.js';
import { Card } from '../ui/card.js';
import { TechnicalDetail } from '../ui/disclosure.js';
import { Figure } from '../ui/figure.js';
import { Notice } from '../ui/notice.js';
import { Page } from '../ui/page.js';
import { PendingPage } from '../ui/pending-page.js';
import { Empty, usable } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { RelativeTime } from '../ui/time.js';
import { TwoLines } from '../ui/two-lines.js';
import { BackupsCard, BackupWarnings } from './backups.js';
import { PauseCost, SendingSwitch } from './sending-switch.js';

export function DeploymentView(): ReactNode {
  const answer = useAnswer('getDeployment', {}, { pace: 'brisk' });
  const state = usable(answer);
  if (!state) return <PendingPage title={words.deployment} from={answer} />;

  const { version, sendingPaused, backlog, workers, jobs, clockHold, backups } = state;
  const sessions = workers.reduce((sum, worker) => sum + worker.sessions, 0);

  const oldest = backlog.oldestQueuedAt && (
    <>
      {deployment.oldest} <RelativeTime at={backlog.oldestQueuedAt} />
    </>
  );

  return (
    <Page
      title={words.deployment}
      description={deployment.description(version)}
      actions={<SendingSwitch isPaused={sendingPaused} />}
    >
      {sendingPaused && (
        <Notice tone="warning" title={sendingSwitch.pausedTitle}>
          {sendingSwitch.pausedHelp}
          <PauseCost />
        </Notice>
      )}
      {jobs.trouble && (
        <Notice tone="warning" title={deployment.jobsFail}>
          {deployment.jobsFailHelp(jobs.backend === 'redis' ? 'Redis' : 'Postgres')}
          <TechnicalDetail>{`${jobs.trouble.cause} — ${jobs.trouble.remedy}`}</TechnicalDetail>
        </Notice>
      )}
      {clockHold && (
        <Notice tone="warning" title={deployment.clockSkipped(formatDuration(clockHold.skippedSeconds * 1000))}>
          {deployment.clockSkippedHelp(formatExactTime(clockHold.until))}
        </Notice>
      )}
      <BackupWarnings backups={backups} />
      <div className="figures">
        <Figure
          label={settings.queued}
          value={formatCount(backlog.documents)}
          note={oldest ?? deployment.nothingWaits}
        />
        <Figure label={deployment.unread} value={formatCount(backlog.unread)} note={deployment.unreadNote} />
        <Figure
          label={deployment.webhookCalls}
          value={formatCount(backlog.webhookCalls)}
          note={deployment.webhookCallsNote}
        />
        <Figure label={deployment.sessions} value={formatCount(sessions)} note={deployment.sessionsNote} />
      </div>
      <BackupsCard backups={backups} />
      <Card title={deployment.workers} description={deployment.workersHelp} flush>
        {workers.length === 0 ? (
          <Empty icon={ServerOff} tone="danger" title={network.noWorkers}>
            {network.noWorkersHelp}
          </Empty>
        ) : (
          <Table
            label={deployment.workers}
            rows={workers}
            columns={[
              {
                label: common.name,
                kind: 'title',
                cell: ({ id, host }) => <TwoLines second={<code>{id}</code>}>{host ?? network.worker}</TwoLines>,
              },
              { label: deployment.started, kind: 'short', cell: ({ startedAt }) => <RelativeTime at={startedAt} /> },
              { label: deployment.sessions, kind: 'number', cell: (worker) => formatCount(worker.sessions) },
              { label: deployment.lanes, kind: 'number', cell: ({ lanes }) => formatCount(lanes) },
            ]}
          />
        )}
      </Card>
    </Page>
  );
}
