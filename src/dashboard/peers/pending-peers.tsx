import { EyeOff, UserRoundPlus } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Schemas } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { CompanyName } from '../companies/company-name.js';
import { ShortDeviceId } from '../companies/short-device-id.js';
import { useSpansCompanies } from '../companies/use-companies.js';
import { usePaging } from '../navigation/paging.js';
import { channelChange } from '../texts/channels.js';
import { pendingPeers } from '../texts/peers.js';
import { words } from '../texts/words.js';
import { Badge } from '../ui/badge.js';
import { Button } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { Copyable } from '../ui/copy.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import { Item } from '../ui/item.js';
import { Notice } from '../ui/notice.js';
import { Pager } from '../ui/paged-table.js';
import { RelativeTime } from '../ui/time.js';
import { ExistingPeerDialog } from './change-channel.js';
import { PeerFields, readPeerFields } from './peer-fields.js';

type PendingPeer = Schemas['PendingPeer'];

/** Renders nothing while there are no pending peers. */
export function PendingPeers({ companyId, ignored }: { companyId: string | undefined; ignored?: true }): ReactNode {
  const paging = usePaging(ignored ? 'ignoredCursor' : 'pendingCursor');
  const { data: page } = useAnswer('listPendingPeers', { query: { companyId, ignored, ...paging.query } });
  if (!page || (page.data.length === 0 && paging.query.cursor === undefined)) return null;

  return (
    <Card
      title={ignored ? pendingPeers.ignoredTitle : pendingPeers.title}
      description={ignored ? pendingPeers.ignoredDescription : pendingPeers.description}
      flush
    >
      <ul className="items">
        {page.data.map((pending) => (
          <PendingPeerItem key={pending.id} pending={pending} />
        ))}
      </ul>
      <Pager paging={paging} nextCursor={page.nextCursor} />
    </Card>
  );
}

export function PendingPeerItem({ pending }: { pending: PendingPeer }): ReactNode {
  const { id, companyId, deviceId, declaredName, ignored, lastSeenAt } = pending;
  const valija = useValija();
  const { change } = useRights();
  const spansCompanies = useSpansCompanies();

  const dismiss = useChange(
    () => valija.call(ignored ? 'deletePendingPeer' : 'ignorePendingPeer', { params: { id } }),
    {
      success: ignored ? pendingPeers.forgetDone : pendingPeers.ignoreDone,
    },
  );

  const actions = change && (
    <>
      <Button small variant="quiet" busy={dismiss.busy} onClick={() => dismiss.run()}>
        {ignored ? pendingPeers.forget : pendingPeers.ignore}
      </Button>
      <DialogButton small opens={<AcceptDialog pending={pending} />}>
        {pendingPeers.accept}
      </DialogButton>
    </>
  );

  const title = declaredName ? (
    <>
      <bdi>{declaredName}</bdi> <Badge>{pendingPeers.selfDeclared}</Badge>
    </>
  ) : (
    pendingPeers.nameless
  );

  return (
    <Item
      tone={ignored ? 'neutral' : 'info'}
      icon={ignored ? EyeOff : UserRoundPlus}
      title={title}
      companyId={companyId}
      actions={actions}
    >
      <small>
        {pendingPeers.wantsToConnect}{' '}
        {spansCompanies && (
          <>
            {' '}
            {pendingPeers.with} <CompanyName id={companyId} />
          </>
        )}{' '}
        · <ShortDeviceId deviceId={deviceId} /> · <RelativeTime at={lastSeenAt} />
      </small>
    </Item>
  );
}

/** The caller's declared name is only a hint, not the field's value, so that an unverified name is not saved unread. */
function AcceptDialog({ pending }: { pending: PendingPeer }): ReactNode {
  const { id, companyId, deviceId, declaredName } = pending;
  const valija = useValija();

  return (
    <FormDialog
      title={pendingPeers.acceptTitle}
      submitLabel={pendingPeers.acceptSubmit}
      submit={(values) => valija.call('acceptPendingPeer', { params: { id }, body: readPeerFields('zcatp2p', values) })}
      success={pendingPeers.accepted}
    >
      <Notice tone="warning">{pendingPeers.acceptWarning}</Notice>
      <Copyable label={words.deviceId}>{deviceId}</Copyable>
      <div className="row">
        <DialogButton small opens={<ExistingPeerDialog pending={pending} />}>
          {channelChange.existing}
        </DialogButton>
      </div>
      <PeerFields
        channel="zcatp2p"
        withoutAddress
        companyId={companyId}
        nameHint={declaredName ? pendingPeers.callsItself(declaredName) : undefined}
      />
    </FormDialog>
  );
}
