import { useState, type ReactNode } from 'react';
import type { Answer } from '../../client/index.js';
import { useValija } from '../api/connection.js';
import { formatExactTime } from '../formats/times.js';
import { common } from '../texts/common.js';
import { retention } from '../texts/settings.js';
import { Card } from '../ui/card.js';
import { useDialogs } from '../ui/dialog-host.js';
import { FormDialog } from '../ui/dialog.js';
import { Choice, TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Form } from '../ui/form.js';
import { Notice } from '../ui/notice.js';
import { useToast } from '../ui/toasts.js';
import type { Tenant } from './usage.js';

const MOST_DAYS = 36_500;

export function RetentionSettings({ tenant: { name, retentionDays: days } }: { tenant: Tenant }): ReactNode {
  const valija = useValija();
  const dialogs = useDialogs();
  const showToast = useToast();
  const [isLimited, setIsLimited] = useState(days !== null);

  const submit = async (values: FormValues): Promise<void> => {
    const retentionDays = values.numberOrNull('days');
    const save = (): Promise<Tenant> => valija.call('changeOwnTenant', { body: { retentionDays } });

    if (retentionDays !== null && retentionDays !== days) {
      const preview = await valija.call('previewRetention', { query: { days: retentionDays } });

      // What looks longer here may still erase, if somebody has changed the setting since this page was loaded.
      if (preview.documents > 0 || retentionDays < (days ?? Infinity)) {
        dialogs.open(<ErasureDialog firm={name} days={retentionDays} preview={preview} save={save} />);

        return;
      }
    }

    if (retentionDays !== days) await save();
    showToast('good', common.saved);
  };

  return (
    <Card title={retention.title} description={retention.help}>
      <Form submitLabel={common.save} submit={submit}>
        <div className="stack-tight" role="radiogroup" aria-label={retention.title}>
          <Choice
            type="radio"
            name="kind"
            label={retention.forever}
            checked={!isLimited}
            onChange={() => setIsLimited(false)}
          />
          <Choice
            type="radio"
            name="kind"
            label={retention.limited}
            checked={isLimited}
            onChange={() => setIsLimited(true)}
          />
        </div>
        {isLimited && (
          <TextField
            label={retention.days}
            hint={retention.daysHint}
            name="days"
            type="number"
            min={1}
            max={MOST_DAYS}
            defaultValue={days ?? ''}
            required
          />
        )}
      </Form>
    </Card>
  );
}

interface ErasureDialogProps {
  firm: string;
  days: number;
  preview: Answer<'previewRetention'>;
  save: () => Promise<Tenant>;
}

function ErasureDialog({ firm, days, preview, save }: ErasureDialogProps): ReactNode {
  const { cutoff, documents, statusMessages, held } = preview;
  const count = documents - statusMessages;

  return (
    <FormDialog
      title={retention.confirmTitle(days)}
      description={retention.confirmHelp(firm, formatExactTime(cutoff))}
      danger
      submitLabel={retention.confirm}
      submit={save}
      success={common.saved}
    >
      <Notice tone={count > 0 ? 'danger' : 'info'} title={count > 0 ? retention.erases(count) : retention.erasesNone}>
        {held > 0 && retention.spares(held)}
      </Notice>
    </FormDialog>
  );
}
