import { useState, type ReactNode } from 'react';
import { InvoiceInBookFold } from '../books/invoice-in-book.js';
import { formatMoney } from '../formats/numbers.js';
import { formatCalendarDate } from '../formats/times.js';
import { MarkNotice } from '../invoice/mark-notice.js';
import { WholeInvoiceView } from '../invoice/whole-invoice.js';
import { useLinkedFirst } from '../invoices/linked-invoice.js';
import { DeadlineLine } from '../payments/deadline.js';
import { LeftOutNotice } from '../payments/left-out-notice.js';
import { PaymentsCard } from '../payments/payments-card.js';
import { isSettledByCorrection, unlistedRest, useBalance } from '../payments/use-balance.js';
import { documents } from '../texts/documents.js';
import { invoices, type Invoice } from '../texts/invoices.js';
import { Button } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { Fact, Facts } from '../ui/facts.js';
import { Notice } from '../ui/notice.js';
import { Loaded, usable } from '../ui/states.js';
import { InvoiceBadge } from './badges.js';
import { PeerParty, type DocumentWithPeer } from './document-peer.js';
import { InvoiceDecisions, reportsStatus, useMayDecide } from './invoice-decisions.js';
import { InvoiceWarnings } from './invoice-warnings.js';
import { invoiceNumber, kindName } from './naming.js';
import { Party } from './party.js';
import { signedAmount } from './signed-amounts.js';
import { UntoldStatusNotice, untoldStatusOf } from './untold-status.js';

/** One document may hold up to a thousand invoices. */
const SHOWN_AT_A_TIME = 10;

export function InvoiceCards({ document, peer }: DocumentWithPeer): ReactNode {
  const [shown, setShown] = useState(SHOWN_AT_A_TIME);
  const linkedFirst = useLinkedFirst();
  const all = document.invoices;
  if (all === null) return document.contentErasedAt === null && <Notice tone="neutral">{documents.reading}</Notice>;

  return (
    <>
      {linkedFirst(all)
        .slice(0, shown)
        .map(([index, invoice]) => (
          <InvoiceCard
            key={`${document.id}.${index}`}
            document={document}
            peer={peer}
            invoice={invoice}
            index={index}
          />
        ))}
      {all.length > shown && (
        <Button onClick={() => setShown(shown + SHOWN_AT_A_TIME)}>{invoices.showMore(all.length - shown)}</Button>
      )}
    </>
  );
}

function InvoiceCard({
  document,
  peer,
  invoice,
  index,
}: DocumentWithPeer & { invoice: Invoice; index: number }): ReactNode {
  const mayAnswer = useMayDecide({ document, peer }, invoice);
  const { answer, watch } = useBalance(document, index);
  const balance = usable(answer);
  const { kind, format, status, statusReason, currency } = invoice;
  const [total, amountPayable] = [signedAmount(invoice, 'total'), signedAmount(invoice, 'amountPayable')];
  const date = (value: string | null): string | null => value && formatCalendarDate(value);
  const untold = untoldStatusOf(invoice);
  const isPaidByList = invoice.payments.length > 0 && (!balance || unlistedRest(balance) === null);

  const peerParty = <PeerParty document={document} peer={peer} buyerTaxId={invoice.buyerTaxId} />;

  const summary = (
    <>
      <div className="parties">
        <Party part={invoices.seller} name={invoice.sellerName} taxId={invoice.sellerTaxId} />
        <Party part={invoices.buyer} name={invoice.buyerName} taxId={invoice.buyerTaxId} />
        {peerParty}
      </div>
      <Facts>
        <Fact label={invoices.issued}>{date(invoice.issueDate)}</Fact>
        <Fact label={invoices.due}>{date(invoice.dueDate)}</Fact>
        <Fact label={invoices.payable}>{amountPayable && formatMoney(amountPayable, currency)}</Fact>
        <Fact label={invoices.series}>{invoice.series}</Fact>
      </Facts>
    </>
  );

  return (
    <Card
      title={`${kindName(invoice)} ${invoiceNumber(invoice) ?? ''}`}
      actions={<InvoiceBadge document={document} of={[invoice]} />}
    >
      <MarkNotice mark={invoice.mark} />
      {balance && <LeftOutNotice balance={balance} />}
      <InvoiceWarnings document={document} peer={peer} invoice={invoice} index={index} />
      {status === 'rejected' && statusReason && (
        <Notice tone="danger" title={invoices.rejectedBecause}>
          {statusReason}
        </Notice>
      )}
      <div ref={watch} className="stack">
        <div className="row spread">
          {total !== null && (
            <span className="lines">
              <strong className="headline">{formatMoney(total, currency)}</strong>
              {amountPayable !== null && formatMoney(amountPayable, currency) !== formatMoney(total, currency) && (
                <span>{`${invoices.payable}: ${formatMoney(amountPayable, currency)}`}</span>
              )}
            </span>
          )}
          {mayAnswer && kind !== 'cancellation' && (
            <InvoiceDecisions
              document={document}
              peer={peer}
              index={index}
              invoice={invoice}
              isPaidByList={isPaidByList}
              isSettled={balance !== undefined && isSettledByCorrection(balance)}
            />
          )}
        </div>
        {untold ? (
          <UntoldStatusNotice {...untold} mayRetry={mayAnswer && peer?.channel === 'zcatp2p'} deadline={invoice} />
        ) : (
          <DeadlineLine of={invoice} isUntold={false} />
        )}
        {(answer.isEnabled || balance) && (
          <Loaded from={answer}>
            {(loaded) => (
              <PaymentsCard
                document={document}
                balance={loaded}
                mayAnswer={mayAnswer}
                isReported={reportsStatus({ document, peer })}
              />
            )}
          </Loaded>
        )}
        {balance && <InvoiceInBookFold balance={balance} />}
      </div>
      <WholeInvoiceView document={document} index={index} summary={summary} moreParties={peerParty} />
      <Facts>
        <Fact label={invoices.paidOn}>{date(invoice.paidOn)}</Fact>
        <Fact label={invoices.format}>{invoices.formats[format]}</Fact>
      </Facts>
    </Card>
  );
}
