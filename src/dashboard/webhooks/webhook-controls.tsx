import { Ban, FlaskConical, KeyRound, Pencil, Play, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { useScopedNavigate } from '../navigation/scope.js';
import { common } from '../texts/common.js';
import { webhooks } from '../texts/webhooks.js';
import { Button } from '../ui/button.js';
import { useDialogs } from '../ui/dialog-host.js';
import { FormDialog } from '../ui/dialog.js';
import { MoreMenu } from '../ui/menu.js';
import { RecoverButton } from './recover-button.js';
import { SigningSecretDialog, WebhookDialog } from './webhook-dialog.js';
import { endpointName, type Webhook } from './webhook-health.js';

export function WebhookControls({ webhook }: { webhook: Webhook }): ReactNode {
  const valija = useValija();
  const dialogs = useDialogs();
  const go = useScopedNavigate();
  const params = { id: webhook.id };

  const setEnabled = (enabled: boolean): Promise<Webhook> =>
    valija.call('changeWebhook', { params, body: { enabled } });
  const enable = useChange(() => setEnabled(true), { success: webhooks.enabled });
  const test = useChange(() => valija.call('testWebhook', { params }), { success: webhooks.tested });
  const first = webhook.enabled ? test : enable;

  const rotating = (
    <FormDialog
      title={webhooks.rotateTitle}
      description={webhooks.rotateHelp}
      submitLabel={webhooks.rotate}
      submit={() => valija.call('rotateWebhookSecret', { params })}
      onDone={({ secret }) => dialogs.open(<SigningSecretDialog title={webhooks.rotated} secret={secret} />)}
    />
  );

  const disabling = (
    <FormDialog
      title={webhooks.disableTitle}
      description={webhooks.disableHelp}
      submitLabel={webhooks.disable}
      submit={() => setEnabled(false)}
      success={webhooks.disabled}
    />
  );

  const deleting = (
    <FormDialog
      title={webhooks.removeTitle}
      description={webhooks.removeHelp(endpointName(webhook.url))}
      danger
      submitLabel={webhooks.remove}
      submit={() => valija.call('deleteWebhook', { params })}
      success={webhooks.removed}
      onDone={() => go('/webhooks')}
    />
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
