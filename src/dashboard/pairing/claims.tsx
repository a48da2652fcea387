import type { ReactNode } from 'react';
import type { Peer } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useValija } from '../api/connection.js';
import { TaxIdNotice } from '../companies/tax-id-field.js';
import { peerName, peerParams, peerPath, type PeerReference } from '../peers/peer-reference.js';
import { claims } from '../texts/pairing/claims.js';
import { peers } from '../texts/peers.js';
import { words } from '../texts/words.js';
import { Badge } from '../ui/badge.js';
import { ButtonLink } from '../ui/button.js';
import { Copyable } from '../ui/copy.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import { Notice } from '../ui/notice.js';

type Holder = NonNullable<Peer['taxIdHolder']>;

const holderName = ({ name }: Holder): string => name ?? peers.nameless;

/** Something that a peer says of itself. */
export function Unverified({ children }: { children: string }): ReactNode {
  return (
    <>
      <bdi>{children}</bdi> <Badge>{claims.unverified}</Badge>
    </>
  );
}

export function PeerTaxId({ peer: { taxId, taxIdClaimed } }: { peer: Peer }): ReactNode {
  return taxId !== null && taxIdClaimed ? <Unverified>{taxId}</Unverified> : taxId;
}

interface ConfirmProps {
  peer: Omit<PeerReference, 'channel'> & Partial<Pick<Peer, 'taxId' | 'taxIdHolder'>>;
  taxId: string;
  /** Another request that confirms it, in place of setting the peer's `taxId`. */
  confirm?: () => Promise<unknown>;
  onDone?: () => void;
}

/** If another peer gets the invoices for the tax id, confirming also takes the tax id from that peer. */
export function ConfirmTaxIdDialog({ peer, taxId, confirm, onDone }: ConfirmProps): ReactNode {
  const valija = useValija();
  const params = peerParams(peer);
  const replaced = peer.taxId === taxId ? null : peer.taxId;

  // A holder is of the peer's own tax id, if it has one, and so has nothing to do with one that replaces it.
  const holder = replaced ? null : peer.taxIdHolder;

  const record = async (): Promise<void> => {
    await valija.call('changePeer', { params, body: { taxId } });
    if (holder) await valija.call('changePeer', { params: { ...params, peerId: holder.id }, body: { taxId: null } });
  };

  return (
    <FormDialog
      title={claims.confirmTitle(peerName(peer), taxId)}
      description={claims.confirmHelp}
      submitLabel={claims.confirm}
      submit={confirm ?? record}
      success={claims.confirmed}
      onDone={onDone}
    >
      {peer.deviceId !== '' && <Copyable label={words.deviceId}>{peer.deviceId}</Copyable>}
      {replaced && <Notice tone="warning">{claims.replaces(replaced)}</Notice>}
      {holder ? (
        <Notice tone="warning">{claims.moveHelp(holderName(holder))}</Notice>
      ) : (
        <TaxIdNotice of={{ id: peer.id, taxId }} peersOf={peer.companyId} />
      )}
    </FormDialog>
  );
}

/** What is doubtful about a peer's tax id, on its page. */
export function TaxIdNotices({ peer }: { peer: Peer }): ReactNode {
  const { change } = useRights();
  const { companyId, taxIdClaimed, taxIdHolder: holder } = peer;
  const taxId = peer.taxId ?? peer.declaredTaxId;
  if (taxId === null) return null;

  const confirm = change && (
    <DialogButton small opens={<ConfirmTaxIdDialog peer={peer} taxId={taxId} />}>
      {holder ? claims.move : claims.confirm}
    </DialogButton>
  );

  if (holder) {
    const actions = (
      <>
        <ButtonLink small to={peerPath({ id: holder.id, companyId })}>
          {claims.viewHolder}
        </ButtonLink>
        {confirm}
      </>
    );

    return (
      <Notice tone="warning" title={claims.heldTitle(taxId, holderName(holder))} actions={actions}>
        {claims.heldHelp}
      </Notice>
    );
  }

  return (
    <>
      {taxIdClaimed && (
        <Notice tone="warning" title={claims.title(taxId)} actions={confirm}>
          {claims.help}
        </Notice>
      )}
      <TaxIdNotice of={peer} peersOf={companyId} />
    </>
  );
}
