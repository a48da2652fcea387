import { useRef, type ReactNode } from 'react';
import type { Company } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useValija } from '../api/connection.js';
import { rewording } from '../api/problems.js';
import { WaitingMailNotice } from '../mailboxes/waiting-notice.js';
import { useUnscopedNavigate } from '../navigation/scope.js';
import { common } from '../texts/common.js';
import { companies } from '../texts/companies.js';
import { FormDialog } from '../ui/dialog.js';
import { Disclosure } from '../ui/disclosure.js';
import { TextArea, TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { NameConfirmation } from '../ui/name-confirmation.js';
import { TaxIdField } from './tax-id-field.js';

export function CompanyFields({ company }: { company?: Company }): ReactNode {
  return (
    <>
      <div className="field-grid">
        <TextField label={companies.legalName} name="name" defaultValue={company?.name} maxLength={200} required />
        <TaxIdField of={company} hint={companies.taxIdHint} optional />
      </div>
      <TextField
        label={companies.email}
        hint={companies.emailHint}
        optional
        name="email"
        type="email"
        defaultValue={company?.email ?? ''}
      />
    </>
  );
}

/** The guide's form has no fields for the aliases and content types. They then never count as changed, and so are kept. */
function readCompanyFields(
  values: FormValues,
): Pick<Company, 'name' | 'taxId' | 'email' | 'mailAliases' | 'contentTypes'> {
  return {
    name: values.text('name'),
    taxId: values.textOrNull('taxId'),
    email: values.textOrNull('email'),
    mailAliases: values.list('mailAliases'),
    contentTypes: values.list('contentTypes'),
  };
}

/** Returns a function that updates the company, or creates one if `company` is undefined. */
export function useSaveCompany(company: Company | undefined): (values: FormValues) => Promise<Company> {
  const valija = useValija();
  const { manageTenant } = useRights();

  // A form that stays on screen learns of its new company only with the next refresh, and may be submitted before it.
  const created = useRef<Company>(undefined);

  return async (values) => {
    const known = company ?? created.current;
    if (!known) return (created.current = await valija.call('createCompany', { body: readCompanyFields(values) }));

    const change = (body: Partial<ReturnType<typeof readCompanyFields>>): Promise<Company> => {
      const changing = valija.call('changeCompany', { params: { id: known.id }, body });

      return 'taxId' in body && !manageTenant
        ? changing.catch(rewording('forbidden', companies.taxIdLocked))
        : changing;
    };

    return (await values.saveChanges(readCompanyFields, change)) ?? known;
  };
}

export function CompanyDialog({ company }: { company?: Company }): ReactNode {
  const { manageTenant } = useRights();
  const save = useSaveCompany(company);
  const goUnscoped = useUnscopedNavigate();

  return (
    <FormDialog
      title={company ? companies.edit : companies.add}
      submitLabel={company ? common.save : companies.add}
      submit={save}
      success={company ? common.saved : companies.added}
      onDone={company ? undefined : ({ id }) => goUnscoped(`/companies/${id}`)}
    >
      <CompanyFields company={company} />
      <TextArea
        label={companies.mailAliases}
        hint={manageTenant ? companies.mailAliasesHint : companies.mailAliasesLocked}
        optional
        name="mailAliases"
        readOnly={!manageTenant}
        defaultValue={company?.mailAliases.join('\n')}
        spellCheck={false}
      />
      <Disclosure label={common.advanced}>
        <TextArea
          label={companies.contentTypes}
          hint={companies.contentTypesHint}
          optional
          name="contentTypes"
          placeholder="application/pdf"
          defaultValue={company?.contentTypes.join('\n')}
          spellCheck={false}
        />
      </Disclosure>
    </FormDialog>
  );
}

export function RetireCompanyDialog({ company: { id, name } }: { company: Company }): ReactNode {
  const valija = useValija();
  const goUnscoped = useUnscopedNavigate();

  return (
    <FormDialog
      title={companies.retireTitle(name)}
      description={companies.retireHelp}
      danger
      submitLabel={companies.retire}
      submit={() => valija.call('deleteCompany', { params: { id } })}
      removes={id}
      success={companies.retireDone}
      onDone={() => goUnscoped('/companies')}
    >
      <WaitingMailNotice companyId={id} />
      <NameConfirmation name={name} />
    </FormDialog>
  );
}
