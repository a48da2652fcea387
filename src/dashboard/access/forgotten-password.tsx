import { useState, type ReactNode } from 'react';
import { useValija } from '../api/connection.js';
import { rewording } from '../api/problems.js';
import { language } from '../preferences/language.js';
import { access } from '../texts/access.js';
import { mailedLinks } from '../texts/mail-servers.js';
import { Disclosure } from '../ui/disclosure.js';
import { TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Form } from '../ui/form.js';
import { Notice } from '../ui/notice.js';

export function ForgottenPassword({ mailsLinks }: { mailsLinks: boolean }): ReactNode {
  const valija = useValija();
  const [requestedFor, setRequestedFor] = useState<string>();

  const request = async (values: FormValues): Promise<string> => {
    const email = values.text('accountEmail');
    await valija
      .call('requestPasswordLink', { body: { email, language } })
      .catch(rewording('rate_limited', mailedLinks.tooMany));

    return email;
  };

  return (
    <Disclosure label={access.forgotten}>
      {mailsLinks && (
        <Form submitLabel={mailedLinks.request} submit={request} onDone={setRequestedFor}>
          <TextField
            label={mailedLinks.accountEmail}
            name="accountEmail"
            type="email"
            autoComplete="username"
            required
          />
          {requestedFor !== undefined && (
            <Notice tone="info" role="status">
              {mailedLinks.requested(requestedFor)}
            </Notice>
          )}
        </Form>
      )}
      <small>
        {mailsLinks && mailedLinks.ifNoneComes} {access.forgottenHelp}
      </small>
    </Disclosure>
  );
}
