import { useState, type ReactNode } from 'react';
import { ValijaError } from '../../client/index.js';
import { useValija } from '../api/connection.js';
import { rewording } from '../api/problems.js';
import { access } from '../texts/access.js';
import { Choice, Choices, TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Form } from '../ui/form.js';
import { useCodeStep } from './code-step.js';
import { explainingLockout, useEnter } from './entering.js';

interface Tenant {
  id: string;
  name: string;
}

export function PasswordForm({ wanted }: { wanted: string }): ReactNode {
  const valija = useValija();
  const enter = useEnter();
  const codeStep = useCodeStep();

  // The tenants in which the typed address and password have proved right, if there are several.
  const [tenants, setTenants] = useState<Tenant[]>([]);

  const startOver = (): void => {
    setTenants([]);
    codeStep.reset();
  };

  const signIn = async (values: FormValues): Promise<void> => {
    const body = {
      email: values.text('email'),
      password: values.exact('password'),
      tenantId: values.text('tenantId') || undefined,
      code: values.text('code') || undefined,
    };

    try {
      const signedIn = await codeStep
        .attempt(valija.call('signIn', { body }))
        .catch(rewording('unauthorized', access.wrongCredentials))
        .catch(explainingLockout(access.resetLinkWorks));

      if (signedIn) await enter(signedIn.user.id, wanted);
    } catch (error) {
      if (!(error instanceof ValijaError && error.code === 'ambiguous_user')) throw error;

      setTenants(error.problem.tenants as Tenant[]);
    }
  };

  const credential = { required: true, onChange: startOver };

  return (
    <Form submitLabel={access.signIn} submit={signIn}>
      <TextField {...credential} label={access.email} name="email" type="email" autoComplete="username" autoFocus />
      <TextField
        {...credential}
        label={access.password}
        name="password"
        type="password"
        autoComplete="current-password"
      />
      {tenants.length > 0 && <TenantChoice tenants={tenants} onChange={codeStep.reset} />}
      {codeStep.field}
    </Form>
  );
}

function TenantChoice({ tenants, onChange }: { tenants: Tenant[]; onChange: () => void }): ReactNode {
  const hasNamesake = ({ id, name }: Tenant): boolean =>
    tenants.some((other) => other.name === name && other.id !== id);

  return (
    <Choices label={access.whichFirm}>
      {tenants.map((tenant, index) => (
        <Choice
          key={tenant.id}
          type="radio"
          name="tenantId"
          value={tenant.id}
          label={tenant.name}
          hint={hasNamesake(tenant) ? tenant.id : undefined}
          autoFocus={index === 0}
          onChange={onChange}
          required
        />
      ))}
    </Choices>
  );
}
