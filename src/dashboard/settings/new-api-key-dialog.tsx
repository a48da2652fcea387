import { useState, type ReactNode } from 'react';
import type { Answer } from '../../client/index.js';
import { useValija } from '../api/connection.js';
import { TranslatedError } from '../api/problems.js';
import { CompanyPicker } from '../companies/company-picker.js';
import { dateFieldValue, endOfLocalDay } from '../formats/times.js';
import { useScope } from '../navigation/scope.js';
import { companies } from '../texts/companies.js';
import { apiKeys } from '../texts/settings.js';
import { words } from '../texts/words.js';
import { useDialogs } from '../ui/dialog-host.js';
import { FormDialog } from '../ui/dialog.js';
import { Choice, Choices, NameField, TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { SecretDialog } from '../ui/secret-dialog.js';
import { useNow } from '../ui/time.js';

type Scope = keyof typeof apiKeys.scopes;

export function ApiKeyDialog({ apiKey }: { apiKey: string }): ReactNode {
  return (
    <SecretDialog title={apiKeys.created} description={apiKeys.createdHelp} secrets={{ [words.apiKey]: apiKey }} />
  );
}

export function NewApiKeyDialog(): ReactNode {
  const valija = useValija();
  const dialogs = useDialogs();
  const today = dateFieldValue(new Date(useNow()));
  const [companyId, setCompanyId] = useState(useScope());

  const create = async (values: FormValues): Promise<Answer<'createApiKey'>> => {
    const scopes = values.all('scopes') as Scope[];
    if (scopes.length === 0) throw new TranslatedError(apiKeys.noPermission);

    const lastDay = values.textOrNull('expiresAt');
    const body = { name: values.text('name'), scopes, companyId, expiresAt: lastDay && endOfLocalDay(lastDay) };

    return valija.call('createApiKey', { body });
  };

  return (
    <FormDialog
      title={apiKeys.create}
      submitLabel={apiKeys.create}
      submit={create}
      onDone={({ apiKey }) => dialogs.open(<ApiKeyDialog apiKey={apiKey} />)}
    >
      <NameField hint={apiKeys.nameHint} />
      <Choices label={apiKeys.permissions}>
        {Object.entries(apiKeys.scopes).map(([scope, { name, help }]) => (
          <Choice
            key={scope}
            label={name}
            hint={help}
            name="scopes"
            value={scope}
            defaultChecked={scope !== 'manage'}
          />
        ))}
      </Choices>
      <div className="field-grid">
        <CompanyPicker label={words.company} none={companies.all} value={companyId} onPick={setCompanyId} />
        <TextField label={apiKeys.expires} optional name="expiresAt" type="date" min={today} max="9999-12-30" />
      </div>
    </FormDialog>
  );
}
