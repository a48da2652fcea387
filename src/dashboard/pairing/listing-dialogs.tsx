import type { ReactNode } from 'react';
import type { Peer } from '../../client/index.js';
import { useValija } from '../api/connection.js';
import { explainProblem, TranslatedError } from '../api/problems.js';
import { peerName, peerParams } from '../peers/peer-reference.js';
import { withinRateLimit } from '../sending/file-requests.js';
import { common } from '../texts/common.js';
import { introducers, visibility, vouching } from '../texts/pairing/introducers.js';
import { BulkDialog, type Outcome } from '../ui/bulk-dialog.js';
import { FormDialog } from '../ui/dialog.js';
import { Choice, Choices } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Notice } from '../ui/notice.js';
import { PeerTaxId } from './claims.js';

/** How far a company is made known. An introducer's `vouching` and its member's `visibility` each set a bound. */
export type Listing = Peer['vouching'];

type Field = keyof typeof TEXTS;

const TEXTS = { visibility, vouching };
const LISTINGS: Listing[] = ['none', 'listed', 'introduced'];

export function ListingDialog({ peer, field }: { peer: Peer; field: Field }): ReactNode {
  const valija = useValija();
  const { title, help } = TEXTS[field];

  return (
    <FormDialog
      title={title(peerName(peer))}
      description={help}
      submitLabel={common.save}
      submit={(values) =>
        values.saveChanges(
          (given) => ({ [field]: readListing(given, field) }),
          (body) => valija.call('changePeer', { params: peerParams(peer), body }),
        )
      }
      success={common.saved}
    >
      <ListingChoices field={field} chosen={peer[field]} />
      {field === 'vouching' && peer.introducedBy !== null && <Notice tone="neutral">{introducers.adopts}</Notice>}
    </FormDialog>
  );
}

export function VouchForManyDialog({ peers, onDone }: { peers: Peer[]; onDone: () => void }): ReactNode {
  const valija = useValija();

  const vouchFor = async (peer: Peer, listing: Listing): Promise<Outcome<Peer>> => {
    try {
      const { declaredVisibility } = await withinRateLimit(new AbortController().signal, () =>
        valija.call('changePeer', { params: peerParams(peer), body: { vouching: listing } }),
      );
      const answer = listing === 'none' ? '' : vouching.answers[declaredVisibility];

      return { row: peer, failed: false, text: `${vouching.states[listing]}. ${answer}` };
    } catch (error) {
      return { row: peer, failed: true, text: explainProblem(error) };
    }
  };

  const vouchForAll = async (values: FormValues): Promise<Outcome<Peer>[]> => {
    const listing = readListing(values, 'vouching');
    const outcomes: Outcome<Peer>[] = [];

    for (const peer of peers) outcomes.push(await vouchFor(peer, listing));

    return outcomes;
  };

  return (
    <BulkDialog
      title={vouching.manyTitle(peers.length)}
      description={vouching.help}
      submitLabel={common.save}
      rows={peers}
      show={(peer) => (
        <>
          <bdi>{peerName(peer)}</bdi>{' '}
          <small>
            <PeerTaxId peer={peer} />
          </small>
        </>
      )}
      submit={vouchForAll}
      onDone={onDone}
    >
      <ListingChoices field="vouching" />
    </BulkDialog>
  );
}

function ListingChoices({ field, chosen }: { field: Field; chosen?: Listing }): ReactNode {
  return (
    <Choices label={introducers.title}>
      {LISTINGS.map((listing) => (
        <Choice
          key={listing}
          type="radio"
          name={field}
          value={listing}
          label={TEXTS[field].choices[listing]}
          defaultChecked={listing === chosen}
        />
      ))}
    </Choices>
  );
}

function readListing(values: FormValues, field: Field): Listing {
  const listing = LISTINGS.find((each) => each === values.text(field));
  if (listing === undefined) throw new TranslatedError(vouching.choose);

  return listing;
}
