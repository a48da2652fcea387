import { useQueryClient } from '@tanstack/react-query';
import { LogOut } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { ConnectOffer } from '../access/connecting.js';
import { Entrance } from '../access/entrance.js';
import { useSignIn } from '../access/rights.js';
import { codeOf } from '../api/problems.js';
import { shell } from '../texts/shell.js';
import { twoStep } from '../texts/sign-in/two-step.js';
import { Button } from '../ui/button.js';
import { DialogHost } from '../ui/dialog-host.js';
import { RecoveryCodes } from './recovery-codes.js';
import { TwoStepSetUp } from './set-up.js';

/** Takes the place of the whole dashboard for a user who must have two-step sign-in, and lacks it. */
export function TwoStepGate({ onSignOut, children }: { onSignOut: () => void; children: ReactNode }): ReactNode {
  const queries = useQueryClient();
  const { user, twoStepRequired, provider } = useSignIn();

  // They are kept here because the set-up ends, and is unmounted, at the moment when it gives them.
  const [codes, setCodes] = useState<string[]>();

  const proceed = async (): Promise<void> => {
    queries.removeQueries({ predicate: ({ state }) => codeOf(state.error) === 'two_step_required' });
    if (!user.twoStep) await queries.refetchQueries({ queryKey: ['getSignIn'] });

    setCodes(undefined);
  };

  if (codes) {
    return (
      <Entrance title={twoStep.codes} description={twoStep.codesHelp}>
        <RecoveryCodes codes={codes} onSaved={() => void proceed()} />
      </Entrance>
    );
  }

  if (!twoStepRequired || user.twoStep) return children;

  const signOut = (
    <Button variant="quiet" icon={LogOut} onClick={onSignOut}>
      {shell.signOut}
    </Button>
  );

  // The key keeps a dialog that was open in the dashboard from staying on top of this.
  return (
    <DialogHost key="gate">
      <Entrance title={twoStep.title} description={twoStep.requiredHelp(user.email)} footer={signOut}>
        <TwoStepSetUp onCodes={setCodes} />
        {provider?.kind === 'oidc' && (
          <div className="stack ruled">
            <ConnectOffer />
          </div>
        )}
      </Entrance>
    </DialogHost>
  );
}
