import { Ban, FlaskConical, KeyRound, Pencil, Play, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { LIMITS } from '../../base/limits.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { formatExactTime } from '../formats/times.js';
import { useScopedNavigate } from '../navigation/scope.js';
import { common } from '../texts/common.js';
import { webhooks } from '../texts/webhooks.js';
import { Button } from '../ui/button.js';
import { useDialogs } from '../ui/dialog-host.js';
import { FormDialog } from '../ui/dialog.js';
import { MoreMenu } from '../ui/menu.js';
import { Notice } from '../ui/notice.js';
import { CurrentWebhook } from './current-webhook.js';
import { RecoverButton } from './recover-button.js';
import { SigningSecretDialog, WebhookDialog } from './webhook-dialog.js';
import { describeOwed, endpointName, type Webhook } from './webhook-health.js';

export function WebhookControls({ webhook }: { webhook: Webhook }): ReactNode {
  const valija = useValija();
  const dialogs = useDialogs();
  const go = useScopedNavigate();
  const params = { id: webhook.id };
  const name = endpointName(webhook.url);

  const setEnabled = (enabled: boolean): Promise<Webhook> =>
    valija.call('changeWebhook', { params, body: { enabled } });
  const enable = useChange(() => setEnabled(true), {
    success: ({ missedCalls }) => (missedCalls > 0 ? webhooks.enabledBehind(missedCalls) : webhooks.enabled),
  });
  const test = useChange(() => valija.call('testWebhook', { params }), { success: webhooks.tested });
  const first = webhook.enabled ? test : enable;

  const rotating = (
    <FormDialog
      title={webhooks.rotateTitle(name)}
      description={webhooks.rotateHelp}
      submitLabel={webhooks.rotate}
      submit={() => valija.call('rotateWebhookSecret', { params })}
      onDone={({ secret }) => dialogs.open(<SigningSecretDialog title={webhooks.rotated} secret={secret} />)}
    >
      <CurrentWebhook id={webhook.id}>{(current) => <EarlierSecrets webhook={current} />}</CurrentWebhook>
    </FormDialog>
  );

  const disabling = (
    <FormDialog
      title={webhooks.disableTitle(name)}
      description={webhooks.disableHelp}
      submitLabel={webhooks.disable}
      submit={() => setEnabled(false)}
      success={webhooks.disabled}
    />
  );

  const deleting = (
    <FormDialog
      title={webhooks.removeTitle}
      description={webhooks.removeHelp(name)}
      danger
      submitLabel={webhooks.remove}
      submit={() => valija.call('deleteWebhook', { params })}
      removes={webhook.id}
      success={webhooks.removed}
      onDone={() => go('/webhooks')}
    >
      {describeOwed(webhook) && <Notice tone="warning" title={describeOwed(webhook)} />}
    </FormDialog>
  );

  return (
    <>
      <Button icon={webhook.enabled ? FlaskConical : Play} busy={first.busy} onClick={() => first.run()}>
        {webhook.enabled ? webhooks.test : webhooks.enable}
      </Button>
      <RecoverButton webhook={webhook} />
      <MoreMenu
        entries={[
          { label: common.edit, icon: Pencil, opens: <WebhookDialog webhook={webhook} /> },
          { label: webhooks.rotate, icon: KeyRound, opens: rotating },
          webhook.enabled && { label: webhooks.disable, icon: Ban, opens: disabling },
          { label: webhooks.remove, icon: Trash2, danger: true, opens: deleting },
        ]}
      />
    </>
  );
}

/** A system that has missed one rotation has less than the 24 hours that the next one gives. */
function EarlierSecrets({ webhook: { previousSecretsExpireAt: times } }: { webhook: Webhook }): ReactNode {
  const oldest = times.at(-1);
  if (oldest === undefined) return null;

  return (
    <Notice tone="warning" title={webhooks.earlierSecrets(times.length)}>
      {times.length < LIMITS.previousSecrets
        ? webhooks.earlierSecretsHelp(formatExactTime(oldest))
        : webhooks.oldestSecretStops}
    </Notice>
  );
}
