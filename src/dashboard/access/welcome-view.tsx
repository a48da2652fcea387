import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link, useLocation, useNavigate } from 'react-router';
import { useValija } from '../api/connection.js';
import { codeOf } from '../api/problems.js';
import { access } from '../texts/access.js';
import { problems } from '../texts/problems.js';
import { TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Form } from '../ui/form.js';
import { Notice } from '../ui/notice.js';
import { Loaded } from '../ui/states.js';
import { Entrance } from './entrance.js';
import { NewPasswordField } from './new-password-field.js';
import { signedInNote } from './remembered.js';

/** What a one-time link opens: a new owner's, an invitation, or a password reset. */
export function WelcomeView(): ReactNode {
  const valija = useValija();
  const navigate = useNavigate();
  const token = useLocation().hash.slice(1);

  // Never refetched, because the link becomes invalid as soon as the form succeeds.
  const link = useQuery({
    queryKey: ['readLink', token],
    queryFn: () => valija.call('readLink', { body: { token } }),
    enabled: token !== '',
    staleTime: 'static',
  });

  const footer = <Link to="/sign-in">{access.haveAccount}</Link>;
  const isNewOwner = link.data?.email === null;

  if (token === '' || codeOf(link.error) === 'invalid_link') {
    return (
      <Entrance title={access.linkSpent} footer={footer}>
        <Notice tone="warning">{problems.invalid_link}</Notice>
      </Entrance>
    );
  }

  const redeem = async (values: FormValues): Promise<void> => {
    const person = { name: values.text('name') || undefined, email: isNewOwner ? values.text('email') : undefined };

    await valija.call('redeemLink', { body: { token, password: values.exact('password'), ...person } });
    signedInNote.set();

    const documents = await valija.call('listDocuments', { query: { limit: 1 } });
    await navigate(isNewOwner && documents.data.length === 0 ? '/start' : '/', { replace: true });
  };

  const description = link.data && (isNewOwner ? access.ownerHelp : access.invitedHelp(link.data.tenantName));

  return (
    <Entrance title={access.welcome} description={description} footer={footer}>
      <Loaded from={link}>
        {({ email, name }) => (
          <Form submitLabel={isNewOwner ? access.createAccount : access.setPassword} submit={redeem}>
            <TextField label={access.yourName} optional name="name" autoComplete="name" defaultValue={name ?? ''} />
            <TextField
              label={access.email}
              name="email"
              type="email"
              autoComplete="username"
              defaultValue={email ?? ''}
              readOnly={!isNewOwner}
              required
            />
            <NewPasswordField label={access.password} name="password" />
          </Form>
        )}
      </Loaded>
    </Entrance>
  );
}
