import { Handshake } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Answer, Peer } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useValija } from '../api/connection.js';
import { TaxIdNotice } from '../companies/tax-id-field.js';
import { peerPath } from '../peers/peer-reference.js';
import { common } from '../texts/common.js';
import { finding } from '../texts/pairing/finding.js';
import { peers } from '../texts/peers.js';
import { Badge } from '../ui/badge.js';
import { Button, ButtonLink } from '../ui/button.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import type { FormValues } from '../ui/form-values.js';
import { Notice } from '../ui/notice.js';
import { PresentPeers, readReplacedPeers } from './own-companies.js';

export type Findings = Answer<'findParties'>;

type Party = Findings['data'][number];

interface FindingsProps {
  /** The company that has searched. */
  companyId: string;
  findings: Findings;
  /** Gets the peer of the party that the user has paired with or, if it was a peer already, has chosen. */
  onChosen?: (peerId: string) => void;
}

type PartyProps = Omit<FindingsProps, 'findings'> & { party: Party; hasRivals: boolean };

/** Every party is shown alike, so that among rivals none looks like the one to take. */
export function FoundParties({ findings: { data, hasRivals, hasMore }, ...props }: FindingsProps): ReactNode {
  if (data.length === 0) return null;

  return (
    <>
      {hasRivals && <RivalsNotice />}
      <ul className="found-parties" aria-label={finding.found}>
        {data.map((party) => (
          <li key={`${party.deviceId} ${party.taxId}`} className="card">
            <PartyFacts party={party} />
            <PartyAction {...props} party={party} hasRivals={hasRivals} />
          </li>
        ))}
      </ul>
      {hasMore && <Notice tone="neutral">{finding.hasMore}</Notice>}
    </>
  );
}

/** The introducers that named nobody. Beside a party that was found, only those that could not be asked are of interest. */
export function silentIntroducers({ data, introducers }: Findings): Findings['introducers'] {
  return introducers.filter(({ outcome }) => data.length === 0 || outcome !== 'answered');
}

export function IntroducerAnswers({ findings }: { findings: Findings }): ReactNode {
  return silentIntroducers(findings).map(({ peerId, name, outcome }) => (
    <p key={peerId}>
      <bdi>{name ?? peers.nameless}</bdi> {finding.outcomes[outcome]}
    </p>
  ));
}

function RivalsNotice(): ReactNode {
  return (
    <Notice tone="warning" title={finding.rivals}>
      {finding.rivalsHelp}
    </Notice>
  );
}

function PartyFacts({ party }: { party: Party }): ReactNode {
  return (
    <div className="lines">
      <strong>
        <bdi>{party.name ?? finding.nameless}</bdi>
      </strong>
      <span>{party.taxId}</span>
      <code>{party.deviceId}</code>
      {party.companyId !== null && <small>{finding.own}</small>}
      {party.through.map(({ peerId, name, taxIdClaimed }) => (
        <small key={peerId}>{(taxIdClaimed ? finding.throughClaim : finding.through)(name ?? peers.nameless)}</small>
      ))}
      {party.ignored && (
        <span>
          <Badge tone="warning">{finding.ignored}</Badge>
        </span>
      )}
    </div>
  );
}

function PartyAction(props: PartyProps): ReactNode {
  const { change } = useRights();
  const { companyId, party, onChosen } = props;
  const { peerId } = party;

  if (peerId === null) {
    return (
      change && (
        <DialogButton small icon={Handshake} opens={<PairDialog {...props} />}>
          {finding.pair}
        </DialogButton>
      )
    );
  }

  return (
    <div className="row">
      <Badge>{finding.isPeer}</Badge>
      {onChosen ? (
        <Button small onClick={() => onChosen(peerId)}>
          {finding.chooseRecipient}
        </Button>
      ) : (
        <ButtonLink small to={peerPath({ id: peerId, companyId })}>
          {common.view}
        </ButtonLink>
      )}
    </div>
  );
}

function PairDialog({ companyId, party, hasRivals, onChosen }: PartyProps): ReactNode {
  const valija = useValija();
  const { companyId: ownId, deviceId, name, taxId, addresses } = party;
  const shownName = name ?? finding.nameless;
  const params = { id: companyId };

  const pair = (values: FormValues): Promise<Peer> =>
    ownId === null
      ? valija.call('createPeer', { params, body: { deviceId, name, taxId, addresses: [...addresses, 'dynamic'] } })
      : valija.call('pairCompanies', { params, body: { companyId: ownId, ...readReplacedPeers(values) } });

  return (
    <FormDialog
      title={finding.pairTitle(shownName)}
      description={ownId === null ? finding.pairHelp : finding.pairOwnHelp}
      submitLabel={finding.pair}
      submit={pair}
      success={ownId === null ? finding.added(shownName) : finding.pairedOwn}
      onDone={({ id }) => onChosen?.(id)}
    >
      <PartyFacts party={party} />
      {hasRivals && <RivalsNotice />}
      {ownId === null && taxId !== null && <Notice tone="neutral">{finding.confirmsTaxId(taxId)}</Notice>}
      {ownId === null ? (
        <TaxIdNotice of={{ taxId }} peersOf={companyId} />
      ) : (
        <PresentPeers companyId={companyId} otherId={ownId} />
      )}
    </FormDialog>
  );
}
