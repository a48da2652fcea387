import { Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRights } from '../access/rights.js';
import { useValija } from '../api/connection.js';
import { webhooks } from '../texts/webhooks.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import { Notice } from '../ui/notice.js';
import { RelativeTime } from '../ui/time.js';
import { CurrentWebhook } from './current-webhook.js';
import { endpointName, explainDisabling, stateOf, type Webhook } from './webhook-health.js';

const TONES = { waiting: 'info', behind: 'warning', disabled: 'warning', failing: 'danger' } as const;

/** What is wrong with an endpoint, what it is owed, and what to do. */
export function WebhookNotice({ webhook }: { webhook: Webhook }): ReactNode {
  const { change } = useRights();
  const { disabledReason, failingSince, heldUntil, waitingCalls, missedCalls } = webhook;
  const state = stateOf(webhook);
  if (state === 'healthy') return null;

  const enabledTitle = state === 'failing' ? webhooks.failingTitle : webhooks.owedTitle;

  return (
    <Notice
      tone={TONES[state]}
      title={disabledReason === null ? enabledTitle : explainDisabling(disabledReason)}
      actions={change && missedCalls > 0 && <GiveUpButton webhook={webhook} />}
    >
      {state === 'disabled' && <p>{webhooks.disabledHelp}</p>}
      {state === 'failing' && failingSince !== null && (
        <p>
          {webhooks.failingSince} <RelativeTime at={failingSince} />. {webhooks.failingHelp}{' '}
          {heldUntil !== null && waitingCalls > 0 && (
            <>
              {webhooks.heldUntil} <RelativeTime at={heldUntil} upcoming />.
            </>
          )}
        </p>
      )}
      {waitingCalls > 0 && (
        <p>
          <strong>{webhooks.waitingCalls(waitingCalls)}.</strong> {webhooks.waitingHelp}
        </p>
      )}
      {missedCalls > 0 && (
        <p>
          <strong>{webhooks.missedCalls(missedCalls)}.</strong> {webhooks.missedHelp}
        </p>
      )}
    </Notice>
  );
}

export function GiveUpButton({ webhook: { id, url } }: { webhook: Pick<Webhook, 'id' | 'url'> }): ReactNode {
  const valija = useValija();

  const confirming = (
    <FormDialog
      title={webhooks.giveUpTitle(endpointName(url))}
      description={webhooks.giveUpHelp}
      danger
      submitLabel={webhooks.giveUp}
      submit={() => valija.call('forgetMissedEvents', { params: { id } })}
      success={({ forgotten }) => webhooks.givenUp(forgotten)}
    >
      <CurrentWebhook id={id}>
        {({ missedCalls }) => <Notice tone="warning" title={webhooks.missedCalls(missedCalls)} />}
      </CurrentWebhook>
    </FormDialog>
  );

  return (
    <DialogButton small icon={Trash2} opens={confirming}>
      {webhooks.giveUp}
    </DialogButton>
  );
}
