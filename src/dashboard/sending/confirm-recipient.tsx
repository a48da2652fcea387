import type { ReactNode } from 'react';
import type { SendCheck } from '../../client/index.js';
import { ConfirmTaxIdDialog } from '../pairing/claims.js';
import { claims } from '../texts/pairing/claims.js';
import { DialogButton } from '../ui/dialog-button.js';
import { useUploadList } from './uploads-host.js';

/** Confirms the tax id that a file's recipient claims. Every file for that recipient is then checked again. */
export function ConfirmRecipientButton({ check: { sender, recipient } }: { check: SendCheck }): ReactNode {
  const list = useUploadList();
  if (recipient.taxId === null) return null;

  const checkAgain = (): void =>
    list.checkAgain(
      list.all().filter(({ step }) => step.name === 'checked' && step.check.recipient.id === recipient.id),
    );

  return (
    <DialogButton
      small
      opens={
        <ConfirmTaxIdDialog peer={{ ...recipient, companyId: sender.id }} taxId={recipient.taxId} onDone={checkAgain} />
      }
    >
      {claims.confirm}
    </DialogButton>
  );
}
