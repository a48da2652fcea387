import { History } from 'lucide-react';
import type { ReactNode } from 'react';
import { useValija } from '../api/connection.js';
import { dateFieldValue, DAY_MS, startOfLocalDay } from '../formats/times.js';
import { webhooks } from '../texts/webhooks.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import { Choice, TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Notice } from '../ui/notice.js';
import { useNow } from '../ui/time.js';
import type { Webhook } from './webhook-health.js';

/** Longer than the five days of failures after which an endpoint is disabled. */
const DEFAULT_SPAN_MS = 7 * DAY_MS;

type FailingWebhook = Pick<Webhook, 'id' | 'failingSince' | 'disabledReason'>;

export function RecoverButton({ webhook, small }: { webhook: FailingWebhook; small?: boolean }): ReactNode {
  return (
    <DialogButton small={small} icon={History} opens={<RecoverDialog webhook={webhook} />}>
      {webhooks.recover}
    </DialogButton>
  );
}

function RecoverDialog({ webhook: { id, failingSince, disabledReason } }: { webhook: FailingWebhook }): ReactNode {
  const valija = useValija();
  const nowMs = useNow();
  const sinceMs = Math.min(nowMs - DEFAULT_SPAN_MS, failingSince === null ? Infinity : Date.parse(failingSince));

  const recover = async (values: FormValues): Promise<number> => {
    const operation = values.has('backfills') ? 'backfillWebhookEvents' : 'recoverWebhookEvents';
    const body = { since: startOfLocalDay(values.text('since')) };
    let total = 0;

    // Enable the endpoint even if it is enabled already: that also ends the hold that its failures put on it.
    await valija.call('changeWebhook', { params: { id }, body: { enabled: true } });

    for (;;) {
      const { queued, more } = await valija.call(operation, { params: { id }, body });

      total += queued;
      if (!more) return total;
    }
  };

  return (
    <FormDialog
      title={webhooks.recoverTitle}
      description={webhooks.recoverHelp}
      submitLabel={webhooks.recover}
      submit={recover}
      success={(total) => (total > 0 ? webhooks.recovered(total) : webhooks.nothingMissed)}
    >
      <TextField
        label={webhooks.since}
        name="since"
        type="date"
        defaultValue={dateFieldValue(new Date(sinceMs))}
        max={dateFieldValue(new Date(nowMs))}
        required
      />
      <Choice label={webhooks.backfill} name="backfills" />
      {disabledReason !== null && <Notice tone="info">{webhooks.recoverEnables}</Notice>}
    </FormDialog>
  );
}
