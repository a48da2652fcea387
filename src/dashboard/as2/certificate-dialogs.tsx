import type { ReactNode } from 'react';
import { useValija } from '../api/connection.js';
import { certificates } from '../texts/as2-identity.js';
import { FormDialog } from '../ui/dialog.js';
import { Field, Select, TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { CertificateFacts } from './certificate-facts.js';
import { PeersWarning } from './identity-dialogs.js';
import { readCertificateFile } from './read-file.js';
import type { OwnCertificate } from './use-identity.js';

const KEY_BITS = [2048, 3072, 4096] as const;
const YEARS = [1, 2, 3, 5, 10];
const DAYS_IN_YEAR = 365.25;

interface CertificateProps {
  companyId: string;
  certificate: OwnCertificate;
  /** How many AS2 peers the company has. */
  peers: number;
}

export function MakeDialog({ companyId }: { companyId: string }): ReactNode {
  const valija = useValija();
  const sizes = Object.fromEntries(KEY_BITS.map((bits) => [bits, `${bits} bits`]));
  const periods = Object.fromEntries(YEARS.map((years) => [years, certificates.years(years)]));

  const make = (values: FormValues): Promise<OwnCertificate> => {
    const keyBits = KEY_BITS.find((bits) => bits === values.numberOrNull('keyBits'));
    const validDays = values.numberOrNull('validDays', DAYS_IN_YEAR) ?? undefined;

    return valija.call('createAs2Certificate', { params: { id: companyId }, body: { keyBits, validDays } });
  };

  return (
    <FormDialog
      title={certificates.make}
      description={certificates.addHelp}
      submitLabel={certificates.make}
      submit={make}
      success={certificates.added}
    >
      <div className="field-grid">
        <Field label={certificates.validity}>
          {(control) => <Select {...control} name="validDays" options={periods} defaultValue={5} />}
        </Field>
        <Field label={certificates.keySize} hint={certificates.keySizeHint}>
          {(control) => <Select {...control} name="keyBits" options={sizes} />}
        </Field>
      </div>
    </FormDialog>
  );
}

export function ImportDialog({ companyId }: { companyId: string }): ReactNode {
  const valija = useValija();

  const send = async (values: FormValues): Promise<OwnCertificate> => {
    const texts = await Promise.all(values.files('file').map(readCertificateFile));
    const body = { file: texts.join('\n'), password: values.exact('password') };

    return valija.call('createAs2Certificate', { params: { id: companyId }, body });
  };

  return (
    <FormDialog
      title={certificates.import}
      description={certificates.addHelp}
      submitLabel={certificates.import}
      submit={send}
      success={certificates.added}
    >
      <TextField label={certificates.files} hint={certificates.filesHint} name="file" type="file" multiple required />
      <TextField label={certificates.password} optional name="password" type="password" />
    </FormDialog>
  );
}

export function SignWithDialog({ companyId, certificate, peers }: CertificateProps): ReactNode {
  const valija = useValija();
  const params = { id: companyId, certificateId: certificate.id };

  return (
    <FormDialog
      title={certificates.signWithTitle}
      description={certificates.signWithHelp}
      submitLabel={certificates.signWithSubmit}
      submit={() => valija.call('signWithAs2Certificate', { params })}
      success={certificates.signsNow}
    >
      <CertificateFacts certificate={certificate} />
      <PeersWarning count={peers} text={certificates.mustHaveIt} />
    </FormDialog>
  );
}

export function DeleteCertificateDialog({ companyId, certificate, peers }: CertificateProps): ReactNode {
  const valija = useValija();
  const params = { id: companyId, certificateId: certificate.id };

  return (
    <FormDialog
      title={certificates.deleteTitle}
      description={certificates.deleteHelp}
      danger
      submitLabel={certificates.deleteSubmit}
      submit={() => valija.call('deleteAs2Certificate', { params })}
      success={certificates.deleted}
    >
      <CertificateFacts certificate={certificate} />
      <PeersWarning count={peers} text={certificates.mustNotUseIt} />
    </FormDialog>
  );
}
