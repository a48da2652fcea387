import { RotateCw, Send } from 'lucide-react';
import type { ReactNode } from 'react';
import { formatCount } from '../formats/numbers.js';
import { sending } from '../texts/sending.js';
import { Button } from '../ui/button.js';
import { DialogButton } from '../ui/dialog-button.js';
import { stateOf, type Reviewed, type State } from './doubts.js';
import { SendAnywayDialog } from './send-anyway-dialog.js';
import { isWorthChecking } from './upload.js';
import { useUploadList } from './uploads-host.js';

/** Counts the files, and acts on many at once. Its main button never sends a file that has a warning. */
export function SendBar({ files, send }: { files: Reviewed[]; send: (files: Reviewed[]) => void }): ReactNode {
  const list = useUploadList();
  const filesIn = (state: State): Reviewed[] => files.filter((file) => stateOf(file) === state);

  const counts = (Object.keys(sending.states) as State[])
    .filter((state) => filesIn(state).length > 0)
    .map((state) => `${sending.states[state]}: ${formatCount(filesIn(state).length)}`);

  const ready = filesIn('ready');
  const doubtful = filesIn('doubtful');
  const refused = files.map(({ upload }) => upload).filter(isWorthChecking);
  const busyWith = (['sending', 'checking'] as const).find((state) => filesIn(state).length > 0);

  return (
    <div className="card row spread send-bar">
      <span role="status">{counts.join(' · ')}</span>
      <div className="row">
        {!busyWith && refused.length > 1 && (
          <Button icon={RotateCw} onClick={() => list.checkAgain(refused)}>
            {sending.checkAllAgain(refused.length)}
          </Button>
        )}
        {!busyWith && doubtful.length > 0 && (
          <DialogButton opens={<SendAnywayDialog files={doubtful} send={send} />}>
            {sending.reviewAll(doubtful.length)}
          </DialogButton>
        )}
        {(busyWith ?? ready.length > 0) && (
          <Button variant="primary" icon={Send} busy={busyWith !== undefined} onClick={() => send(ready)}>
            {busyWith ? `${sending.states[busyWith]}…` : sending.send(ready.length)}
          </Button>
        )}
      </div>
    </div>
  );
}
