import { HardDrive, ListX } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { backlogUse, storageUse } from '../settings/usage.js';
import { overview } from '../texts/overview.js';
import { words } from '../texts/words.js';
import { ButtonLink } from '../ui/button.js';
import { Item } from '../ui/item.js';

export function StorageFull(): ReactNode {
  const { data: tenant } = useAnswer('getOwnTenant', {});

  const settings = useRights().own && (
    <ButtonLink small to="/settings">
      {words.settings}
    </ButtonLink>
  );

  return (
    <Item tone="danger" icon={HardDrive} title={overview.storageFull} actions={settings}>
      <Help use={tenant && storageUse(tenant)}>{overview.storageFullHelp}</Help>
    </Item>
  );
}

export function BacklogFull(): ReactNode {
  const { data: tenant } = useAnswer('getOwnTenant', {});

  const queue = (
    <ButtonLink small to="/documents?status=queued">
      {overview.viewQueue}
    </ButtonLink>
  );

  return (
    <Item tone="danger" icon={ListX} title={overview.backlogFull} actions={queue}>
      <Help use={tenant && backlogUse(tenant)}>{overview.backlogFullHelp}</Help>
    </Item>
  );
}

/** A user who is limited to some companies is not told the firm's use. */
function Help({ use, children }: { use: string | undefined; children: string }): ReactNode {
  return <small>{use === undefined ? children : `${use}. ${children}`}</small>;
}
