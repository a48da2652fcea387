import { Banknote, ThumbsDown, ThumbsUp } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Input } from '../../client/index.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { dateFieldValue } from '../formats/times.js';
import { invoices, type Invoice } from '../texts/invoices.js';
import { Button } from '../ui/button.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import { TextField } from '../ui/fields.js';
import { useNow } from '../ui/time.js';

type Decision = Input<'setInvoiceStatus'>['body'];

interface DecisionsProps {
  /** The document's id. */
  id: string;
  index: number;
  status: Invoice['status'];
}

export function InvoiceDecisions({ id, index, status }: DecisionsProps): ReactNode {
  const valija = useValija();
  const today = dateFieldValue(new Date(useNow()));

  const decide = (decision: Decision): Promise<unknown> =>
    valija.call('setInvoiceStatus', { params: { id }, body: { ...decision, index } });
  const accept = useChange(() => decide({ status: 'accepted' }), { success: invoices.acceptDone });
  if (status === 'paid') return null;

  const rejecting = (
    <FormDialog
      title={invoices.rejectTitle}
      danger
      submitLabel={invoices.rejectSubmit}
      submit={(values) => decide({ status: 'rejected', reason: values.text('reason') })}
      success={invoices.rejectDone}
    >
      <TextField label={invoices.reason} hint={invoices.reasonHint} name="reason" maxLength={1000} required />
    </FormDialog>
  );

  const paying = (
    <FormDialog
      title={invoices.markPaid}
      description={invoices.markPaidHelp}
      submitLabel={invoices.markPaid}
      submit={(values) => decide({ status: 'paid', paidOn: values.text('paidOn') })}
      success={invoices.paidDone}
    >
      <TextField label={invoices.paidOn} name="paidOn" type="date" defaultValue={today} required />
    </FormDialog>
  );

  return (
    <div className="row">
      {status !== 'rejected' && (
        <>
          <DialogButton icon={ThumbsDown} opens={rejecting}>
            {invoices.reject}
          </DialogButton>
          <DialogButton variant={status === 'accepted' ? 'primary' : undefined} icon={Banknote} opens={paying}>
            {invoices.markPaid}
          </DialogButton>
        </>
      )}
      {status !== 'accepted' && (
        <Button
          variant={status === 'pending' ? 'primary' : undefined}
          icon={ThumbsUp}
          busy={accept.busy}
          onClick={() => accept.run()}
        >
          {invoices.accept}
        </Button>
      )}
    </div>
  );
}
