import { Link2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Schemas } from '../../client/index.js';
import { useAnswer } from '../api/answers.js';
import { useValija } from '../api/connection.js';
import { rewording } from '../api/problems.js';
import { connecting, entering } from '../texts/sign-in/entering.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import type { FormValues } from '../ui/form-values.js';
import { Notice } from '../ui/notice.js';
import { Loaded } from '../ui/states.js';
import { DirectoryFields, inDirectoryTerms, readDirectoryFields } from './directory-fields.js';
import { OtherOrigin } from './other-origin.js';
import { canLeaveFromHere, leaveForProvider } from './provider-trip.js';
import { useSignIn } from './rights.js';

/** Offers a user who has a password to sign in through the tenant's provider instead. */
export function ConnectOffer(): ReactNode {
  const { tenantId } = useSignIn();
  const options = useAnswer('getSignInOptions', { query: { tenantId } }, { pace: 'once' });

  return <Loaded from={options}>{({ provider }) => provider && <Offer provider={provider} />}</Loaded>;
}

function Offer({ provider }: { provider: Schemas['OfferedProvider'] }): ReactNode {
  return (
    <>
      <p>{connecting.offer(provider.name)}</p>
      {provider.kind === 'ldap' || canLeaveFromHere(provider.signInUrl) ? (
        <div className="row">
          <DialogButton icon={Link2} opens={<ConnectDialog provider={provider} />}>
            {connecting.connect}
          </DialogButton>
        </div>
      ) : (
        <OtherOrigin url={new URL('/settings/account', provider.signInUrl)} />
      )}
    </>
  );
}

function ConnectDialog({ provider }: { provider: Schemas['OfferedProvider'] }): ReactNode {
  const valija = useValija();
  const { user, tenantId } = useSignIn();
  const isDirectory = provider.kind === 'ldap';

  const connect = (values: FormValues): Promise<unknown> =>
    inDirectoryTerms(valija.call('connectProvider', { body: readDirectoryFields(values) }));

  const leave = async (): Promise<void> => {
    const start = await valija
      .call('startProviderSignIn', { body: { tenantId } })
      .catch(rewording('not_found', entering.providerGone));

    leaveForProvider(start, {
      purpose: 'connect',
      tenantId,
      userId: user.id,
      returnTo: location.pathname + location.search,
    });
  };

  return (
    <FormDialog
      title={connecting.title(user.email, provider.name)}
      description={connecting.consequences(provider.name)}
      danger
      submitLabel={connecting.submit}
      submit={isDirectory ? connect : leave}
      success={isDirectory ? connecting.connected : undefined}
    >
      {!isDirectory && user.twoStep && <Notice tone="info">{connecting.losesTwoStep}</Notice>}
      {user.role === 'owner' && <Notice tone="warning">{connecting.ownerNeeded}</Notice>}
      {isDirectory && <DirectoryFields host={provider.directoryHost} />}
    </FormDialog>
  );
}
