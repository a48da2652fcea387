import type { ReactNode } from 'react';
import type { Schemas } from '../../client/index.js';
import { useValija } from '../api/connection.js';
import { rewording } from '../api/problems.js';
import { access } from '../texts/access.js';
import { entering } from '../texts/sign-in/entering.js';
import type { FormValues } from '../ui/form-values.js';
import { Form } from '../ui/form.js';
import { useCodeStep } from './code-step.js';
import { DirectoryFields, inDirectoryTerms, readDirectoryFields } from './directory-fields.js';
import { explainingLockout, useEnter } from './entering.js';
import { OtherOrigin } from './other-origin.js';
import { canLeaveFromHere, leaveForProvider } from './provider-trip.js';

/** Carries the wanted view to another origin, which has none of this one's history. */
export const WANTED_PARAMETER = 'to';

interface ProviderFormProps {
  provider: Schemas['OfferedProvider'];
  wanted: string;
}

export function ProviderForm(props: ProviderFormProps): ReactNode {
  const { kind, signInUrl } = props.provider;

  if (kind === 'ldap') return <DirectoryForm {...props} />;
  if (canLeaveFromHere(signInUrl)) return <OpenIdButton {...props} />;

  const url = new URL(signInUrl);
  url.searchParams.set(WANTED_PARAMETER, props.wanted);

  return <OtherOrigin url={url} />;
}

function OpenIdButton({ provider: { tenantId, name }, wanted }: ProviderFormProps): ReactNode {
  const valija = useValija();

  const leave = async (): Promise<void> => {
    const start = await valija
      .call('startProviderSignIn', { body: { tenantId } })
      .catch(rewording('not_found', entering.providerGone))
      .catch(explainingLockout());

    leaveForProvider(start, { purpose: 'signIn', tenantId, returnTo: wanted });
  };

  return <Form submitLabel={entering.signInWith(name)} submit={leave} />;
}

function DirectoryForm({ provider: { tenantId, directoryHost }, wanted }: ProviderFormProps): ReactNode {
  const valija = useValija();
  const enter = useEnter();
  const codeStep = useCodeStep();

  const signIn = async (values: FormValues): Promise<void> => {
    const body = { tenantId, ...readDirectoryFields(values), code: values.text('code') || undefined };
    const signedIn = await inDirectoryTerms(codeStep.attempt(valija.call('signInByProvider', { body })));

    if (signedIn) await enter(signedIn.user.id, wanted);
  };

  return (
    <Form submitLabel={access.signIn} submit={signIn}>
      <DirectoryFields host={directoryHost} onChange={codeStep.reset} autoFocus />
      {codeStep.field}
    </Form>
  );
}
