import { useState, type ReactNode } from 'react';
import { Link, useLocation, useParams, useSearchParams } from 'react-router';
import { useAnswer } from '../api/answers.js';
import { access } from '../texts/access.js';
import { entering } from '../texts/sign-in/entering.js';
import { Button } from '../ui/button.js';
import { ProblemNotice } from '../ui/form.js';
import { Notice } from '../ui/notice.js';
import { Loading } from '../ui/states.js';
import type { Arrival } from './entering.js';
import { Entrance } from './entrance.js';
import { ForgottenPassword } from './forgotten-password.js';
import { PasswordForm } from './password-form.js';
import { ProviderForm, WANTED_PARAMETER } from './provider-form.js';
import { knownTenant, signedInNote } from './remembered.js';

/** Anybody can write a link, so only a path of this dashboard is followed. */
const OWN_PATH = /^\/(\w[\w/-]*)?(\?\S*)?$/;

/** It offers the provider of the tenant in the address, or else of the one that this browser knows, or of the only one. */
export function SignInView(): ReactNode {
  const named = useParams().tenantId;
  const linked = useSearchParams()[0].get(WANTED_PARAMETER) ?? '';
  const { wanted = OWN_PATH.test(linked) ? linked : '/', wasInterrupted } = (useLocation().state ?? {}) as Arrival;

  const [known, setKnown] = useState(knownTenant.get);
  const [prefersPassword, setPrefersPassword] = useState(false);

  const tenantId = named ?? known ?? undefined;
  const { data: options, error, isFetched } = useAnswer('getSignInOptions', { query: { tenantId } }, { pace: 'still' });
  const provider = options?.provider;
  const shown = prefersPassword ? undefined : provider;

  const forget = (): void => {
    knownTenant.clear();
    setKnown(null);
  };

  const footer = (
    <span className="stack-tight">
      {signedInNote.isSet() && <Link to={wanted}>{entering.continueSignedIn}</Link>}
      <Link to="/operator">{access.operatorLink}</Link>
    </span>
  );

  return (
    <Entrance
      title={access.signIn}
      description={shown ? entering.offerHelp(shown.tenantName, shown.name) : access.signInHelp}
      footer={footer}
    >
      {wasInterrupted && <Notice tone="warning">{entering.interrupted}</Notice>}
      {tenantId !== undefined && provider === null && <Notice tone="neutral">{entering.noProvider}</Notice>}
      {tenantId !== undefined && !options && error && <ProblemNotice error={error} />}
      {!isFetched && <Loading />}
      {shown && <ProviderForm key={shown.tenantId} provider={shown} wanted={wanted} />}
      {isFetched && !shown && (
        <>
          <PasswordForm wanted={wanted} />
          <ForgottenPassword mailsLinks={options?.mailsPasswordLinks === true} />
        </>
      )}
      {(provider ?? tenantId === known) && (
        <div className="stack-tight ruled">
          {provider && (
            <Button onClick={() => setPrefersPassword(!prefersPassword)}>
              {prefersPassword ? entering.signInWith(provider.name) : entering.usePassword}
            </Button>
          )}
          {tenantId === known && (
            <Button variant="quiet" small onClick={forget}>
              {entering.forget}
            </Button>
          )}
        </div>
      )}
    </Entrance>
  );
}
