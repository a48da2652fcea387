import { KeyRound, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRights } from '../access/rights.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { formatExactTime } from '../formats/times.js';
import { peerName, peerParams } from '../peers/peer-reference.js';
import { comparing } from '../texts/ledger/comparing.js';
import { Button } from '../ui/button.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import { Choice } from '../ui/fields.js';
import { Notice } from '../ui/notice.js';
import type { LedgerProps } from './ledger-props.js';

/** `count` is how many of the listed differences wait for the approval. */
export function ApproveButton({ peer, ledger, count }: LedgerProps & { count: number }): ReactNode {
  const valija = useValija();
  const isAllListed = ledger.differences.length >= ledger.differing;

  const confirming = (
    <FormDialog
      title={comparing.approveTitle(count, isAllListed, peerName(peer))}
      description={comparing.approveHelp}
      submitLabel={comparing.approve}
      submit={() => valija.call('approveHealing', { params: peerParams(peer) })}
      success={comparing.approveDone}
    >
      <Notice tone="warning">{comparing.approveRisk}</Notice>
      <Choice label={comparing.approveChecked} required />
    </FormDialog>
  );

  return (
    <DialogButton small icon={KeyRound} opens={confirming}>
      {comparing.approve}
    </DialogButton>
  );
}

export function ApprovalNotice({ peer, ledger: { approvedUntil } }: LedgerProps): ReactNode {
  const valija = useValija();
  const { change } = useRights();

  const withdraw = useChange(() => valija.call('withdrawHealingApproval', { params: peerParams(peer) }), {
    success: comparing.withdrawDone,
  });

  if (approvedUntil === null) return null;

  const withdrawing = change && (
    <Button small icon={Undo2} busy={withdraw.busy} onClick={() => withdraw.run()}>
      {comparing.withdraw}
    </Button>
  );

  return (
    <Notice tone="info" actions={withdrawing}>
      {comparing.approved(formatExactTime(approvedUntil))}
    </Notice>
  );
}
