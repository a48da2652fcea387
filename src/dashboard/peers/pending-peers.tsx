import { EyeOff, UserRoundPlus } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Peer, Schemas } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { CompanyName } from '../companies/company-name.js';
import { ShortDeviceId, shortId } from '../companies/short-device-id.js';
import { useSpansCompanies } from '../companies/use-companies.js';
import { AboutCompany } from '../navigation/about-company.js';
import { usePaging } from '../navigation/paging.js';
import { Unverified } from '../pairing/claims.js';
import { PendingDecisions } from '../pairing/pending-decisions.js';
import { channelChange } from '../texts/channels.js';
import { pendingDecisions } from '../texts/pairing/pending.js';
import { pendingPeers } from '../texts/peers.js';
import { selecting } from '../texts/selection.js';
import { words } from '../texts/words.js';
import { Badge } from '../ui/badge.js';
import { Button } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { Copyable } from '../ui/copy.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import type { FormValues } from '../ui/form-values.js';
import { Item } from '../ui/item.js';
import { Notice } from '../ui/notice.js';
import { Pager } from '../ui/paged-table.js';
import { SelectBox, useSelection, type Selection } from '../ui/selection.js';
import { RelativeTime } from '../ui/time.js';
import { ExistingPeerDialog } from './change-channel.js';
import { PeerFields, readPeerFields } from './peer-fields.js';

type PendingPeer = Schemas['PendingPeer'];

interface PendingPeersProps {
  companyId: string | undefined;
  ignored?: true;
}

/** Renders nothing while there are no pending peers. A selection ends when another company is chosen. */
export function PendingPeers(props: PendingPeersProps): ReactNode {
  return <PendingPeersCard key={props.companyId} {...props} />;
}

function PendingPeersCard({ companyId, ignored }: PendingPeersProps): ReactNode {
  const paging = usePaging(ignored ? 'ignoredCursor' : 'pendingCursor');
  const { data: page } = useAnswer('listPendingPeers', { query: { companyId, ignored, ...paging.query } });

  const isSelectable = useRights().change && !ignored;
  const selection = useSelection(isSelectable ? (page?.data ?? []) : [], page && (paging.query.cursor ?? ''));
  if (!page || (page.data.length === 0 && paging.query.cursor === undefined)) return null;

  // One caller alone is answered with its own buttons.
  const hasBoxes = isSelectable && (page.data.length > 1 || selection.selected.length > 0);

  const selectAll = hasBoxes && page.data.length > 0 && (
    <label className="choice">
      <SelectBox label={pendingDecisions.selectAll} rows={page.data} selection={selection} />
      {pendingDecisions.selectAll}
    </label>
  );

  return (
    <Card
      title={ignored ? pendingPeers.ignoredTitle : pendingPeers.title}
      description={ignored ? pendingPeers.ignoredDescription : pendingPeers.description}
      actions={selectAll}
      flush
    >
      <ul className="items">
        {page.data.map((pending) => (
          <PendingPeerItem key={pending.id} pending={pending} selection={hasBoxes ? selection : undefined} />
        ))}
      </ul>
      <Pager paging={paging} nextCursor={page.nextCursor} />
      <AboutCompany id={companyId}>
        <PendingDecisions selection={selection} />
      </AboutCompany>
    </Card>
  );
}

interface PendingPeerProps {
  pending: PendingPeer;
  selection?: Selection<PendingPeer>;
}

export function PendingPeerItem({ pending, selection }: PendingPeerProps): ReactNode {
  const { id, companyId, deviceId, declaredName, declaredTaxId, ignored, lastSeenAt } = pending;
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

  const box = selection && (
    <SelectBox label={selecting.selectOne(declaredName ?? shortId(deviceId))} rows={[pending]} selection={selection} />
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
      selector={box}
      companyId={companyId}
      actions={actions}
    >
      {declaredTaxId !== null && (
        <small>
          {words.taxId} <Unverified>{declaredTaxId}</Unverified>
        </small>
      )}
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

/** What the caller declares is only a hint, not a field's value: a tax id that the form sends counts as confirmed. */
function AcceptDialog({ pending }: { pending: PendingPeer }): ReactNode {
  const { id, companyId, deviceId, declaredName, declaredTaxId } = pending;
  const valija = useValija();

  const accept = (values: FormValues): Promise<Peer> => {
    const { name, taxId, ...fields } = readPeerFields('zcatp2p', values);
    const body = { ...fields, name: name ?? undefined, taxId: taxId ?? undefined, useDeclared: true };

    return valija.call('acceptPendingPeer', { params: { id }, body });
  };

  return (
    <FormDialog
      title={pendingPeers.acceptTitle}
      submitLabel={pendingPeers.acceptSubmit}
      submit={accept}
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
        nameHint={declaredName ? pendingDecisions.nameHint(declaredName) : undefined}
        taxIdHint={declaredTaxId ? pendingDecisions.taxIdHint(declaredTaxId) : undefined}
      />
    </FormDialog>
  );
}
