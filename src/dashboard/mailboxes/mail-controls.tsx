import type { ReactNode } from 'react';
import { useRights } from '../access/rights.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { rewording } from '../api/problems.js';
import { AboutCompany } from '../navigation/about-company.js';
import { mailDecisions, mail as texts } from '../texts/mailboxes.js';
import { Button } from '../ui/button.js';
import { DialogButton } from '../ui/dialog-button.js';
import { ApproveDialog, AssignDialog, DiscardDialog } from './decision-dialogs.js';
import { isUndecided, type Mail, type Share } from './mail-facts.js';

/** Fetching these again can give another result. */
const PASSING_PROBLEMS = ['withheld', 'failed'];

export function ShareControls({ share, canReassign }: { share: Share; canReassign?: boolean }): ReactNode {
  const { change, manageTenant } = useRights();
  const undecided = { ...share, files: share.files.filter(isUndecided) };
  const isTray = share.companyId === null;
  if (!change || undecided.files.length === 0) return null;

  return (
    <span className="row">
      {manageTenant && canReassign && !isTray && (
        <DialogButton small variant="quiet" opens={<AssignDialog share={undecided} />}>
          {mailDecisions.reassign}
        </DialogButton>
      )}
      <AboutCompany id={share.companyId ?? undefined}>
        <DialogButton small variant="quiet" opens={<DiscardDialog share={undecided} />}>
          {mailDecisions.discard}
        </DialogButton>
        <DialogButton small opens={isTray ? <AssignDialog share={undecided} /> : <ApproveDialog share={undecided} />}>
          {isTray ? mailDecisions.assign : mailDecisions.approve}
        </DialogButton>
      </AboutCompany>
    </span>
  );
}

export function ProblemControls({ mail, onFetch }: { mail: Mail; onFetch?: () => void }): ReactNode {
  const { id, problem, isDismissed } = mail;
  const valija = useValija();

  const toggle = useChange(() => valija.call(isDismissed ? 'undismissMail' : 'dismissMail', { params: { id } }), {
    success: (changed) => (changed.isDismissed ? texts.dismissed : texts.undismissed),
  });

  return (
    <span className="row">
      <Button small variant="quiet" busy={toggle.busy} onClick={() => toggle.run()}>
        {isDismissed ? texts.undismiss : texts.dismiss}
      </Button>
      {PASSING_PROBLEMS.includes(problem?.code ?? '') && <FetchButton mail={mail} onDone={onFetch} />}
    </span>
  );
}

export function FetchButton(props: { mail: Mail; fileIds?: string[]; onDone?: () => void }): ReactNode {
  const { mail, fileIds, onDone } = props;
  const valija = useValija();

  const fetching = useChange(
    () =>
      valija
        .call('fetchMailAgain', { params: { id: mail.id }, body: { fileIds } })
        .catch(rewording('not_changeable', texts.cannotFetch)),
    { success: texts.fetchAsked, onDone },
  );

  return (
    <Button small busy={fetching.busy} onClick={() => fetching.run()}>
      {texts.fetchAgain}
    </Button>
  );
}
