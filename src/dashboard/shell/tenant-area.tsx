import { useEffect, useState, type ReactNode } from 'react';
import { Navigate, useLocation } from 'react-router';
import { Entrance } from '../access/entrance.js';
import { knownTenant, lastUser, signedInNote } from '../access/remembered.js';
import { isProvidersUser, SignInContext } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { clientFor, Connection } from '../api/connection.js';
import { explainProblem } from '../api/problems.js';
import { FilingHost } from '../filing/upload/filing-host.js';
import { UploadsHost } from '../sending/uploads-host.js';
import { shell } from '../texts/shell.js';
import { TwoStepGate } from '../two-step/gate.js';
import { DialogHost } from '../ui/dialog-host.js';
import { Failure, Loading } from '../ui/states.js';
import { useToast } from '../ui/toasts.js';
import { TenantFrame } from './tenant-frame.js';

const WAITING = (
  <main className="entrance">
    <Loading />
  </main>
);

/** Everything that needs a signed-in user. */
export function TenantArea(): ReactNode {
  const { pathname, search } = useLocation();
  const showToast = useToast();
  const [stage, setStage] = useState<'in' | 'leaving' | 'out'>(signedInNote.isSet() ? 'in' : 'out');

  const leave = (): void => {
    signedInNote.clear();
    setStage('out');
  };

  // Unmount the views first, so that none is still making requests when the cookie is revoked.
  const signOut = async (): Promise<void> => {
    setStage('leaving');

    try {
      await clientFor().call('signOut');
      leave();
    } catch (error) {
      showToast('danger', explainProblem(error));
      setStage('in');
    }
  };

  if (stage === 'out') return <Navigate to="/sign-in" state={{ wanted: pathname + search }} replace />;
  if (stage === 'leaving') return WAITING;

  return (
    <Connection onUnauthorized={leave}>
      <SignedIn onSignOut={() => void signOut()} />
    </Connection>
  );
}

function SignedIn({ onSignOut }: { onSignOut: () => void }): ReactNode {
  const signIn = useAnswer('getSignIn', {});
  const userId = signIn.data?.user.id;
  const providersTenant = signIn.data && isProvidersUser(signIn.data.user) ? signIn.data.tenantId : undefined;

  useEffect(() => {
    if (userId !== undefined) lastUser.set(userId);
    if (providersTenant !== undefined) knownTenant.set(providersTenant);
  }, [userId, providersTenant]);

  if (signIn.data) {
    return (
      <SignInContext value={signIn.data}>
        <UploadsHost key={signIn.data.user.id}>
          <FilingHost>
            <TwoStepGate onSignOut={onSignOut}>
              <DialogHost>
                <TenantFrame onSignOut={onSignOut} />
              </DialogHost>
            </TwoStepGate>
          </FilingHost>
        </UploadsHost>
      </SignInContext>
    );
  }

  return signIn.error ? (
    <Entrance title={shell.unreachable}>
      <Failure from={signIn} />
    </Entrance>
  ) : (
    WAITING
  );
}
