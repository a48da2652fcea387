import { useState, type ReactNode } from 'react';
import type { Answer } from '../../client/index.js';
import { CodeField } from '../access/code-step.js';
import { explainingLockout } from '../access/entering.js';
import { useUser } from '../access/rights.js';
import { useValija } from '../api/connection.js';
import { rewording } from '../api/problems.js';
import { settings } from '../texts/settings.js';
import { twoStep } from '../texts/sign-in/two-step.js';
import { Button } from '../ui/button.js';
import { Copyable } from '../ui/copy.js';
import { TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Form } from '../ui/form.js';
import { QrCode } from '../ui/qr-code.js';

type Started = Answer<'setUpTwoStep'>;

/** The password, and then the app's first code. `onCodes` gets the recovery codes, even if this has been unmounted. */
export function TwoStepSetUp({ onCodes }: { onCodes: (codes: string[]) => void }): ReactNode {
  const valija = useValija();
  const { email } = useUser();
  const [started, setStarted] = useState<Started>();

  const start = (values: FormValues): Promise<Started> =>
    valija
      .call('setUpTwoStep', { body: { password: values.exact('password') } })
      .catch(rewording('unauthorized', settings.wrongPassword))
      .catch(explainingLockout());

  if (started) return <FirstCode {...started} onCodes={onCodes} onBack={() => setStarted(undefined)} />;

  return (
    <Form submitLabel={twoStep.continue} submit={start} onDone={setStarted}>
      <TextField
        label={settings.currentPassword}
        hint={twoStep.passwordFirst}
        name="password"
        type="password"
        autoComplete="current-password"
        required
        autoFocus
      />
      {/* Tells a password manager whose password this is. */}
      <input hidden readOnly autoComplete="username" value={email} />
    </Form>
  );
}

function FirstCode(props: Started & { onCodes: (codes: string[]) => void; onBack: () => void }): ReactNode {
  const { secret, uri, setUp, onCodes, onBack } = props;
  const valija = useValija();

  const turnOn = (values: FormValues): Promise<Answer<'turnOnTwoStep'>> =>
    valija
      .call('turnOnTwoStep', { body: { setUp, code: values.text('code') } })
      .catch(rewording('wrong_code', twoStep.wrongFirstCode));

  return (
    <Form
      submitLabel={twoStep.confirm}
      submit={turnOn}
      onDone={({ recoveryCodes }) => onCodes(recoveryCodes)}
      otherButtons={<Button onClick={onBack}>{twoStep.startAgain}</Button>}
    >
      <p>{twoStep.scan}</p>
      <div className="link-code">
        <QrCode label={twoStep.qrCode} text={uri} />
      </div>
      <p>
        <a href={uri}>{twoStep.openApp}</a>
      </p>
      <div className="field">
        <strong>{twoStep.key}</strong>
        <Copyable label={twoStep.key}>{secret.replace(/.{4}(?=.)/g, '$& ')}</Copyable>
      </div>
      <CodeField label={twoStep.firstCode} hint={twoStep.firstCodeHint} inputMode="numeric" autoFocus />
    </Form>
  );
}
