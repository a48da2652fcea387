import { Ban, KeyRound, Link2, Play, Trash2, UserPlus } from 'lucide-react';
import type { ReactNode } from 'react';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { ApiKeyDialog } from '../settings/new-api-key-dialog.js';
import type { Tenant } from '../settings/usage.js';
import { tenants } from '../texts/operator.js';
import { apiKeys, users } from '../texts/settings.js';
import { Button } from '../ui/button.js';
import { useDialogs } from '../ui/dialog-host.js';
import { FormDialog } from '../ui/dialog.js';
import { NameField } from '../ui/fields.js';
import { MoreMenu } from '../ui/menu.js';
import { SecretDialog } from '../ui/secret-dialog.js';
import { DeleteTenantDialog } from './delete-tenant-dialog.js';

export function TenantControls({ tenant: { id, name, suspended } }: { tenant: Tenant }): ReactNode {
  const valija = useValija();
  const dialogs = useDialogs();
  const params = { id };

  const suspend = (wanted: boolean): Promise<Tenant> =>
    valija.call('changeTenant', { params, body: { suspended: wanted } });
  const resume = useChange(() => suspend(false), { success: tenants.resumeDone });

  const showLink = (title: string, description: string, url: string): void =>
    dialogs.open(<SecretDialog title={title} description={description} secrets={{ [users.link]: url }} />);

  const makeOwnerLink = useChange(() => valija.call('createOwnerLink', { params }), {
    onDone: ({ url }) => showLink(tenants.ownerLink, tenants.ownerLinkHelp, url),
  });

  const makeResetLink = useChange(() => valija.call('createOwnerResetLink', { params }), {
    onDone: ({ url, owners }) =>
      owners.length > 0
        ? showLink(tenants.resetLink, tenants.resetLinkHelp(owners), url)
        : showLink(tenants.ownerLink, `${tenants.noOwnerYet} ${tenants.ownerLinkHelp}`, url),
  });

  const issuing = (
    <FormDialog
      title={tenants.issueKey}
      submitLabel={apiKeys.create}
      submit={(values) => valija.call('createTenantApiKey', { params, body: { name: values.text('name') } })}
      onDone={({ apiKey }) => dialogs.open(<ApiKeyDialog apiKey={apiKey} />)}
    >
      <NameField hint={apiKeys.nameHint} />
    </FormDialog>
  );

  const suspending = (
    <FormDialog
      title={tenants.suspendTitle(name)}
      description={tenants.suspendHelp}
      danger
      submitLabel={tenants.suspend}
      submit={() => suspend(true)}
      success={tenants.suspendDone}
    />
  );

  return (
    <>
      <Button icon={Link2} busy={makeResetLink.busy} onClick={() => makeResetLink.run()}>
        {tenants.makeResetLink}
      </Button>
      <MoreMenu
        entries={[
          { label: tenants.makeOwnerLink, icon: UserPlus, run: makeOwnerLink.run },
          { label: tenants.issueKey, icon: KeyRound, opens: issuing },
          suspended
            ? { label: tenants.resume, icon: Play, run: resume.run }
            : { label: tenants.suspend, icon: Ban, opens: suspending },
          { label: tenants.remove, icon: Trash2, danger: true, opens: <DeleteTenantDialog id={id} name={name} /> },
        ]}
      />
    </>
  );
}
