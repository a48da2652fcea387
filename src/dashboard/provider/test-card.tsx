import { FlaskConical } from 'lucide-react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import type { Schemas } from '../../client/index.js';
import { DirectoryFields, inDirectoryTerms, readDirectoryFields } from '../access/directory-fields.js';
import { OtherOrigin } from '../access/other-origin.js';
import { canLeaveFromHere, leaveForProvider, returnedTest } from '../access/provider-trip.js';
import { useSignIn } from '../access/rights.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { providerTest as texts } from '../texts/sign-in/rules.js';
import { Button } from '../ui/button.js';
import { Card } from '../ui/card.js';
import type { FormValues } from '../ui/form-values.js';
import { Form } from '../ui/form.js';
import { Notice } from '../ui/notice.js';
import { kindOf, type Provider } from './saving.js';
import { TestedPerson } from './tested-person.js';
import { FaultNotice, SIGN_IN_SETTINGS_PATH } from './trouble.js';

type Result = Schemas['ProviderTest'];

/** What a test's result depends on. */
const basisOf = ({ oidc, ldap, rules }: Provider): string => JSON.stringify([oidc, ldap, rules]);

export function TestCard({ provider, signInUrl }: { provider: Provider; signInUrl: string }): ReactNode {
  const valija = useValija();
  const { tenantId, user } = useSignIn();
  const kind = kindOf(provider);
  const canStart = kind === 'ldap' || canLeaveFromHere(signInUrl);

  const [{ result, basis }, setTest] = useState(() => ({ result: returnedTest.get(), basis: basisOf(provider) }));
  const [asksForPerson, setAsksForPerson] = useState(false);
  const show = (shown: Result | undefined): void => setTest({ result: shown, basis: basisOf(provider) });

  const outcome = useRef<HTMLDivElement>(null);

  // After a trip to the provider the page starts at its top, where a phone would not show the result.
  useEffect(() => {
    if (returnedTest.get()) outcome.current?.scrollIntoView({ block: 'nearest' });
    returnedTest.set(undefined);
  }, []);

  const start = useChange(async () => {
    show(undefined);
    const tested = await valija.call('testSignInProvider', { body: {} });
    setAsksForPerson(kind === 'ldap' && tested.error === null);

    if (!tested.start) show(tested);
    else
      leaveForProvider(tested.start, { purpose: 'test', tenantId, userId: user.id, returnTo: SIGN_IN_SETTINGS_PATH });
  });

  const testPerson = (values: FormValues): Promise<Result> => {
    show(undefined);

    return inDirectoryTerms(valija.call('testSignInProvider', { body: readDirectoryFields(values) }));
  };

  const isOutdated = basis !== basisOf(provider);

  const button = canStart && (
    <Button icon={FlaskConical} busy={start.busy} onClick={() => start.run()}>
      {texts.run}
    </Button>
  );

  return (
    <Card title={texts.title} description={texts.help[kind]} actions={button}>
      {!canStart && <OtherOrigin url={new URL(SIGN_IN_SETTINGS_PATH, signInUrl)} />}
      {result && (
        <div ref={outcome} className="stack">
          {isOutdated && <Notice tone="neutral">{texts.outdated}</Notice>}
          {result.error && !isOutdated && <FaultNotice fault={result.error} role="alert" />}
          {!result.error && !result.person && !isOutdated && (
            <Notice tone="good" role="status">
              {texts.connected}
            </Notice>
          )}
          {result.person && <TestedPerson provider={provider} person={result.person} isOutdated={isOutdated} />}
        </div>
      )}
      {asksForPerson && (
        <Form submitLabel={texts.tryPerson} submit={testPerson} onDone={show}>
          <div className="field-grid">
            <DirectoryFields isTest />
          </div>
        </Form>
      )}
    </Card>
  );
}
