import { Pause, Play } from 'lucide-react';
import type { ReactNode } from 'react';
import { useValija } from '../api/connection.js';
import { sendingSwitch } from '../texts/operator.js';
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
    />
  );

  return (
    <DialogButton variant={isPaused ? 'primary' : undefined} icon={isPaused ? Play : Pause} opens={confirming}>
      {label}
    </DialogButton>
  );
}
