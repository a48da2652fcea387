import { Check, Eye, RotateCw, Webhook as WebhookIcon, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { proxyFailureIn } from '../../base/proxy-failures.js';
import type { Item } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { DocumentName } from '../documents/document-link.js';
import { formatDuration } from '../formats/times.js';
import { usePaging } from '../navigation/paging.js';
import { common } from '../texts/common.js';
import { proxyErrors } from '../texts/proxy.js';
import { textFor } from '../texts/say.js';
import { eventNames, webhooks } from '../texts/webhooks.js';
import { Badge, type Appearance } from '../ui/badge.js';
import { Button, ButtonLink } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { CodeBlock } from '../ui/code-block.js';
import { DialogButton } from '../ui/dialog-button.js';
import { Dialog, DialogButtons } from '../ui/dialog.js';
import { Fact, Facts } from '../ui/facts.js';
import { Notice } from '../ui/notice.js';
import { PagedTable } from '../ui/paged-table.js';
import { Empty, Loaded } from '../ui/states.js';
import { ExactTime, Time } from '../ui/time.js';
import { TwoLines } from '../ui/two-lines.js';
import type { Webhook } from './webhook-health.js';

type Call = Item<'listWebhookAttempts'>;

const APPEARANCES: Record<keyof typeof webhooks.outcomes, Appearance> = {
  succeeded: { tone: 'good', icon: Check },
  retrying: { tone: 'warning', icon: RotateCw },
  failed: { tone: 'danger', icon: X },
};

export function eventName(type: string | null): string {
  return textFor(eventNames, type ?? '') ?? type ?? webhooks.event;
}

export function answerName(statusCode: number | null): string {
  return statusCode === null ? webhooks.noAnswer : `HTTP ${statusCode}`;
}

export function WebhookCalls({ webhook }: { webhook: Webhook }): ReactNode {
  const canReplay = useRights().change && webhook.enabled;
  const paging = usePaging();
  const input = { params: { id: webhook.id }, query: paging.query };
  const list = useAnswer('listWebhookAttempts', input, { pace: 'brisk', keepsLast: true });

  const actions = (call: Call): ReactNode => (
    <div className="row">
      {canReplay && <ReplayButton webhookId={webhook.id} eventId={call.eventId} />}
      <DialogButton small variant="quiet" icon={Eye} opens={<CallDialog call={call} />}>
        {common.view}
      </DialogButton>
    </div>
  );

  return (
    <Card title={webhooks.attempts} flush>
      <PagedTable
        label={webhooks.attempts}
        list={list}
        paging={paging}
        empty={
          <Empty icon={WebhookIcon} title={webhooks.noAttempts}>
            {webhooks.noAttemptsHelp}
          </Empty>
        }
        columns={[
          {
            label: webhooks.event,
            kind: 'title',
            cell: ({ eventType, documentId }) => (
              <TwoLines second={documentId && <DocumentName id={documentId} />}>{eventName(eventType)}</TwoLines>
            ),
          },
          { label: webhooks.result, kind: 'short', cell: ({ outcome }) => <Outcome outcome={outcome} /> },
          { label: webhooks.answer, kind: 'short', cell: ({ statusCode }) => answerName(statusCode) },
          { label: webhooks.duration, kind: 'short', cell: ({ durationMs }) => formatDuration(durationMs) },
          { label: common.when, kind: 'short', cell: ({ at }) => <Time at={at} /> },
          { label: common.actions, kind: 'actions', cell: actions },
        ]}
      />
    </Card>
  );
}

function Outcome({ outcome }: { outcome: string }): ReactNode {
  return <Badge {...textFor(APPEARANCES, outcome)}>{textFor(webhooks.outcomes, outcome) ?? outcome}</Badge>;
}

function ReplayButton({ webhookId, eventId }: { webhookId: string; eventId: string }): ReactNode {
  const valija = useValija();
  const replay = useChange(() => valija.call('replayWebhookEvent', { params: { id: webhookId }, body: { eventId } }), {
    success: webhooks.replayed,
  });

  return (
    <Button small variant="quiet" icon={RotateCw} busy={replay.busy} onClick={() => replay.run()}>
      {webhooks.replay}
    </Button>
  );
}

function CallDialog({ call }: { call: Call }): ReactNode {
  const event = useAnswer('getEvent', { params: { id: call.eventId } }, { pace: 'still' });
  const answer = call.error ?? call.response;
  const absence = useRights().change ? webhooks.emptyAnswer : webhooks.hiddenAnswer;
  const proxyFailure = proxyFailureIn(call.error ?? '');

  return (
    <Dialog title={eventName(call.eventType)} wide>
      {proxyFailure && (
        <Notice tone="danger" title={proxyErrors[proxyFailure].cause}>
          {proxyErrors[proxyFailure].remedy}
        </Notice>
      )}
      <Facts>
        <Fact label={webhooks.result}>
          <Outcome outcome={call.outcome} />
        </Fact>
        <Fact label={common.when}>
          <ExactTime at={call.at} />
        </Fact>
        <Fact label={webhooks.nextAttempt}>{call.nextAttemptAt && <ExactTime at={call.nextAttemptAt} />}</Fact>
        <Fact label={`${webhooks.answer} · ${answerName(call.statusCode)}`} wide>
          {answer ? <CodeBlock label={webhooks.answer}>{answer}</CodeBlock> : absence}
        </Fact>
        <Fact label={webhooks.payload} wide>
          <Loaded from={event}>
            {(loaded) => <CodeBlock label={webhooks.payload}>{JSON.stringify(loaded, null, 2)}</CodeBlock>}
          </Loaded>
        </Fact>
      </Facts>
      <DialogButtons>
        {call.documentId && <ButtonLink to={`/documents/${call.documentId}`}>{webhooks.viewDocument}</ButtonLink>}
      </DialogButtons>
    </Dialog>
  );
}
