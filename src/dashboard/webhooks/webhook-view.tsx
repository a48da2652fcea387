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
import { Page } from '../ui/page.js';
import { PendingPage } from '../ui/pending-page.js';
import { usable } from '../ui/states.js';
import { ExactTime, Time } from '../ui/time.js';
import { eventName, WebhookCalls } from './webhook-calls.js';
import { WebhookControls } from './webhook-controls.js';
import { endpointName, WebhookHealth } from './webhook-health.js';
import { WebhookNotice } from './webhook-notice.js';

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
      <WebhookNotice webhook={webhook} />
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
          {webhook.previousSecretsExpireAt.length > 0 && (
            <Fact label={webhooks.earlierSecretsUntil}>
              <span className="lines">
                {webhook.previousSecretsExpireAt.map((at, index) => (
                  <ExactTime key={index} at={at} />
                ))}
              </span>
            </Fact>
          )}
          <Fact label={common.created}>
            <Time at={webhook.createdAt} />
          </Fact>
        </Facts>
      </Card>
      <WebhookCalls webhook={webhook} />
    </Page>
  );
}
