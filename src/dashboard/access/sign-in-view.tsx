import { useState, type ReactNode } from 'react';
import { Link, useLocation, useNavigate } from 'react-router';
import { ValijaError } from '../../client/index.js';
import { useValija } from '../api/connection.js';
import { rewording } from '../api/problems.js';
import { access } from '../texts/access.js';
import { Choice, Choices, TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Form } from '../ui/form.js';
import { confirmSignIn, explainLockout } from './entering.js';
import { Entrance } from './entrance.js';
import { ForgottenPassword } from './forgotten-password.js';
import { lastUser } from './remembered.js';

interface Tenant {
  id: string;
  name: string;
}

export function SignInView(): ReactNode {
  const valija = useValija();
  const navigate = useNavigate();
  const { wanted = '/' } = (useLocation().state ?? {}) as { wanted?: string };

  // The tenants in which the typed address and password have proved right, if there are several.
  const [tenants, setTenants] = useState<Tenant[]>([]);
  const credential = { required: true, onChange: () => setTenants([]) };

  const signIn = async (values: FormValues): Promise<void> => {
    const credentials = { email: values.text('email'), password: values.exact('password') };

    try {
      const { user } = await valija
        .call('signIn', { body: { ...credentials, tenantId: values.text('tenantId') || undefined } })
        .catch(rewording('unauthorized', access.wrongCredentials))
        .catch(explainLockout);

      await confirmSignIn(valija);
      await navigate([null, user.id].includes(lastUser.get()) ? wanted : '/', { replace: true });
    } catch (error) {
      if (!(error instanceof ValijaError && error.code === 'ambiguous_user')) throw error;

      setTenants(error.problem.tenants as Tenant[]);
    }
  };

  return (
    <Entrance
      title={access.signIn}
      description={access.signInHelp}
      footer={<Link to="/operator">{access.operatorLink}</Link>}
    >
      <Form submitLabel={access.signIn} submit={signIn}>
        <TextField {...credential} label={access.email} name="email" type="email" autoComplete="username" autoFocus />
        <TextField
          {...credential}
          label={access.password}
          name="password"
          type="password"
          autoComplete="current-password"
        />
        {tenants.length > 0 && <TenantChoice tenants={tenants} />}
      </Form>
      <ForgottenPassword />
    </Entrance>
  );
}

function TenantChoice({ tenants }: { tenants: Tenant[] }): ReactNode {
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
          required
        />
      ))}
    </Choices>
  );
}
