import type { ReactNode } from 'react';
import type { Answer, Company } from '../../client/index.js';
import { NewPasswordField } from '../access/new-password-field.js';
import { useValija } from '../api/connection.js';
import { TranslatedError, rewording } from '../api/problems.js';
import { saveFile } from '../api/save-file.js';
import { useUnscopedNavigate } from '../navigation/scope.js';
import { companies } from '../texts/companies.js';
import { FormDialog } from '../ui/dialog.js';
import { TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { NameConfirmation } from '../ui/name-confirmation.js';

export function MoveOutDialog({ company: { id, name } }: { company: Company }): ReactNode {
  const valija = useValija();
  const goUnscoped = useUnscopedNavigate();

  const moveOut = async (values: FormValues): Promise<void> => {
    const body = { passphrase: values.exact('passphrase') };
    const file = await valija.call('exportCompany', { params: { id }, body });

    saveFile(`${name}.valija.json`, new Blob([JSON.stringify(file)], { type: 'application/json' }));
  };

  return (
    <FormDialog
      title={companies.moveOut}
      description={companies.moveOutHelp}
      danger
      submitLabel={companies.moveOutSubmit}
      submit={moveOut}
      success={companies.retireDone}
      onDone={() => goUnscoped('/companies')}
    >
      <NewPasswordField label={companies.passphrase} name="passphrase" />
      <NameConfirmation name={name} />
    </FormDialog>
  );
}

export function MoveInDialog(): ReactNode {
  const valija = useValija();
  const goUnscoped = useUnscopedNavigate();

  const moveIn = async (values: FormValues): Promise<Company> => {
    const body = { file: await readCompanyFile(values.file('file')), passphrase: values.exact('passphrase') };

    return valija.call('importCompany', { body }).catch(rewording('invalid_request', companies.notCompanyFile));
  };

  return (
    <FormDialog
      title={companies.moveIn}
      description={companies.moveInHelp}
      submitLabel={companies.add}
      submit={moveIn}
      success={companies.added}
      onDone={({ id }) => goUnscoped(`/companies/${id}`)}
    >
      <TextField label={companies.companyFile} name="file" type="file" accept=".json" required />
      <TextField label={companies.passphrase} name="passphrase" type="password" required />
    </FormDialog>
  );
}

/** Only parses the JSON. The gateway validates the content. */
async function readCompanyFile(file: File): Promise<Answer<'exportCompany'>> {
  try {
    return JSON.parse(await file.text()) as Answer<'exportCompany'>;
  } catch (error) {
    throw new TranslatedError(companies.notCompanyFile, { cause: error });
  }
}
