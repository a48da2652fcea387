import { Link2, Link2Off } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Answer } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useValija } from '../api/connection.js';
import type { Paging } from '../navigation/paging.js';
import { guests } from '../texts/guests.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import { Item } from '../ui/item.js';
import { Pager } from '../ui/paged-table.js';
import { Loaded, type Loadable } from '../ui/states.js';
import { Time } from '../ui/time.js';

type Links = Answer<'listGuestLinks'>;
type GuestLink = Links['data'][number];

export function LinkList({ list, paging }: { list: Loadable<Links>; paging: Paging }): ReactNode {
  return (
    <>
      <Loaded from={list}>
        {({ data }) =>
          data.length === 0 ? (
            <p className="card-body muted">{guests.none}</p>
          ) : (
            <ul className="items">
              {data.map((link) => (
                <LinkItem key={link.id} link={link} />
              ))}
            </ul>
          )
        }
      </Loaded>
      <Pager paging={paging} nextCursor={list.data?.nextCursor ?? null} />
    </>
  );
}

function LinkItem({ link }: { link: GuestLink }): ReactNode {
  const valija = useValija();
  const { change } = useRights();
  const { id, state, audience, createdBy, createdAt, expiresAt, revokedAt, lastUsedAt, uploadedFiles } = link;
  const name = link.name ?? guests.unnamed;

  const revoking = (
    <FormDialog
      title={guests.revokeTitle(name)}
      description={guests.revokeHelp}
      danger
      submitLabel={guests.revoke}
      submit={() => valija.call('revokeGuestLink', { params: { id } })}
      success={guests.revoked}
    />
  );

  // A closed link works again if its document is restored, so it can still be revoked.
  const revoke = change && (state === 'active' || state === 'closed') && (
    <DialogButton small aria-label={guests.revokeOf(name)} opens={revoking}>
      {guests.revoke}
    </DialogButton>
  );

  return (
    <Item
      tone={state === 'active' ? 'good' : 'neutral'}
      icon={state === 'active' ? Link2 : Link2Off}
      title={name}
      actions={revoke}
    >
      <small>
        {audience && `${guests.audiences[audience].name} · `}
        {guests.states[state]} {state !== 'closed' && <Time at={revokedAt ?? expiresAt} />}
      </small>
      <small>
        {createdBy ? guests.madeBy(createdBy.name ?? createdBy.id) : guests.byMail} · <Time at={createdAt} />
      </small>
      {lastUsedAt !== null && (
        <small>
          {audience ? `${guests.files(uploadedFiles)}, ${guests.lastUpload}` : guests.lastAnswer}{' '}
          <Time at={lastUsedAt} />
        </small>
      )}
    </Item>
  );
}
