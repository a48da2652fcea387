import { useEffect, useRef, useState, type ReactNode } from 'react';
import { Link, useNavigate } from 'react-router';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { rewording, TranslatedError } from '../api/problems.js';
import { usePathParameter } from '../navigation/parameters.js';
import { problems } from '../texts/problems.js';
import { connecting, entering } from '../texts/sign-in/entering.js';
import { ProblemNotice } from '../ui/form.js';
import { Loading } from '../ui/states.js';
import { useToast } from '../ui/toasts.js';
import { explainingLockout, useEnter, type Arrival } from './entering.js';
import { Entrance } from './entrance.js';
import { returnedTest, takeTrip, type Errand } from './provider-trip.js';
import { signedInNote } from './remembered.js';

const REPLACE = { replace: true };

/** Where an OpenID provider sends the browser back to. */
export function CallbackView(): ReactNode {
  const navigate = useNavigate();
  const tenantId = usePathParameter('tenantId');
  const finish = useFinish();
  const [errand, setErrand] = useState<Errand>();
  const signInPath = `/sign-in/${encodeURIComponent(tenantId)}`;

  const { run, error } = useChange(
    async () => {
      const answer = location.search;
      const trip = takeTrip(tenantId);
      setErrand(trip);

      if (trip?.flow !== undefined && answer !== '') {
        // The provider's code leaves the address bar and the history before it is used.
        await navigate({ search: '' }, REPLACE);
        await finish(trip, { flow: trip.flow, answer })
          .catch(rewording('not_found', entering.providerGone))
          .catch(explainingLockout());
      } else if (signedInNote.isSet()) {
        await navigate(trip && trip.purpose !== 'signIn' ? trip.returnTo : '/', REPLACE);
      } else {
        const state: Arrival = { wanted: trip?.returnTo, wasInterrupted: true };

        await navigate(signInPath, { ...REPLACE, state });
      }
    },
    { showsOwnError: true },
  );

  const hasStarted = useRef(false);

  useEffect(() => {
    if (!hasStarted.current) run();
    hasStarted.current = true;
  });

  if (!error) {
    return (
      <Entrance title={entering.returning}>
        <Loading />
      </Entrance>
    );
  }

  const { purpose = 'signIn', returnTo = '/' } = errand ?? {};
  const way = purpose === 'signIn' ? { to: signInPath, state: { wanted: returnTo } } : { to: returnTo };

  return (
    <Entrance title={entering.failed[purpose]}>
      <ProblemNotice error={error} />
      <Link {...way} replace className="button" data-variant="primary">
        {entering.back[purpose]}
      </Link>
    </Entrance>
  );
}

/** Hands the provider's answer to the route of the errand, and goes on to the view that it came from. */
function useFinish(): (errand: Errand, proof: { flow: string; answer: string }) => Promise<void> {
  const valija = useValija();
  const navigate = useNavigate();
  const enter = useEnter();
  const showToast = useToast();

  return async ({ purpose, tenantId, userId, returnTo }, proof) => {
    if (purpose === 'signIn') {
      const { user } = await valija.call('signInByProvider', { body: { tenantId, ...proof } });

      return enter(user.id, returnTo);
    }

    // Another tab may have signed in as someone else meanwhile, whose password must not be erased.
    if ((await valija.call('getSignIn')).user.id !== userId) throw new TranslatedError(problems.other_user);

    if (purpose === 'test') returnedTest.set(await valija.call('testSignInProvider', { body: proof }));
    else {
      await valija.call('connectProvider', { body: proof });
      showToast('good', connecting.connected);
    }

    return navigate(returnTo, REPLACE);
  };
}
