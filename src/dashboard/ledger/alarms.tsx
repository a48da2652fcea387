import { Play } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Peer } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useValija } from '../api/connection.js';
import { peerName, peerParams } from '../peers/peer-reference.js';
import { alarms, alarmTexts } from '../texts/ledger/alarms.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import { Choice } from '../ui/fields.js';
import { Notice } from '../ui/notice.js';
import type { LedgerProps } from './ledger-props.js';

/** Both gateways may have found the same thing, which is then said once. */
export function Alarms({ peer, ledger }: LedgerProps): ReactNode {
  const { change } = useRights();
  const reasons = [...new Set(ledger.alarms.map(({ reason }) => reason))];

  return reasons.map((reason) => {
    const reporters = ledger.alarms.filter((alarm) => alarm.reason === reason).map(({ reportedBy }) => reportedBy);

    // Either copy of a clone could say that it is the only one, so only its partner can lift that alarm.
    const mayResume = change && reason !== 'cloned';

    return (
      <Notice
        key={reason}
        tone="danger"
        title={alarmTexts[reason].cause}
        actions={mayResume && <ResumeButton peer={peer} />}
      >
        <p>{alarmTexts[reason].remedy}</p>
        <p>
          {reporters.map((reporter) => alarms.reportedBy[reporter]).join(' ')} {alarms.stillFlowing}
        </p>
      </Notice>
    );
  });
}

function ResumeButton({ peer }: { peer: Peer }): ReactNode {
  const valija = useValija();

  const confirming = (
    <FormDialog
      title={alarms.resumeTitle(peerName(peer))}
      description={alarms.resumeHelp}
      submitLabel={alarms.resume}
      submit={() => valija.call('resumeHealing', { params: peerParams(peer) })}
      success={alarms.resumeDone}
    >
      <Choice label={alarms.resumeChecked} required />
    </FormDialog>
  );

  return (
    <DialogButton small icon={Play} opens={confirming}>
      {alarms.resume}
    </DialogButton>
  );
}
