import { BookCheck, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { LIMITS } from '../../base/limits.js';
import type { Document } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useValija } from '../api/connection.js';
import { factsOf } from '../api/field-faults.js';
import { TranslatedError } from '../api/problems.js';
import { isTypeableReason } from '../filing/filed-document.js';
import { needsReview } from '../ledger/recovered.js';
import { booking } from '../texts/booking.js';
import { recovered } from '../texts/ledger/recovered.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import { TextField } from '../ui/fields.js';
import { Notice } from '../ui/notice.js';
import { ExactTime } from '../ui/time.js';
import { documentName } from './naming.js';

interface BookingProps {
  document: Document;
}

/** The gateway decides by the same rules: what cannot be typed holds nothing to book either. */
function awaitsBooking({ status, bookedAt, invoices, noInvoiceReason: reason }: Document): boolean {
  return status === 'received' && bookedAt === null && invoices !== null && (!reason || isTypeableReason(reason));
}

export function BookButton({ document }: BookingProps): ReactNode {
  return (
    awaitsBooking(document) && (
      <DialogButton icon={BookCheck} opens={<BookDialog document={document} />}>
        {booking.book}
      </DialogButton>
    )
  );
}

function BookDialog({ document }: BookingProps): ReactNode {
  const valija = useValija();

  const book = async (reference: string | undefined): Promise<void> => {
    const recorded = await valija.call('bookDocument', { params: { id: document.id }, body: { reference } }).then(
      (booked) => booked.reference ?? undefined,
      (error: unknown) => {
        const { code, value } = factsOf(error);
        if (code !== 'already_booked') throw error;

        return String(value);
      },
    );

    // A booking with no reference is never refused, but the user must still learn that another came first.
    if (recorded !== undefined && recorded !== reference) throw new TranslatedError(booking.bookedMeanwhile(recorded));
  };

  return (
    <FormDialog
      title={booking.bookTitle(documentName(document))}
      description={booking.bookHelp}
      submitLabel={booking.book}
      submit={(values) => book(values.text('reference') || undefined)}
      success={booking.bookDone}
    >
      {needsReview(document) && (
        <Notice tone="warning" title={recovered.title}>
          {recovered.help.inbound}
        </Notice>
      )}
      <TextField
        label={booking.reference}
        hint={booking.referenceHint}
        optional
        name="reference"
        maxLength={LIMITS.referenceLength}
      />
    </FormDialog>
  );
}

export function BookedNotice({ document }: BookingProps): ReactNode {
  const valija = useValija();
  const { change } = useRights();
  const { id, bookedAt, reference } = document;
  if (bookedAt === null) return null;

  const title = reference === null ? booking.booked : booking.bookedAs(reference);

  const confirming = (
    <FormDialog
      title={booking.undoTitle(documentName(document))}
      description={`${title}. ${booking.undoHelp}`}
      submitLabel={booking.undo}
      submit={() => valija.call('unbookDocument', { params: { id } })}
      success={booking.undoDone}
    />
  );

  const undoing = change && (
    <DialogButton small icon={Undo2} opens={confirming}>
      {booking.undo}
    </DialogButton>
  );

  return (
    <Notice tone="neutral" title={title} actions={undoing}>
      <p>
        <ExactTime at={bookedAt} />
      </p>
    </Notice>
  );
}
