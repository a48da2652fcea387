import type { ReactNode } from 'react';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { CompanyName } from '../companies/company-name.js';
import { usePathParameter } from '../navigation/parameters.js';
import { common } from '../texts/common.js';
import { webhooks } from '../texts/webhooks.js';
import { words } from '../texts/words.js';
import { Card } from '../ui/card.js';
import { Fact, Facts } from '../ui/facts.js';
import { Notice } from '../ui/notice.js';
import { Page } from '../ui/page.js';
import { PendingPage } from '../ui/pending-page.js';
import { usable } from '../ui/states.js';
import { RelativeTime, Time } from '../ui/time.js';
import { eventName, WebhookCalls } from './webhook-calls.js';
import { WebhookControls } from './webhook-controls.js';
import { endpointName, explainDisabling, WebhookHealth, type Webhook } from './webhook-health.js';

const BACK = { to: '/webhooks', label: words.webhooks };

export function WebhookView(): ReactNode {
  const { change } = useRights();
  const answer = useAnswer('getWebhook', { params: { id: usePathParameter('id') } }, { pace: 'brisk' });
  const webhook = usable(answer);
  if (!webhook) return <PendingPage title={words.webhook} back={BACK} from={answer} />;

  return (
    <Page
      title={endpointName(webhook.url)}
      companyId={webhook.companyId}
      back={BACK}
      badges={<WebhookHealth webhook={webhook} />}
      actions={change && <WebhookControls webhook={webhook} />}
    >
      <Ailment webhook={webhook} />
      <Card title={common.details}>
        <Facts>
          <Fact label={webhooks.url} wide>
            <code>{webhook.url}</code>
          </Fact>
          <Fact label={webhooks.events}>{webhook.events?.map(eventName).join(', ') ?? webhooks.allEvents}</Fact>
          <Fact label={words.company}>
            <CompanyName id={webhook.companyId} />
          </Fact>
          <Fact label={webhooks.contentTypes}>{webhook.contentTypes?.join(', ')}</Fact>
          <Fact label={webhooks.headers}>{webhook.headerNames.join(', ')}</Fact>
          <Fact label={webhooks.ordered}>{webhook.ordered ? common.yes : common.no}</Fact>
          <Fact label={common.created}>
            <Time at={webhook.createdAt} />
          </Fact>
        </Facts>
      </Card>
      <WebhookCalls webhook={webhook} />
    </Page>
  );
}

function Ailment({ webhook: { disabledReason, failingSince, heldUntil } }: { webhook: Webhook }): ReactNode {
  if (disabledReason !== null) {
    return (
      <Notice tone="warning" title={explainDisabling(disabledReason)}>
        {webhooks.disabledHelp}
      </Notice>
    );
  }

  return (
    failingSince !== null && (
      <Notice tone="danger" title={webhooks.failingTitle}>
        <p>
          {webhooks.failingSince} <RelativeTime at={failingSince} />. {webhooks.failingHelp}{' '}
          {heldUntil !== null && (
            <>
              {webhooks.heldUntil} <RelativeTime at={heldUntil} upcoming />.
            </>
          )}
        </p>
      </Notice>
    )
  );
}
