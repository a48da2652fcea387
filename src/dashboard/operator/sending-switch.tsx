import { Pause, Play } from 'lucide-react';
import type { ReactNode } from 'react';
import { useAnswer } from '../api/answers.js';
import { useValija } from '../api/connection.js';
import { FirstExpiry } from '../peers/backlog.js';
import { sendingSwitch } from '../texts/operator.js';
import { backlog } from '../texts/peers.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';

/** Resuming needs confirmation too: after a restore, it could make two deployments send as the same companies. */
export function SendingSwitch({ isPaused }: { isPaused: boolean }): ReactNode {
  const valija = useValija();
  const { label, help, done } = isPaused ? sendingSwitch.resume : sendingSwitch.pause;

  const confirming = (
    <FormDialog
      title={label}
      description={help}
      danger={!isPaused}
      submitLabel={label}
      submit={() => valija.call('changeDeployment', { body: { sendingPaused: !isPaused } })}
      success={done}
    >
      <PauseCost />
    </FormDialog>
  );

  return (
    <DialogButton variant={isPaused ? 'primary' : undefined} icon={isPaused ? Play : Pause} opens={confirming}>
      {label}
    </DialogButton>
  );
}

/** What a pause does to the documents that are waiting. */
export function PauseCost(): ReactNode {
  const { data } = useAnswer('getDeployment', {}, { pace: 'brisk' });
  if (!data?.backlog.documents) return null;

  const { documents, overdue, firstExpiresAt } = data.backlog;

  return (
    <p>
      {backlog.waiting(documents)}{' '}
      {data.sendingPaused && overdue > 0 ? (
        <strong>{sendingSwitch.overdue(overdue)}</strong>
      ) : (
        <FirstExpiry at={firstExpiresAt} />
      )}
    </p>
  );
}
