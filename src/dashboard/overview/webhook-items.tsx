import { Eraser, Webhook } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRights } from '../access/rights.js';
import { formatExactTime } from '../formats/times.js';
import { Link } from '../navigation/link.js';
import { overview } from '../texts/overview.js';
import { webhooks } from '../texts/webhooks.js';
import { Item } from '../ui/item.js';
import { RelativeTime } from '../ui/time.js';
import { RecoverButton } from '../webhooks/recover-button.js';
import { describeOwed, endpointName, explainDisabling } from '../webhooks/webhook-health.js';
import { GiveUpButton } from '../webhooks/webhook-notice.js';
import type { Overview } from './use-overview.js';

type OwedWebhook = Overview['failingWebhooks']['data'][number];

export function FailingWebhook({ webhook }: { webhook: OwedWebhook }): ReactNode {
  const { id, url, disabledReason, failingSince } = webhook;
  const owed = describeOwed(webhook);

  return (
    <Item
      tone="danger"
      icon={Webhook}
      companyId={webhook.companyId}
      title={<Link to={`/webhooks/${id}`}>{`${overview.webhookFailing} ${endpointName(url)}`}</Link>}
      actions={useRights().change && <RecoverButton small webhook={webhook} />}
    >
      <small>
        {owed && `${owed}. `}
        {disabledReason === null && failingSince !== null ? (
          <>
            {webhooks.failingSince} <RelativeTime at={failingSince} />
          </>
        ) : (
          explainDisabling(disabledReason ?? '')
        )}
        . {webhooks.failingHelpElsewhere}
      </small>
    </Item>
  );
}

export function WebhookBehind({ webhook }: { webhook: OwedWebhook }): ReactNode {
  const { id, url, missedCalls } = webhook;

  const actions = useRights().change && (
    <>
      <RecoverButton small webhook={webhook} />
      {missedCalls > 0 && <GiveUpButton webhook={webhook} />}
    </>
  );

  return (
    <Item
      tone="warning"
      icon={Webhook}
      companyId={webhook.companyId}
      title={<Link to={`/webhooks/${id}`}>{`${overview.webhookBehind} ${endpointName(url)}`}</Link>}
      actions={actions}
    >
      <small>{`${describeOwed(webhook)}. ${missedCalls > 0 ? webhooks.missedHelp : overview.retriesHelp}`}</small>
    </Item>
  );
}

export function DelayedErasures({ count, until }: Overview['delayedErasures']): ReactNode {
  if (until === null) return null;

  return (
    <Item tone="warning" icon={Eraser} title={<Link to="/webhooks">{overview.erasureDelayed(count)}</Link>}>
      <small>{overview.erasureDelayedHelp(formatExactTime(until))}</small>
    </Item>
  );
}
