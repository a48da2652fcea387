import { useState, type ReactNode } from 'react';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { useValija } from '../api/connection.js';
import { common } from '../texts/common.js';
import { retention, settings } from '../texts/settings.js';
import { Card } from '../ui/card.js';
import { useDialogs } from '../ui/dialog-host.js';
import { FormDialog } from '../ui/dialog.js';
import { Choice, NameField, readName, TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Form } from '../ui/form.js';
import { Loaded } from '../ui/states.js';
import { useToast } from '../ui/toasts.js';
import { Usage, type Tenant } from './usage.js';

const MOST_DAYS = 36_500;

export function GeneralSettings(): ReactNode {
  const valija = useValija();
  const { manageTenant } = useRights();
  const answer = useAnswer('getOwnTenant', {});

  const rename = (values: FormValues): Promise<unknown> =>
    values.saveChanges(readName, (body) => valija.call('changeOwnTenant', { body }));

  return (
    <Loaded from={answer}>
      {(tenant) => (
        <div className={manageTenant ? 'columns' : undefined}>
          {manageTenant && (
            <div className="stack">
              <Card title={settings.firm} description={settings.firmHelp}>
                <Form submitLabel={common.save} submit={rename} success={common.saved}>
                  <NameField defaultValue={tenant.name} />
                </Form>
              </Card>
              <Retention key={tenant.retentionDays} days={tenant.retentionDays} />
            </div>
          )}
          <div>
            <Card title={settings.usage} description={settings.usageHelp}>
              <Usage tenant={tenant} />
            </Card>
          </div>
        </div>
      )}
    </Loaded>
  );
}

function Retention({ days }: { days: number | null }): ReactNode {
  const valija = useValija();
  const dialogs = useDialogs();
  const showToast = useToast();
  const [isLimited, setIsLimited] = useState(days !== null);

  const submit = async (values: FormValues): Promise<void> => {
    const retentionDays = values.numberOrNull('days');
    const save = (): Promise<Tenant> => valija.call('changeOwnTenant', { body: { retentionDays } });

    if (retentionDays === null || retentionDays >= (days ?? Infinity)) {
      if (retentionDays !== days) await save();
      showToast('good', common.saved);

      return;
    }

    dialogs.open(
      <FormDialog
        title={retention.confirmTitle(retentionDays)}
        description={retention.confirmHelp}
        danger
        submitLabel={retention.confirm}
        submit={save}
        success={common.saved}
      />,
    );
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
