import { useState, type ReactNode } from 'react';
import { explainLockout } from '../access/entering.js';
import { NewPasswordField } from '../access/new-password-field.js';
import { useUser } from '../access/rights.js';
import { useValija } from '../api/connection.js';
import { rewording } from '../api/problems.js';
import { access } from '../texts/access.js';
import { common } from '../texts/common.js';
import { roleName, settings, users } from '../texts/settings.js';
import { words } from '../texts/words.js';
import { Card } from '../ui/card.js';
import { Fact, Facts } from '../ui/facts.js';
import { TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Form } from '../ui/form.js';
import { CompanyAccess } from './user-settings.js';
import { WorklistMail } from './worklist-mail.js';

export function AccountSettings(): ReactNode {
  const valija = useValija();
  const user = useUser();
  const [timesChanged, setTimesChanged] = useState(0);

  const changePassword = (values: FormValues): Promise<unknown> =>
    valija
      .call('changePassword', {
        body: { password: values.exact('password'), newPassword: values.exact('newPassword') },
      })
      .catch(rewording('unauthorized', settings.wrongPassword))
      .catch(explainLockout);

  return (
    <div className="columns">
      <div className="stack">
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
            <Fact label={users.role}>{roleName(user.role)}</Fact>
            <Fact label={words.companies}>
              <CompanyAccess user={user} />
            </Fact>
          </Facts>
        </Card>
      </div>
    </div>
  );
}
