import { KeyRound, ShieldCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { CodeField, explainCodeLockout } from '../access/code-step.js';
import { useSignIn } from '../access/rights.js';
import { useValija } from '../api/connection.js';
import { twoStep } from '../texts/sign-in/two-step.js';
import { Badge } from '../ui/badge.js';
import { Card } from '../ui/card.js';
import { DialogButton } from '../ui/dialog-button.js';
import { useDialogs } from '../ui/dialog-host.js';
import { Dialog, FormDialog } from '../ui/dialog.js';
import { Notice } from '../ui/notice.js';
import { RecoveryCodesDialog } from './recovery-codes.js';
import { TwoStepSetUp } from './set-up.js';

const FEW_CODES = 3;

export function TwoStepCard(): ReactNode {
  const { user, recoveryCodesLeft } = useSignIn();
  const state = user.twoStep ? <Badge tone="good">{twoStep.on}</Badge> : <Badge>{twoStep.off}</Badge>;

  return (
    <Card title={twoStep.title} description={twoStep.help} actions={state}>
      {user.twoStep && <p>{twoStep.codesLeft(recoveryCodesLeft)}</p>}
      <div className="row">
        {user.twoStep ? (
          <>
            <RenewButton />
            <DialogButton opens={<TurnOffDialog />}>{twoStep.turnOff}</DialogButton>
          </>
        ) : (
          <DialogButton icon={ShieldCheck} opens={<SetUpDialog />}>
            {twoStep.turnOn}
          </DialogButton>
        )}
      </div>
    </Card>
  );
}

export function FewCodesBanner(): ReactNode {
  const { user, recoveryCodesLeft } = useSignIn();
  if (!user.twoStep || recoveryCodesLeft > FEW_CODES) return null;

  return (
    <Notice tone="warning" title={twoStep.codesLeft(recoveryCodesLeft)} actions={<RenewButton />}>
      {twoStep.fewLeftHelp}
    </Notice>
  );
}

function SetUpDialog(): ReactNode {
  const dialogs = useDialogs();

  return (
    <Dialog title={twoStep.turnOn}>
      <TwoStepSetUp onCodes={(codes) => dialogs.open(<RecoveryCodesDialog codes={codes} />)} />
    </Dialog>
  );
}

function RenewButton(): ReactNode {
  const valija = useValija();
  const dialogs = useDialogs();

  const renewing = (
    <FormDialog
      title={twoStep.renew}
      description={twoStep.renewHelp}
      submitLabel={twoStep.renewSubmit}
      submit={(values) =>
        valija.call('renewRecoveryCodes', { body: { code: values.text('code') } }).catch(explainCodeLockout)
      }
      onDone={({ recoveryCodes }) => dialogs.open(<RecoveryCodesDialog codes={recoveryCodes} />)}
    >
      <CodeField />
    </FormDialog>
  );

  return (
    <DialogButton icon={KeyRound} opens={renewing}>
      {twoStep.renew}
    </DialogButton>
  );
}

function TurnOffDialog(): ReactNode {
  const valija = useValija();
  const { twoStepRequired } = useSignIn();

  return (
    <FormDialog
      title={twoStep.turnOffTitle}
      description={twoStepRequired ? twoStep.turnOffRequired : twoStep.turnOffHelp}
      danger
      submitLabel={twoStep.turnOff}
      submit={(values) =>
        valija.call('turnOffTwoStep', { body: { code: values.text('code') } }).catch(explainCodeLockout)
      }
      success={twoStep.turnedOff}
    >
      <CodeField />
    </FormDialog>
  );
}
