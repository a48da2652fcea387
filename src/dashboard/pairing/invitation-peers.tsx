// The peers that a pairing is about: the one that has the partner's tax id before, and the one that it makes.
import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Answer, Peer } from '../../client/index.js';
import { useAnswer } from '../api/answers.js';
import { peerName, peerPath } from '../peers/peer-reference.js';
import { paired } from '../texts/pairing/joining.js';
import { ButtonLink } from '../ui/button.js';
import { Dialog, DialogButtons } from '../ui/dialog.js';
import { Choice } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Notice } from '../ui/notice.js';

/** A search, since the peer may have been removed. Undefined while it loads, and null if there is no such peer. */
export function usePeerWithDevice(companyId: string, deviceId: string): Peer | null | undefined {
  const { data: page } = useAnswer(
    'listPeers',
    { params: { id: companyId }, query: { q: deviceId } },
    { pace: 'once' },
  );

  return page && (page.data.find((peer) => peer.deviceId === deviceId) ?? null);
}

export function usePeer(companyId: string, peerId: string | undefined): UseQueryResult<Answer<'getPeer'>> {
  const params = { id: companyId, peerId: peerId ?? '' };

  return useAnswer('getPeer', { params }, { pace: 'once', enabled: peerId !== undefined });
}

/** The peer that gets a company's invoices for this tax id. */
export function useTaxIdHolder(companyId: string | undefined, taxId: string | null | undefined): Peer | undefined {
  const query = { taxId: taxId ?? '', peersOf: companyId };
  const { data } = useAnswer('getTaxIdCheck', { query }, { pace: 'once', enabled: Boolean(companyId && taxId) });

  return usePeer(companyId ?? '', data?.holders[0]?.id).data;
}

/** Says who gets a tax id's invoices, and offers to replace a mail peer. `readReplaced` reads the answer. */
export function HolderNotice({ holder, replacesAtFirst }: { holder: Peer; replacesAtFirst?: true }): ReactNode {
  const name = peerName(holder);

  if (holder.channel !== 'email') {
    return (
      <Notice tone="warning" title={paired.holder(name)}>
        {holder.taxIdClaimed ? paired.holderClaims : paired.holderStays}
      </Notice>
    );
  }

  return (
    <>
      <Notice tone="info" title={paired.holder(name)}>
        {paired.holderByMail}
      </Notice>
      <Choice
        key={holder.id}
        label={paired.replace(name)}
        hint={paired.replaceHint}
        name="replaces"
        value={holder.id}
        defaultChecked={replacesAtFirst}
      />
    </>
  );
}

export function readReplaced(values: FormValues): string | undefined {
  return values.text('replaces') || undefined;
}

export function ViewPeerLink({ peer }: { peer: Peer }): ReactNode {
  return <ButtonLink to={peerPath(peer)}>{paired.viewPeer}</ButtonLink>;
}

export function PairedDialog({ peer }: { peer: Peer }): ReactNode {
  return (
    <Dialog title={paired.title(peerName(peer))}>
      <Notice tone="good" role="status">
        {paired.both}
      </Notice>
      <RoutingNotice peer={peer} />
      <DialogButtons>
        <ViewPeerLink peer={peer} />
      </DialogButtons>
    </Dialog>
  );
}

/** Nothing, if the peer's invoices find it with no warning. */
function RoutingNotice({ peer: { taxId, taxIdClaimed, taxIdHolder } }: { peer: Peer }): ReactNode {
  if (taxIdHolder) {
    return (
      <Notice tone="warning" title={paired.holder(peerName({ name: taxIdHolder.name, deviceId: '' }))}>
        {paired.holderStays}
      </Notice>
    );
  }

  if (taxId === null) return <Notice tone="info">{paired.noTaxId}</Notice>;

  return taxIdClaimed && <Notice tone="info">{paired.claimed(taxId)}</Notice>;
}
