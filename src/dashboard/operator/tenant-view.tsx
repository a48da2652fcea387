import type { ReactNode } from 'react';
import { useAnswer } from '../api/answers.js';
import { useValija } from '../api/connection.js';
import { usePathParameter } from '../navigation/parameters.js';
import { Usage, type Tenant } from '../settings/usage.js';
import { common } from '../texts/common.js';
import { mailServers } from '../texts/mail-servers.js';
import { tenants } from '../texts/operator.js';
import { settings } from '../texts/settings.js';
import { words } from '../texts/words.js';
import { Card } from '../ui/card.js';
import { NameField, TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Form } from '../ui/form.js';
import { Page } from '../ui/page.js';
import { PendingPage } from '../ui/pending-page.js';
import { usable } from '../ui/states.js';
import { TenantControls } from './tenant-controls.js';
import { TenantState } from './tenant-state.js';

const BACK = { to: '/operator/tenants', label: words.tenants };
const GIGABYTE = 1e9;

export function TenantView(): ReactNode {
  const answer = useAnswer('getTenant', { params: { id: usePathParameter('id') } });
  const tenant = usable(answer);
  if (!tenant) return <PendingPage title={words.tenant} back={BACK} from={answer} />;

  return (
    <Page
      title={tenant.name}
      back={BACK}
      badges={<TenantState suspended={tenant.suspended} />}
      actions={<TenantControls tenant={tenant} />}
    >
      <Card title={settings.usage}>
        <Usage tenant={tenant} />
      </Card>
      <Limits tenant={tenant} />
    </Page>
  );
}

function readLimits(
  values: FormValues,
): Pick<Tenant, 'name' | 'maxStorageBytes' | 'maxBacklog' | 'requestsPerSecond' | 'maxMailsPerHour'> {
  return {
    name: values.text('name'),
    maxStorageBytes: values.numberOrNull('maxStorageBytes', GIGABYTE),
    maxBacklog: values.numberOrNull('maxBacklog'),
    maxMailsPerHour: values.numberOrNull('maxMailsPerHour'),
    requestsPerSecond: values.numberOrNull('requestsPerSecond'),
  };
}

function Limits({ tenant }: { tenant: Tenant }): ReactNode {
  const valija = useValija();
  const limit = { type: 'number', min: 1, placeholder: common.noLimit };

  const save = (values: FormValues): Promise<unknown> =>
    values.saveChanges(readLimits, (body) => valija.call('changeTenant', { params: { id: tenant.id }, body }));

  return (
    <Card title={tenants.limits} description={tenants.limitsHelp}>
      <Form submitLabel={common.save} submit={save} success={common.saved}>
        <NameField defaultValue={tenant.name} />
        <div className="field-grid">
          <TextField
            {...limit}
            label={tenants.maxStorage}
            name="maxStorageBytes"
            min={0}
            step="any"
            defaultValue={tenant.maxStorageBytes === null ? '' : tenant.maxStorageBytes / GIGABYTE}
          />
          <TextField {...limit} label={settings.queued} name="maxBacklog" defaultValue={tenant.maxBacklog ?? ''} />
          <TextField
            {...limit}
            label={settings.requestRate}
            name="requestsPerSecond"
            defaultValue={tenant.requestsPerSecond ?? ''}
          />
          <TextField
            {...limit}
            label={mailServers.limit}
            name="maxMailsPerHour"
            placeholder={mailServers.defaultLimit}
            defaultValue={tenant.maxMailsPerHour ?? ''}
          />
        </div>
      </Form>
    </Card>
  );
}
