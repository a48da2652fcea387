import { Banknote, ThumbsDown, ThumbsUp, Undo2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Input } from '../../client/index.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { dateFieldValue, formatCalendarDate } from '../formats/times.js';
import { invoices, type Invoice } from '../texts/invoices.js';
import { explainWarning } from '../texts/warnings.js';
import { Button } from '../ui/button.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import { Choice, TextField } from '../ui/fields.js';
import { Notice } from '../ui/notice.js';
import { invoiceNumber } from './naming.js';
import { WarningNotice } from './warning-notice.js';

type Decision = Input<'setInvoiceStatus'>['body'];

interface DecisionsProps {
  /** The document's id. */
  id: string;
  index: number;
  invoice: Invoice;
}

export function InvoiceDecisions({ id, index, invoice }: DecisionsProps): ReactNode {
  const valija = useValija();
  const { status, issueDate, warnings } = invoice;
  const name = invoiceNumber(invoice) ?? invoices.invoice;

  const decide = (decision: Decision): Promise<unknown> =>
    valija.call('setInvoiceStatus', { params: { id }, body: { ...decision, index } });
  const accept = useChange(() => decide({ status: 'accepted' }), { success: invoices.acceptDone });

  if (status === 'paid') {
    const unpaying = (
      <FormDialog
        title={invoices.unpayTitle(name)}
        description={invoice.cancelledBy === null ? invoices.unpayHelp : invoices.unpayCancelledHelp}
        submitLabel={invoices.unpay}
        submit={() => decide({ status: 'accepted' })}
        success={invoices.unpayDone}
      />
    );

    return (
      <DialogButton icon={Undo2} opens={unpaying}>
        {invoices.unpay}
      </DialogButton>
    );
  }

  if (invoice.cancelledBy !== null || invoice.mark !== null) return null;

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
      {warnings.length > 0 && <RepeatedWarnings warnings={warnings} />}
      <PaidOnField issueDate={issueDate} />
    </FormDialog>
  );

  const acceptingAnyway = (
    <FormDialog
      title={invoices.acceptAnywayTitle(name)}
      submitLabel={invoices.accept}
      submit={() => decide({ status: 'accepted' })}
      success={invoices.acceptDone}
    >
      <RepeatedWarnings warnings={warnings} />
    </FormDialog>
  );

  const acceptButton =
    warnings.length > 0 ? (
      <DialogButton icon={ThumbsUp} opens={acceptingAnyway}>
        {invoices.accept}
      </DialogButton>
    ) : (
      <Button
        variant={status === 'pending' ? 'primary' : undefined}
        icon={ThumbsUp}
        busy={accept.busy}
        onClick={() => accept.run()}
      >
        {invoices.accept}
      </Button>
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
      {status !== 'accepted' && acceptButton}
    </div>
  );
}

function RepeatedWarnings({ warnings }: Pick<Invoice, 'warnings'>): ReactNode {
  return (
    <>
      {warnings.map((warning) => (
        <WarningNotice
          key={warning.code}
          {...explainWarning(warning, 'inbound')}
          isGrave={warning.code === 'account_changed'}
        />
      ))}
      <Choice label={invoices.warningsChecked} required />
    </>
  );
}

/** An unlikely date is probably a slip, but may be an advance or a scheduled transfer. So it is asked about. */
function PaidOnField({ issueDate }: { issueDate: string | null }): ReactNode {
  const [today] = useState(() => dateFieldValue(new Date()));
  const [date, setDate] = useState(today);

  const isEarly = date !== '' && issueDate !== null && date < issueDate;
  const doubt =
    date > today ? invoices.paidInFuture : isEarly && invoices.paidBeforeIssue(formatCalendarDate(issueDate));

  return (
    <>
      <TextField
        label={invoices.paidOn}
        name="paidOn"
        type="date"
        max="9999-12-31"
        defaultValue={today}
        onChange={({ target }) => setDate(target.value)}
        required
      />
      {doubt && (
        <Notice tone="warning" role="status" title={doubt}>
          <Choice key={date} label={invoices.reallyPaidOn(formatCalendarDate(date))} required />
        </Notice>
      )}
    </>
  );
}
