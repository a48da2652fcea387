import { Plus, Webhook } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { CompanyName } from '../companies/company-name.js';
import { usePaging } from '../navigation/paging.js';
import { useScope } from '../navigation/scope.js';
import { common } from '../texts/common.js';
import { webhooks } from '../texts/webhooks.js';
import { words } from '../texts/words.js';
import { Card } from '../ui/card.js';
import { DialogButton } from '../ui/dialog-button.js';
import { Page } from '../ui/page.js';
import { PagedTable } from '../ui/paged-table.js';
import { Empty } from '../ui/states.js';
import { Time } from '../ui/time.js';
import { TwoLines } from '../ui/two-lines.js';
import { WebhookDialog } from './webhook-dialog.js';
import { describeOwed, endpointName, WebhookHealth } from './webhook-health.js';

export function WebhooksView(): ReactNode {
  const paging = usePaging();
  const list = useAnswer('listWebhooks', { query: { companyId: useScope(), ...paging.query } }, { keepsLast: true });

  const add = useRights().change && (
    <DialogButton variant="primary" icon={Plus} opens={<WebhookDialog />}>
      {webhooks.add}
    </DialogButton>
  );

  return (
    <Page title={words.webhooks} description={webhooks.description} actions={add}>
      <Card flush>
        <PagedTable
          label={words.webhooks}
          list={list}
          paging={paging}
          linkOf={({ id }) => `/webhooks/${id}`}
          empty={
            <Empty icon={Webhook} title={webhooks.empty}>
              {webhooks.emptyHelp}
            </Empty>
          }
          columns={[
            { label: webhooks.endpoint, kind: 'title', cell: ({ url }) => endpointName(url) },
            {
              label: webhooks.health,
              kind: 'short',
              cell: (webhook) => (
                <TwoLines second={describeOwed(webhook)}>
                  <WebhookHealth webhook={webhook} />
                </TwoLines>
              ),
            },
            {
              label: webhooks.events,
              kind: 'short',
              cell: ({ events }) => (events ? webhooks.eventCount(events.length) : webhooks.allEvents),
            },
            { label: words.company, cell: ({ companyId }) => <CompanyName id={companyId} /> },
            { label: common.created, kind: 'short', cell: ({ createdAt }) => <Time at={createdAt} /> },
          ]}
        />
      </Card>
    </Page>
  );
}
