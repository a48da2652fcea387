import type { ReactNode } from 'react';
import { isProvidersUser, useUser } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { useValija } from '../api/connection.js';
import { provider as texts } from '../texts/sign-in/provider.js';
import { FormDialog } from '../ui/dialog.js';
import { Notice } from '../ui/notice.js';
import { Loaded } from '../ui/states.js';
import { changeProvider, requireSameProvider, type Provider } from './saving.js';

interface WhoLosesAccessProps {
  title?: string;
  fate: (count: number) => string;
  children?: ReactNode;
}

/** The count is asked for anew, since people go on signing in while the page is open. */
export function WhoLosesAccess({ title, fate, children }: WhoLosesAccessProps): ReactNode {
  const isOwnWayIn = isProvidersUser(useUser());
  const settings = useAnswer('getSignInSettings', {});

  return (
    <Loaded from={settings}>
      {({ users: { withProvider } }) => (
        <Notice tone={isOwnWayIn ? 'danger' : 'warning'} title={title}>
          <span>{withProvider === 0 ? texts.affectsNobody : fate(withProvider)}</span>
          {children}
          {isOwnWayIn && <strong>{texts.includesYou}</strong>}
        </Notice>
      )}
    </Loaded>
  );
}

export function TurnOnDialog({ provider }: { provider: Provider }): ReactNode {
  const valija = useValija();
  const { data } = useAnswer('getSignInSettings', {});
  const { name, rules } = data?.provider ?? provider;
  const returning = data?.users.withProvider ?? 0;

  return (
    <FormDialog
      title={texts.turnOnTitle(name)}
      description={rules.length > 0 && texts.turnOnHelp(rules.length)}
      submitLabel={texts.turnOn}
      submit={() => changeProvider(valija, provider, () => ({ enabled: true }))}
      success={texts.turnedOn}
    >
      {rules.length === 0 && <Notice tone="warning">{texts.noRules}</Notice>}
      {returning > 0 && <p>{texts.regain(returning)}</p>}
    </FormDialog>
  );
}

export function TurnOffDialog({ provider }: { provider: Provider }): ReactNode {
  const valija = useValija();

  return (
    <FormDialog
      title={texts.turnOffTitle(provider.name)}
      description={texts.turnOffHelp}
      danger
      submitLabel={texts.turnOff}
      submit={() => changeProvider(valija, provider, () => ({ enabled: false }))}
      success={texts.turnedOff}
    >
      <WhoLosesAccess fate={texts.suspends} />
    </FormDialog>
  );
}

export function RemoveProviderDialog({ provider }: { provider: Provider }): ReactNode {
  const valija = useValija();

  const remove = async (): Promise<void> => {
    await requireSameProvider(valija, provider);
    await valija.call('deleteSignInProvider');
  };

  return (
    <FormDialog
      title={texts.removeTitle(provider.name)}
      description={texts.removeHelp}
      danger
      submitLabel={texts.remove}
      submit={remove}
      success={texts.removed}
    >
      <WhoLosesAccess fate={texts.unties} />
    </FormDialog>
  );
}
