import { KeyRound, Pencil, Plus, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Schemas } from '../../client/index.js';
import { useAnswer } from '../api/answers.js';
import { useValija } from '../api/connection.js';
import { CompanyName } from '../companies/company-name.js';
import { AboutCompany } from '../navigation/about-company.js';
import { usePaging } from '../navigation/paging.js';
import { common } from '../texts/common.js';
import { textFor } from '../texts/say.js';
import { apiKeys } from '../texts/settings.js';
import { words } from '../texts/words.js';
import { Badge } from '../ui/badge.js';
import { Card } from '../ui/card.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import { NameField, readName } from '../ui/fields.js';
import { MoreMenu } from '../ui/menu.js';
import { PagedTable } from '../ui/paged-table.js';
import { Empty } from '../ui/states.js';
import { Time, useNow } from '../ui/time.js';
import { TwoLines } from '../ui/two-lines.js';
import { NewApiKeyDialog } from './new-api-key-dialog.js';

type ApiKey = Schemas['ApiKey'];

export function ApiKeySettings(): ReactNode {
  const paging = usePaging();
  const list = useAnswer('listApiKeys', { query: paging.query }, { keepsLast: true });

  const create = (
    <DialogButton variant="primary" icon={Plus} opens={<NewApiKeyDialog />}>
      {apiKeys.create}
    </DialogButton>
  );

  return (
    <Card title={apiKeys.title} description={apiKeys.help} actions={create} flush>
      <PagedTable
        label={apiKeys.title}
        list={list}
        paging={paging}
        empty={<Empty icon={KeyRound} title={apiKeys.empty} />}
        columns={[
          {
            label: common.name,
            kind: 'title',
            cell: ({ name, prefix }) => <TwoLines second={<code>{prefix}…</code>}>{name}</TwoLines>,
          },
          {
            label: apiKeys.permissions,
            cell: ({ scopes }) => scopes.map((scope) => textFor(apiKeys.scopes, scope)?.name ?? scope).join(', '),
          },
          { label: words.company, cell: ({ companyId }) => <CompanyName id={companyId} /> },
          {
            label: apiKeys.lastUsed,
            kind: 'short',
            cell: ({ lastUsedAt }) => (lastUsedAt ? <Time at={lastUsedAt} /> : common.never),
          },
          { label: apiKeys.expires, kind: 'short', cell: ({ expiresAt }) => <Expiry at={expiresAt} /> },
          {
            label: common.actions,
            kind: 'actions',
            cell: (apiKey) => (
              <AboutCompany id={apiKey.companyId}>
                <ApiKeyMenu apiKey={apiKey} />
              </AboutCompany>
            ),
          },
        ]}
      />
    </Card>
  );
}

function Expiry({ at }: { at: string | null }): ReactNode {
  const nowMs = useNow();
  if (at === null) return common.never;

  return Date.parse(at) < nowMs ? <Badge tone="danger">{apiKeys.expired}</Badge> : <Time at={at} />;
}

function ApiKeyMenu({ apiKey: { id, name } }: { apiKey: ApiKey }): ReactNode {
  const valija = useValija();

  const renaming = (
    <FormDialog
      title={apiKeys.rename}
      submitLabel={common.save}
      submit={(values) =>
        values.saveChanges(readName, () => valija.call('changeApiKey', { params: { id }, body: readName(values) }))
      }
      success={common.saved}
    >
      <NameField defaultValue={name} />
    </FormDialog>
  );

  const revoking = (
    <FormDialog
      title={apiKeys.revokeTitle(name)}
      description={apiKeys.revokeHelp}
      danger
      submitLabel={apiKeys.revoke}
      submit={() => valija.call('deleteApiKey', { params: { id } })}
      success={apiKeys.revoked}
    />
  );

  return (
    <MoreMenu
      of={name}
      entries={[
        { label: apiKeys.rename, icon: Pencil, opens: renaming },
        { label: apiKeys.revoke, icon: Trash2, danger: true, opens: revoking },
      ]}
    />
  );
}
