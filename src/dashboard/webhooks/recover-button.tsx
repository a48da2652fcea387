import { History } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useAnswer } from '../api/answers.js';
import { useValija } from '../api/connection.js';
import { dateFieldValue, DAY_MS, formatExactTime, startOfLocalDay } from '../formats/times.js';
import { webhooks } from '../texts/webhooks.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import { Choice, TextField } from '../ui/fields.js';
import { Notice } from '../ui/notice.js';
import { Loaded } from '../ui/states.js';
import { useNow } from '../ui/time.js';
import { CurrentWebhook } from './current-webhook.js';
import { endpointName, type Webhook } from './webhook-health.js';

/** How far back the dialog starts for an endpoint that is owed nothing. */
const DEFAULT_SPAN_MS = 7 * DAY_MS;
const EARLIEST_DAY = '2000-01-01';

type OwedWebhook = Pick<Webhook, 'id' | 'url' | 'owedSince'>;

export function RecoverButton({ webhook, small }: { webhook: OwedWebhook; small?: boolean }): ReactNode {
  return (
    <DialogButton small={small} icon={History} opens={<RecoverDialog webhook={webhook} />}>
      {webhooks.recover}
    </DialogButton>
  );
}

function RecoverDialog({ webhook: { id, url, owedSince } }: { webhook: OwedWebhook }): ReactNode {
  const valija = useValija();
  const nowMs = useNow();
  const [day, setDay] = useState(dateFieldValue(new Date(owedSince ?? nowMs - DEFAULT_SPAN_MS)));
  const [backfill, setBackfill] = useState(false);
  const params = { id };

  const today = dateFieldValue(new Date(nowMs));
  const isValidDay = day.length === today.length && day >= EARLIEST_DAY;

  const recover = async (): Promise<number> => {
    const operation = backfill ? 'backfillWebhookEvents' : 'recoverWebhookEvents';
    const body = { since: startOfLocalDay(day) };
    const { enabled } = await valija.call('getWebhook', { params });

    // Only if it must be: a change also ends the endpoint's hold, and calls would go out before they were counted.
    if (!enabled) await valija.call('changeWebhook', { params, body: { enabled: true } });

    let batch = await valija.call(operation, { params, body });
    let total = batch.queued + batch.alreadyDue;

    // From the second request on, `alreadyDue` has calls that are counted already.
    while (batch.more) {
      batch = await valija.call(operation, { params, body });
      total += batch.queued;
    }

    return total;
  };

  return (
    <FormDialog
      title={webhooks.recoverTitle(endpointName(url))}
      description={webhooks.recoverHelp}
      submitLabel={webhooks.recover}
      submit={recover}
      success={(total) => (total > 0 ? webhooks.recovered(total) : webhooks.nothingMissed)}
    >
      <TextField
        label={webhooks.since}
        name="since"
        type="date"
        value={day}
        onChange={({ target }) => setDay(target.value)}
        min={EARLIEST_DAY}
        max={today}
        required
      />
      <Choice label={webhooks.backfill} checked={backfill} onChange={({ target }) => setBackfill(target.checked)} />
      {isValidDay && (
        <CurrentWebhook id={id}>
          {(webhook) => <Forecast webhook={webhook} since={startOfLocalDay(day)} backfill={backfill} />}
        </CurrentWebhook>
      )}
    </FormDialog>
  );
}

function Forecast({ webhook, since, backfill }: { webhook: Webhook; since: string; backfill: boolean }): ReactNode {
  const { id, enabled, owedSince, createdAt } = webhook;
  const preview = useAnswer('previewRecovery', { params: { id }, query: { since, backfill } }, { pace: 'once' });
  const leavesOlder = owedSince !== null && (owedSince < since || (!backfill && owedSince < createdAt));

  return (
    <Loaded from={preview}>
      {({ calls }) => (
        <Notice tone={leavesOlder ? 'warning' : 'info'} title={webhooks.willRecover(calls)}>
          {leavesOlder && <p>{webhooks.leavesOlder(formatExactTime(owedSince))}</p>}
          {!enabled && <p>{webhooks.recoverEnables}</p>}
        </Notice>
      )}
    </Loaded>
  );
}
