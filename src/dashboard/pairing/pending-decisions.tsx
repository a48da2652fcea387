import type { ReactNode } from 'react';
import { LIMITS } from '../../base/limits.js';
import type { Answer, Schemas } from '../../client/index.js';
import { useValija } from '../api/connection.js';
import { explainProblem } from '../api/problems.js';
import { CompanyName } from '../companies/company-name.js';
import { ShortDeviceId } from '../companies/short-device-id.js';
import { useSpansCompanies } from '../companies/use-companies.js';
import { pendingDecisions } from '../texts/pairing/pending.js';
import { pendingPeers } from '../texts/peers.js';
import { problems, unexpectedProblem } from '../texts/problems.js';
import { textFor } from '../texts/say.js';
import { BulkDialog, type Outcome } from '../ui/bulk-dialog.js';
import { DialogButton } from '../ui/dialog-button.js';
import { SelectionBar, type Selection } from '../ui/selection.js';
import { Unverified } from './claims.js';

type PendingPeer = Schemas['PendingPeer'];
type Decided = Answer<'decideOnPendingPeers'>['data'][number];

const DECISIONS = ['ignore', 'accept'] as const;

export function PendingDecisions({ selection }: { selection: Selection<PendingPeer> }): ReactNode {
  return (
    <SelectionBar selection={selection}>
      {DECISIONS.map((decision) => (
        <DialogButton
          key={decision}
          small
          opens={<DecisionDialog decision={decision} callers={selection.selected} onDone={selection.clear} />}
        >
          {pendingDecisions[decision].button}
        </DialogButton>
      ))}
    </SelectionBar>
  );
}

interface DecisionProps {
  decision: (typeof DECISIONS)[number];
  callers: PendingPeer[];
  onDone: () => void;
}

function DecisionDialog({ decision, callers, onDone }: DecisionProps): ReactNode {
  const valija = useValija();
  const texts = pendingDecisions[decision];

  const decide = async (batch: PendingPeer[]): Promise<Outcome<PendingPeer>[]> => {
    const { data } = await valija.call('decideOnPendingPeers', { body: { decision, ids: batch.map(({ id }) => id) } });

    return batch.map((row) => {
      const { error } = data.find(({ id }) => id === row.id) ?? {};

      return { row, failed: error !== null, text: error === null ? texts.done : whyFailed(error) };
    });
  };

  // A request that fails must not hide what the earlier ones have done.
  const decideAll = async (): Promise<Outcome<PendingPeer>[]> => {
    const outcomes: Outcome<PendingPeer>[] = [];

    for (let start = 0; start < callers.length; start += LIMITS.decidedPendingPeers) {
      const batch = callers.slice(start, start + LIMITS.decidedPendingPeers);

      try {
        outcomes.push(...(await decide(batch)));
      } catch (error) {
        if (start === 0) throw error;

        outcomes.push(...batch.map((row) => ({ row, failed: true, text: explainProblem(error) })));
      }
    }

    return outcomes;
  };

  return (
    <BulkDialog
      title={texts.title(callers.length)}
      description={texts.help}
      submitLabel={texts.submit(callers.length)}
      rows={callers}
      show={(caller) => <Caller caller={caller} />}
      submit={decideAll}
      onDone={onDone}
    />
  );
}

function Caller({ caller: { companyId, deviceId, declaredName, declaredTaxId } }: { caller: PendingPeer }): ReactNode {
  const spansCompanies = useSpansCompanies();
  const declared = [declaredName, declaredTaxId].filter(Boolean).join(' · ');

  return (
    <>
      {declared === '' ? pendingPeers.nameless : <Unverified>{declared}</Unverified>}{' '}
      <small>
        <ShortDeviceId deviceId={deviceId} />
        {spansCompanies && (
          <>
            {' '}
            {pendingPeers.with} <CompanyName id={companyId} />
          </>
        )}
      </small>
    </>
  );
}

function whyFailed(error: Decided['error'] | undefined): string {
  if (error?.code === 'not_found') return pendingDecisions.gone;

  return textFor(problems, error?.code ?? '') ?? unexpectedProblem;
}
