import { Banknote, CalendarDays, ThumbsDown, ThumbsUp, Undo2 } from 'lucide-react';
import { type ReactNode } from 'react';
import type { Input } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { useCompany } from '../companies/use-companies.js';
import { PaidBeforeWarning } from '../ledger/recovered.js';
import { DayField, DecisionDayField } from '../payments/day-fields.js';
import { deadlines, payments } from '../texts/books/payments.js';
import { decisionTexts } from '../texts/decisions.js';
import { guests } from '../texts/guests.js';
import { invoices, type Invoice } from '../texts/invoices.js';
import { Button, IconButton } from '../ui/button.js';
import { DialogButton } from '../ui/dialog-button.js';
import { useDialogs } from '../ui/dialog-host.js';
import { FormDialog } from '../ui/dialog.js';
import { TextField } from '../ui/fields.js';
import type { DocumentWithPeer } from './document-peer.js';
import { awaitsDecision, invoiceNumber } from './naming.js';
import { RepeatedWarnings } from './repeated-warnings.js';

type Decision = Input<'setInvoiceStatus'>['body'];

interface DecisionsProps extends DocumentWithPeer {
  index: number;
  invoice: Invoice;
  /** Its listed payments settle it, so it is undone by taking one of them back. */
  isPaidByList: boolean;
  /** A correction has left nothing to pay, so the page must not urge a payment. */
  isSettled: boolean;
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

/** Whether a message takes the status to the invoice's sender. */
export function reportsStatus({ document, peer }: DocumentWithPeer): boolean {
  return document.channel === 'zcatp2p' && (peer?.channel ?? 'zcatp2p') === 'zcatp2p';
}

export function InvoiceDecisions(props: DecisionsProps): ReactNode {
  const { document, peer, index, invoice, isPaidByList, isSettled } = props;
  const valija = useValija();
  const dialogs = useDialogs();
  const { id, direction } = document;
  const isReported = reportsStatus({ document, peer });
  const texts = decisionTexts(direction, isReported);
  const { status, issueDate, warnings } = invoice;
  const name = invoiceNumber(invoice) ?? invoices.invoice;

  const decide = (decision: Decision): Promise<unknown> =>
    valija.call('setInvoiceStatus', { params: { id }, body: { ...decision, index } });
  const accept = useChange(() => decide({ status: 'accepted' }), { success: texts.acceptDone });

  const paidOnField = (
    <DayField label={invoices.paidOn} name="paidOn" issueDate={issueDate} first={invoice.paidOn} mayBeFuture />
  );

  if (status === 'paid') {
    if (isPaidByList) return null;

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
        {paidOnField}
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
      submit={(values) =>
        decide({ status: 'rejected', reason: values.text('reason'), effectiveOn: values.text('effectiveOn') })
      }
      success={texts.rejectDone}
    >
      <TextField label={invoices.reason} hint={texts.reasonHint} name="reason" maxLength={1000} required />
      <DecisionDayField status="rejected" isReported={isReported} issueDate={issueDate} />
    </FormDialog>
  );

  const meaning = isSettled ? payments.marksNoMore : invoice.payments.length > 0 && payments.marksTheRest;

  const paying = (
    <FormDialog
      title={invoices.markPaid}
      description={meaning ? `${meaning} ${texts.markPaidHelp}` : texts.markPaidHelp}
      submitLabel={invoices.markPaid}
      submit={(values) => decide({ status: 'paid', paidOn: values.text('paidOn') })}
      success={texts.paidDone}
    >
      <RepeatedWarnings warnings={warnings} direction={direction} />
      <PaidBeforeWarning document={document} />
      {paidOnField}
    </FormDialog>
  );

  const isAccepted = status === 'accepted';
  const asksAboutWarnings = warnings.length > 0 && !isAccepted;

  const accepting = (
    <FormDialog
      title={asksAboutWarnings ? invoices.acceptAnywayTitle(name) : deadlines.otherDayTitle(name)}
      submitLabel={texts.accept}
      submit={(values) => decide({ status: 'accepted', effectiveOn: values.text('effectiveOn') })}
      success={texts.acceptDone}
    >
      {asksAboutWarnings && <RepeatedWarnings warnings={warnings} direction={direction} />}
      <DecisionDayField
        status="accepted"
        isReported={isReported}
        issueDate={issueDate}
        first={isAccepted ? invoice.effectiveOn : null}
      />
    </FormDialog>
  );

  // Once there are payments, the status has the day of the latest.
  const dayButton = !asksAboutWarnings && !(isAccepted && invoice.payments.length > 0) && (
    <IconButton
      label={isAccepted ? deadlines.correctDay : deadlines.otherDay}
      icon={CalendarDays}
      aria-haspopup="dialog"
      onClick={() => dialogs.open(accepting)}
    />
  );

  const acceptButton =
    warnings.length > 0 ? (
      <DialogButton icon={ThumbsUp} opens={accepting}>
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
          <DialogButton variant={isAccepted && !isSettled ? 'primary' : undefined} icon={Banknote} opens={paying}>
            {invoices.markPaid}
          </DialogButton>
        </>
      )}
      {!isAccepted && acceptButton}
      {dayButton}
    </div>
  );
}
