import type { ReactNode } from 'react';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { useValija } from '../api/connection.js';
import { common } from '../texts/common.js';
import { settings } from '../texts/settings.js';
import { Card } from '../ui/card.js';
import { NameField, readName } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Form } from '../ui/form.js';
import { Loaded } from '../ui/states.js';
import { CalendarSettings, HolidaySettings } from './calendar-settings.js';
import { RetentionSettings } from './retention-settings.js';
import { Usage } from './usage.js';

export function GeneralSettings(): ReactNode {
  const valija = useValija();
  const { manageTenant, own } = useRights();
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
              <CalendarSettings tenant={tenant} />
              <HolidaySettings tenant={tenant} />
              {own && <RetentionSettings key={tenant.retentionDays} tenant={tenant} />}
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
