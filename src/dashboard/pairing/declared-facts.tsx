import type { ReactNode } from 'react';
import { taxIdsMatch } from '../../base/tax-id.js';
import type { Peer } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useValija } from '../api/connection.js';
import { peerName, peerParams } from '../peers/peer-reference.js';
import { common } from '../texts/common.js';
import { claims } from '../texts/pairing/claims.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import { Fact } from '../ui/facts.js';
import { ConfirmTaxIdDialog, Unverified } from './claims.js';

/** What a peer last said of itself. A name or tax id is shown only if it is not the one recorded here. */
export function DeclaredFacts({ peer }: { peer: Peer }): ReactNode {
  const { declaredName: name, declaredTaxId: taxId, declaredAddresses } = peer;

  return (
    <>
      {name !== null && name !== peer.name && (
        <Declared label={claims.declaredName} take={claims.takeName} opens={<TakeNameDialog peer={peer} name={name} />}>
          {name}
        </Declared>
      )}
      {taxId !== null && !taxIdsMatch(taxId, peer.taxId ?? '') && (
        <Declared
          label={claims.declaredTaxId}
          take={claims.takeTaxId}
          opens={<ConfirmTaxIdDialog peer={peer} taxId={taxId} />}
        >
          {taxId}
        </Declared>
      )}
      <Fact label={claims.declaredAddresses} wide>
        {declaredAddresses.length > 0 &&
          declaredAddresses.map((address) => (
            <p key={address}>
              <code>{address}</code>
            </p>
          ))}
      </Fact>
    </>
  );
}

function Declared(props: { label: string; take: string; opens: ReactNode; children: string }): ReactNode {
  const { label, take, opens, children } = props;
  const { change } = useRights();

  return (
    <Fact label={label} wide>
      <span className="row">
        <Unverified>{children}</Unverified>
        {change && (
          <DialogButton small opens={opens}>
            {take}
          </DialogButton>
        )}
      </span>
    </Fact>
  );
}

function TakeNameDialog({ peer, name }: { peer: Peer; name: string }): ReactNode {
  const valija = useValija();

  return (
    <FormDialog
      title={claims.takeNameTitle(peerName(peer), name)}
      submitLabel={claims.takeName}
      submit={() => valija.call('changePeer', { params: peerParams(peer), body: { name } })}
      success={common.saved}
    />
  );
}
