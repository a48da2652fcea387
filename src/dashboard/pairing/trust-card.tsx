import { BadgeCheck, Eye, UsersRound } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Peer } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { introducers, trusting, visibility, vouching } from '../texts/pairing/introducers.js';
import type { Tone } from '../ui/badge.js';
import { Card } from '../ui/card.js';
import { DialogButton } from '../ui/dialog-button.js';
import { Item } from '../ui/item.js';
import { DistrustDialog, TrustDialog } from './introducer-dialogs.js';
import { ListingDialog, type Listing } from './listing-dialogs.js';

/** The three choices that introductions need, each with what the other side has chosen. */
export function TrustCard({ peer }: { peer: Peer }): ReactNode {
  const { change } = useRights();
  const { introducer, declaredVouching, declaredVisibility } = peer;

  const opener = (label: string, dialog: ReactNode): ReactNode =>
    change && (
      <DialogButton small opens={dialog}>
        {label}
      </DialogButton>
    );

  const trustActions = change && (
    <>
      {opener(introducer ? trusting.options : trusting.start, <TrustDialog peer={peer} />)}
      {introducer && opener(trusting.stop, <DistrustDialog peer={peer} />)}
    </>
  );

  return (
    <Card title={introducers.title} description={introducers.description} flush>
      <ul className="items" aria-label={introducers.title}>
        <Item
          tone={toneOf(introducer, declaredVouching)}
          icon={UsersRound}
          title={introducer ? trusting.on : trusting.off}
          actions={trustActions}
        >
          <small>
            {trusting.answers[declaredVouching]} {introducer && peer.skipIntroductionRemovals && trusting.skipsRemovals}
          </small>
        </Item>
        <Item
          tone={toneOf(peer.visibility !== 'none', declaredVouching)}
          icon={Eye}
          title={visibility.states[peer.visibility]}
          actions={opener(visibility.change, <ListingDialog peer={peer} field="visibility" />)}
        >
          <small>{visibility.answers[declaredVouching]}</small>
        </Item>
        <Item
          tone={toneOf(peer.vouching !== 'none', declaredVisibility)}
          icon={BadgeCheck}
          title={vouching.states[peer.vouching]}
          actions={opener(vouching.change, <ListingDialog peer={peer} field="vouching" />)}
        >
          <small>{vouching.answers[declaredVisibility]}</small>
        </Item>
      </ul>
    </Card>
  );
}

function toneOf(isChosen: boolean, answer: Listing): Tone {
  if (!isChosen) return 'neutral';

  return answer === 'none' ? 'warning' : 'good';
}
