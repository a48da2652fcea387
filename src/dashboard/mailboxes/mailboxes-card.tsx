import { Check, Clock, Inbox, Pause, Pencil, Play, Plus, Trash2, Unplug } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRights, useUser } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { CompanyName } from '../companies/company-name.js';
import { usePaging } from '../navigation/paging.js';
import { common } from '../texts/common.js';
import { mailboxes as texts } from '../texts/mailboxes.js';
import { Badge, type Appearance } from '../ui/badge.js';
import { Card } from '../ui/card.js';
import { DialogButton } from '../ui/dialog-button.js';
import { Item } from '../ui/item.js';
import { MoreMenu } from '../ui/menu.js';
import { Pager } from '../ui/paged-table.js';
import { Empty, Loaded } from '../ui/states.js';
import { RelativeTime } from '../ui/time.js';
import { MailboxDialog, RemoveMailboxDialog, TestDialog, type Mailbox } from './mailbox-dialogs.js';
import { MailboxError } from './mailbox-error.js';

const APPEARANCES: Record<Mailbox['state'], Appearance> = {
  working: { tone: 'good', icon: Check },
  starting: { tone: 'neutral', icon: Clock },
  failing: { tone: 'danger', icon: Unplug },
  paused: { tone: 'warning', icon: Pause },
};

/** One company's own mailboxes, or all that the user may see. */
export function MailboxesCard({ companyId }: { companyId?: string }): ReactNode {
  const paging = usePaging('mailboxCursor');
  const list = useAnswer('listMailboxes', { query: { companyId, ...paging.query } }, { pace: 'brisk' });

  const add = useRights().change && (
    <DialogButton small icon={Plus} opens={<MailboxDialog companyId={companyId} />}>
      {texts.add}
    </DialogButton>
  );

  const seesAll = useUser().companyIds === null;
  const empty =
    companyId === undefined && seesAll ? (
      <Empty icon={Inbox} title={texts.empty}>
        {texts.emptyHelp}
      </Empty>
    ) : (
      <p className="card-body muted">{companyId === undefined ? texts.noneAccessible : texts.noneOwn}</p>
    );

  return (
    <Card title={texts.title} description={texts.description} actions={add} flush>
      <Loaded from={list}>
        {({ data }) =>
          data.length === 0 ? (
            empty
          ) : (
            <ul className="items">
              {data.map((mailbox) => (
                <MailboxItem key={mailbox.id} mailbox={mailbox} />
              ))}
            </ul>
          )
        }
      </Loaded>
      <Pager paging={paging} nextCursor={list.data?.nextCursor ?? null} />
    </Card>
  );
}

function MailboxItem({ mailbox }: { mailbox: Mailbox }): ReactNode {
  const { companyId, address, folder, state, lastError, nextAttemptAt, checkedAt, authservId } = mailbox;
  const { change } = useRights();

  const title = (
    <>
      {address} <Badge tone={APPEARANCES[state].tone}>{texts.states[state]}</Badge>
    </>
  );

  return (
    <Item
      {...APPEARANCES[state]}
      title={title}
      companyId={companyId}
      actions={change && <Controls mailbox={mailbox} />}
    >
      <small>
        {companyId === null ? texts.wholeFirm : <CompanyName id={companyId} />} · <bdi>{folder}</bdi>
        {checkedAt !== null && (
          <>
            {' · '}
            {texts.checked}: <RelativeTime at={checkedAt} />
          </>
        )}
        {nextAttemptAt !== null && (
          <>
            {' · '}
            {texts.nextAttempt}: <RelativeTime at={nextAttemptAt} upcoming />
          </>
        )}
      </small>
      {lastError ? <MailboxError error={lastError} /> : authservId === null && <small>{texts.provesNobody}</small>}
    </Item>
  );
}

function Controls({ mailbox }: { mailbox: Mailbox }): ReactNode {
  const { id, address, paused } = mailbox;
  const valija = useValija();

  const toggle = useChange(() => valija.call('changeMailbox', { params: { id }, body: { paused: !paused } }), {
    success: (changed) => (changed.paused ? texts.paused : texts.resumed),
  });

  return (
    <>
      <DialogButton small opens={<TestDialog mailbox={mailbox} />}>
        {texts.test}
      </DialogButton>
      <MoreMenu
        of={address}
        entries={[
          { label: common.edit, icon: Pencil, opens: <MailboxDialog saved={mailbox} /> },
          { label: paused ? texts.resume : texts.pause, icon: paused ? Play : Pause, run: () => toggle.run() },
          { label: texts.remove, icon: Trash2, danger: true, opens: <RemoveMailboxDialog mailbox={mailbox} /> },
        ]}
      />
    </>
  );
}
