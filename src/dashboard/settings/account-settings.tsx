import { useState, type ReactNode } from 'react';
import { ConnectOffer } from '../access/connecting.js';
import { explainingLockout } from '../access/entering.js';
import { NewPasswordField } from '../access/new-password-field.js';
import { isProvidersUser, useSignIn, useUser } from '../access/rights.js';
import { useValija } from '../api/connection.js';
import { rewording } from '../api/problems.js';
import { access } from '../texts/access.js';
import { common } from '../texts/common.js';
import { settings } from '../texts/settings.js';
import { connecting } from '../texts/sign-in/entering.js';
import { provider as providerTexts } from '../texts/sign-in/provider.js';
import { TwoStepCard } from '../two-step/account-card.js';
import { Card } from '../ui/card.js';
import { Fact, Facts } from '../ui/facts.js';
import { TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Form } from '../ui/form.js';
import { GrantFacts } from './grant.js';
import { WorklistMail } from './worklist-mail.js';

export function AccountSettings(): ReactNode {
  const { user, provider } = useSignIn();
  const isTied = isProvidersUser(user);

  return (
    <div className="columns">
      <div className="stack">
        {provider && (
          <Card title={providerTexts.title}>
            {isTied ? <p>{connecting.connectedTo(provider.name)}</p> : <ConnectOffer />}
          </Card>
        )}
        {!isTied && <PasswordCard />}
        {user.signsInWith !== 'oidc' && <TwoStepCard />}
        <WorklistMail />
      </div>
      <div>
        <Card title={settings.profile}>
          <Facts>
            <Fact label={common.name} wide>
              {user.name}
            </Fact>
            <Fact label={access.email} wide>
              {user.email}
            </Fact>
            <GrantFacts {...user} />
          </Facts>
        </Card>
      </div>
    </div>
  );
}

function PasswordCard(): ReactNode {
  const valija = useValija();
  const user = useUser();
  const [timesChanged, setTimesChanged] = useState(0);

  const changePassword = (values: FormValues): Promise<unknown> =>
    valija
      .call('changePassword', {
        body: { password: values.exact('password'), newPassword: values.exact('newPassword') },
      })
      .catch(rewording('unauthorized', settings.wrongPassword))
      .catch(explainingLockout(access.resetLinkWorks));

  return (
    <Card title={settings.changePassword} description={settings.changePasswordHelp}>
      <Form
        key={timesChanged}
        submitLabel={settings.changePassword}
        submit={changePassword}
        success={settings.passwordChanged}
        onDone={() => setTimesChanged(timesChanged + 1)}
      >
        {/* Tells a password manager whose password this is. */}
        <input hidden readOnly autoComplete="username" value={user.email} />
        <TextField
          label={settings.currentPassword}
          name="password"
          type="password"
          autoComplete="current-password"
          required
        />
        <NewPasswordField label={settings.newPassword} name="newPassword" />
      </Form>
    </Card>
  );
}
