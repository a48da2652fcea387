import { useState, type ReactNode } from 'react';
import type { Answer } from '../../client/index.js';
import { useUser } from '../access/rights.js';
import { useValija } from '../api/connection.js';
import { language } from '../preferences/language.js';
import { common } from '../texts/common.js';
import { explainDeliveryError } from '../texts/delivery-errors.js';
import { mailServers as texts } from '../texts/mail-servers.js';
import { Button } from '../ui/button.js';
import { useDialogs } from '../ui/dialog-host.js';
import { Dialog, FormDialog } from '../ui/dialog.js';
import { TechnicalDetail } from '../ui/disclosure.js';
import { TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Form } from '../ui/form.js';
import { Notice } from '../ui/notice.js';
import { ConnectionFields, explainRefusedHost, readConnection } from './connection-fields.js';

export type MailSetup = Answer<'getTenantMailServer'>;

type TestResult = Answer<'testTenantMailServer'> & { email: string };

/** The remedies of these speak of a document and its retries, which a test does not have. */
const ABOUT_ONE_MAIL = ['mail_deferred', 'mail_refused', 'mail_too_large'];

/** With no company, these dialogs are about the firm's server. */
interface Holder {
  companyId: string | undefined;
}

export function ServerDialog({ companyId: id, saved }: Holder & { saved?: NonNullable<MailSetup['own']> }): ReactNode {
  const valija = useValija();

  const save = (values: FormValues): Promise<unknown> => {
    const body = { fromAddress: values.text('fromAddress'), ...readConnection(values) };
    const saving =
      id === undefined
        ? valija.call('setTenantMailServer', { body })
        : valija.call('setCompanyMailServer', { params: { id }, body });

    return saving.catch(explainRefusedHost);
  };

  return (
    <FormDialog title={saved ? texts.edit : texts.setUp} submitLabel={common.save} submit={save} success={texts.saved}>
      <TextField
        label={texts.from}
        hint={texts.fromHint}
        name="fromAddress"
        type="email"
        defaultValue={saved?.fromAddress}
        required
      />
      <ConnectionFields protocol="smtp" saved={saved} />
    </FormDialog>
  );
}

export function RemoveServerDialog({ companyId: id, host }: Holder & { host: string }): ReactNode {
  const valija = useValija();

  return (
    <FormDialog
      title={texts.removeTitle(host)}
      description={texts.removeHelp}
      danger
      submitLabel={texts.remove}
      submit={() =>
        id === undefined
          ? valija.call('deleteTenantMailServer')
          : valija.call('deleteCompanyMailServer', { params: { id } })
      }
      success={texts.removed}
    />
  );
}

export function TestMailDialog({ companyId: id }: Holder): ReactNode {
  const valija = useValija();
  const { close } = useDialogs();
  const user = useUser();
  const [result, setResult] = useState<TestResult>();

  const send = async (values: FormValues): Promise<TestResult> => {
    const body = { email: values.text('email'), language };
    setResult(undefined);

    const answer = await (id === undefined
      ? valija.call('testTenantMailServer', { body })
      : valija.call('testCompanyMailServer', { params: { id }, body }));

    return { ...answer, email: body.email };
  };

  return (
    <Dialog title={texts.test}>
      <Form
        submitLabel={texts.test}
        submit={send}
        onDone={setResult}
        otherButtons={<Button onClick={close}>{common.done}</Button>}
      >
        <TextField label={texts.testTo} name="email" type="email" defaultValue={user.email} required />
        {result && <TestOutcome {...result} />}
      </Form>
    </Dialog>
  );
}

function TestOutcome({ mailError, email }: TestResult): ReactNode {
  if (!mailError) {
    return (
      <Notice tone="good" role="status" title={texts.testTaken}>
        {texts.testTakenHelp(email)}
      </Notice>
    );
  }

  const { cause, remedy } = explainDeliveryError(mailError.code);

  return (
    <Notice tone="danger" role="alert" title={cause}>
      <p>{ABOUT_ONE_MAIL.includes(mailError.code) ? texts.testFailed : remedy}</p>
      <TechnicalDetail>{mailError.message}</TechnicalDetail>
    </Notice>
  );
}
