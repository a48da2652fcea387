import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link, useLocation, useNavigate } from 'react-router';
import type { Answer } from '../../client/index.js';
import { useValija } from '../api/connection.js';
import { codeOf } from '../api/problems.js';
import { language } from '../preferences/language.js';
import { access, linkPurposes } from '../texts/access.js';
import { problems } from '../texts/problems.js';
import { Choice, Choices, TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Form } from '../ui/form.js';
import { Notice } from '../ui/notice.js';
import { Failure, Loading } from '../ui/states.js';
import { CodeField, explainCodeLockout, SIGN_IN_CODE_HINT, useCodeStep } from './code-step.js';
import { confirmSignIn } from './entering.js';
import { Entrance } from './entrance.js';
import { NewPasswordField } from './new-password-field.js';

type LinkFacts = Answer<'readLink'>;

const FOOTER = <Link to="/sign-in">{access.haveAccount}</Link>;

/** What a one-time link opens: a new owner's, an invitation, or a password reset. */
export function WelcomeView(): ReactNode {
  const valija = useValija();
  const token = useLocation().hash.slice(1);

  // Never refetched, because the link becomes invalid as soon as the form succeeds.
  const link = useQuery({
    queryKey: ['readLink', token],
    queryFn: () => valija.call('readLink', { body: { token } }),
    enabled: token !== '',
    staleTime: 'static',
  });

  if (token === '' || codeOf(link.error) === 'invalid_link') {
    return (
      <Entrance title={access.linkSpent} footer={FOOTER}>
        <Notice tone="warning">{problems.invalid_link}</Notice>
      </Entrance>
    );
  }

  if (link.data) return <Redemption key={token} token={token} link={link.data} />;

  return (
    <Entrance title={access.welcome} footer={FOOTER}>
      {link.error ? <Failure from={link} /> : <Loading />}
    </Entrance>
  );
}

function Redemption({ token, link }: { token: string; link: LinkFacts }): ReactNode {
  const valija = useValija();
  const navigate = useNavigate();
  const codeStep = useCodeStep();
  const { purpose, tenantName, name } = link;
  const { title, help, submit } = linkPurposes[purpose];

  const redeem = async (values: FormValues): Promise<void> => {
    const isFirstOwner = purpose === 'first_owner';
    const body = {
      token,
      password: values.exact('password'),
      code: values.text('code') || undefined,
      name: values.text('name') || undefined,
      email: link.email === null ? values.text('email') : undefined,
      language: isFirstOwner ? language : undefined,
    };

    if (!(await codeStep.attempt(valija.call('redeemLink', { body })).catch(explainCodeLockout))) return;

    await confirmSignIn(valija);

    const needsGuide = isFirstOwner && (await valija.call('listDocuments', { query: { limit: 1 } })).data.length === 0;
    await navigate(needsGuide ? '/start' : '/', { replace: true });
  };

  return (
    <Entrance title={title} description={help(tenantName)} footer={FOOTER}>
      <Form submitLabel={submit} submit={redeem}>
        {purpose !== 'reset' && (
          <TextField label={access.yourName} optional name="name" autoComplete="name" defaultValue={name ?? ''} />
        )}
        <EmailField {...link} />
        <NewPasswordField label={access.password} name="password" />
        {link.needsCode ? <CodeField hint={SIGN_IN_CODE_HINT} /> : codeStep.field}
      </Form>
    </Entrance>
  );
}

/** Only a new owner types an address. Everybody else has one already, and cannot mistype it. */
function EmailField({ email, owners }: LinkFacts): ReactNode {
  if (owners.length > 1) {
    return (
      <Choices label={access.whichOwner}>
        {owners.map((owner) => (
          <Choice key={owner} type="radio" name="email" value={owner} label={owner} required />
        ))}
      </Choices>
    );
  }

  const known = email ?? owners[0];

  return (
    <TextField
      label={access.email}
      name="email"
      type="email"
      autoComplete="username"
      defaultValue={known}
      readOnly={known !== undefined}
      required
    />
  );
}
