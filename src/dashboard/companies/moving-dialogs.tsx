import type { ReactNode } from 'react';
import { useSearchParams } from 'react-router';
import type { Answer, Company } from '../../client/index.js';
import { NewPasswordField } from '../access/new-password-field.js';
import { useValija } from '../api/connection.js';
import { TranslatedError, rewording } from '../api/problems.js';
import { saveFile } from '../api/save-file.js';
import { UrlHasChanged, UrlWillChange } from '../as2/moving-notices.js';
import { WaitingMailNotice } from '../mailboxes/waiting-notice.js';
import { useUnscopedNavigate } from '../navigation/scope.js';
import { companies } from '../texts/companies.js';
import { moving } from '../texts/moving.js';
import { FormDialog } from '../ui/dialog.js';
import { TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { NameConfirmation } from '../ui/name-confirmation.js';
import { Notice } from '../ui/notice.js';
import { useCompany } from './use-companies.js';

/** In the URL of a company's view, straight after it was brought in. */
const ARRIVED_PARAMETER = 'arrived';

type Exported = Pick<Company, 'id' | 'name'>;

/** Returns a function that exports the company under the form's passphrase, and downloads the file. */
function useSaveCompanyFile({ id, name }: Exported): (values: FormValues) => Promise<void> {
  const valija = useValija();

  return async (values) => {
    const body = { passphrase: values.exact('passphrase') };
    const file = await valija.call('exportCompany', { params: { id }, body });

    saveFile(`${name}.valija.json`, new Blob([JSON.stringify(file)], { type: 'application/json' }));
  };
}

/** Not `new-password`, or a password manager would offer to put it in place of the user's own password. */
function PassphraseFields(): ReactNode {
  return (
    <NewPasswordField
      label={moving.passphrase}
      repeatLabel={moving.passphraseAgain}
      name="passphrase"
      autoComplete="off"
    />
  );
}

export function StaysBehindNotice(): ReactNode {
  return (
    <Notice tone="info" title={moving.staysBehind}>
      {moving.staysBehindHelp}
    </Notice>
  );
}

/** Afterwards the company's view shows it as retired, with the steps that remain. */
export function MoveOutDialog({ company }: { company: Company }): ReactNode {
  // If the answer is lost, the dialog outlasts the retirement, and a retired company has no AS2 to ask about.
  const isActive = !useCompany(company.id).data?.retiredAt;

  return (
    <FormDialog
      title={moving.outTitle(company.name)}
      description={moving.outHelp}
      danger
      submitLabel={moving.outSubmit}
      submit={useSaveCompanyFile(company)}
      removes={company.id}
      success={companies.retireDone}
    >
      <Notice tone="warning">{moving.partnersNeedAddress}</Notice>
      {isActive && <WaitingMailNotice companyId={company.id} />}
      {isActive && <UrlWillChange companyId={company.id} />}
      <StaysBehindNotice />
      <PassphraseFields />
      <NameConfirmation name={company.name} />
    </FormDialog>
  );
}

export function NewFileDialog({ company }: { company: Exported }): ReactNode {
  return (
    <FormDialog
      title={moving.newFileTitle(company.name)}
      description={moving.newFileHelp}
      submitLabel={moving.newFile}
      submit={useSaveCompanyFile(company)}
    >
      <PassphraseFields />
    </FormDialog>
  );
}

export function MoveInDialog(): ReactNode {
  const valija = useValija();
  const goUnscoped = useUnscopedNavigate();

  const moveIn = async (values: FormValues): Promise<Company> => {
    const body = { file: await readCompanyFile(values.file('file')), passphrase: values.exact('passphrase') };

    return valija.call('importCompany', { body }).catch(rewording('invalid_request', moving.notCompanyFile));
  };

  return (
    <FormDialog
      title={moving.in}
      description={moving.inHelp}
      submitLabel={companies.add}
      submit={moveIn}
      success={companies.added}
      onDone={({ id }) => goUnscoped(`/companies/${id}?${ARRIVED_PARAMETER}`)}
    >
      <TextField label={moving.companyFile} name="file" type="file" accept=".json" required />
      <TextField label={moving.passphrase} name="passphrase" type="password" required />
    </FormDialog>
  );
}

export function ArrivalNotice({ companyId }: { companyId: string }): ReactNode {
  return (
    useSearchParams()[0].has(ARRIVED_PARAMETER) && (
      <>
        <Notice tone="warning" title={moving.tellPartners}>
          {moving.arrivedHelp} {moving.setUpMail}
        </Notice>
        <UrlHasChanged companyId={companyId} />
      </>
    )
  );
}

/** Only parses the JSON. The gateway validates the content. */
async function readCompanyFile(file: File): Promise<Answer<'exportCompany'>> {
  try {
    return JSON.parse(await file.text()) as Answer<'exportCompany'>;
  } catch (error) {
    throw new TranslatedError(moving.notCompanyFile, { cause: error });
  }
}
