import { Banknote, ThumbsDown, ThumbsUp, Undo2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Document, Input } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { useCompany } from '../companies/use-companies.js';
import { dateFieldValue, formatCalendarDate } from '../formats/times.js';
import { PaidBeforeWarning } from '../ledger/recovered.js';
import { decisionTexts } from '../texts/decisions.js';
import { guests } from '../texts/guests.js';
import { invoices, type Invoice } from '../texts/invoices.js';
import { explainWarning } from '../texts/warnings.js';
import { Button } from '../ui/button.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import { Choice, TextField } from '../ui/fields.js';
import { Notice } from '../ui/notice.js';
import type { DocumentWithPeer } from './document-peer.js';
import { awaitsDecision, invoiceNumber } from './naming.js';
import { WarningNotice } from './warning-notice.js';

type Decision = Input<'setInvoiceStatus'>['body'];

interface DecisionsProps extends DocumentWithPeer {
  index: number;
  invoice: Invoice;
}

/**
 * Over zcatp2p only an invoice's recipient sets its status. On other channels each company keeps its own record, which
 * it can still correct after a bounce.
 */
export function useMayDecide({ document, peer }: DocumentWithPeer, { status }: Invoice): boolean {
  const { change } = useRights();
  const isActive = useCompany(document.companyId).data?.retiredAt === null;
  if (!change) return false;

  return document.channel === 'zcatp2p'
    ? document.direction === 'inbound' && peer !== null
    : isActive && (awaitsDecision(document) || status !== 'pending');
}

export function InvoiceDecisions({ document, peer, index, invoice }: DecisionsProps): ReactNode {
  const valija = useValija();
  const { id, direction } = document;
  const isReported = document.channel === 'zcatp2p' && (peer?.channel ?? 'zcatp2p') === 'zcatp2p';
  const texts = decisionTexts(direction, isReported);
  const { status, issueDate, warnings } = invoice;
  const name = invoiceNumber(invoice) ?? invoices.invoice;

  const decide = (decision: Decision): Promise<unknown> =>
    valija.call('setInvoiceStatus', { params: { id }, body: { ...decision, index } });
  const accept = useChange(() => decide({ status: 'accepted' }), { success: texts.acceptDone });

  if (status === 'paid') {
    const unpaying = (
      <FormDialog
        title={invoices.unpayTitle(name)}
        description={invoice.cancelledBy === null ? texts.unpayHelp : texts.unpayCancelledHelp}
        submitLabel={invoices.unpay}
        submit={() => decide({ status: 'accepted' })}
        success={texts.unpayDone}
      />
    );

    const confirming = (
      <FormDialog
        title={guests.confirmPayment}
        description={guests.confirmPaymentHelp}
        submitLabel={guests.confirmPayment}
        submit={(values) => decide({ status: 'paid', paidOn: values.text('paidOn') })}
        success={texts.paidDone}
      >
        <PaidOnField issueDate={issueDate} reported={invoice.paidOn} />
      </FormDialog>
    );

    return (
      <>
        {invoice.statusSource === 'guest_link' && (
          <DialogButton icon={Banknote} opens={confirming}>
            {guests.confirmPayment}
          </DialogButton>
        )}
        <DialogButton icon={Undo2} opens={unpaying}>
          {invoices.unpay}
        </DialogButton>
      </>
    );
  }

  if (invoice.cancelledBy !== null || invoice.mark !== null) return null;

  const rejecting = (
    <FormDialog
      title={texts.rejectTitle}
      danger
      submitLabel={texts.rejectSubmit}
      submit={(values) => decide({ status: 'rejected', reason: values.text('reason') })}
      success={texts.rejectDone}
    >
      <TextField label={invoices.reason} hint={texts.reasonHint} name="reason" maxLength={1000} required />
    </FormDialog>
  );

  const paying = (
    <FormDialog
      title={invoices.markPaid}
      description={texts.markPaidHelp}
      submitLabel={invoices.markPaid}
      submit={(values) => decide({ status: 'paid', paidOn: values.text('paidOn') })}
      success={texts.paidDone}
    >
      {warnings.length > 0 && <RepeatedWarnings warnings={warnings} direction={direction} />}
      <PaidBeforeWarning document={document} />
      <PaidOnField issueDate={issueDate} />
    </FormDialog>
  );

  const acceptingAnyway = (
    <FormDialog
      title={invoices.acceptAnywayTitle(name)}
      submitLabel={texts.accept}
      submit={() => decide({ status: 'accepted' })}
      success={texts.acceptDone}
    >
      <RepeatedWarnings warnings={warnings} direction={direction} />
    </FormDialog>
  );

  const acceptButton =
    warnings.length > 0 ? (
      <DialogButton icon={ThumbsUp} opens={acceptingAnyway}>
        {texts.accept}
      </DialogButton>
    ) : (
      <Button
        variant={status === 'pending' ? 'primary' : undefined}
        icon={ThumbsUp}
        busy={accept.busy}
        onClick={() => accept.run()}
      >
        {texts.accept}
      </Button>
    );

  return (
    <div className="row">
      {status !== 'rejected' && (
        <>
          <DialogButton icon={ThumbsDown} opens={rejecting}>
            {texts.reject}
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

function RepeatedWarnings({ warnings, direction }: Pick<Invoice, 'warnings'> & Pick<Document, 'direction'>): ReactNode {
  return (
    <>
      {warnings.map((warning) => (
        <WarningNotice
          key={warning.code}
          {...explainWarning(warning, direction)}
          isGrave={warning.code === 'account_changed'}
        />
      ))}
      <Choice label={invoices.warningsChecked} required />
    </>
  );
}

/** An unlikely date is probably a slip, but may be an advance or a scheduled transfer. So it is asked about. */
function PaidOnField({ issueDate, reported }: { issueDate: string | null; reported?: string | null }): ReactNode {
  const [today] = useState(() => dateFieldValue(new Date()));
  const [date, setDate] = useState(reported ?? today);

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
        defaultValue={reported ?? today}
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
