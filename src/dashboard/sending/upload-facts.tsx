import type { ReactNode } from 'react';
import type { SendCheck } from '../../client/index.js';
import { invoiceNumber, kindName } from '../documents/naming.js';
import { Party } from '../documents/party.js';
import { signedAmount } from '../documents/signed-amounts.js';
import { WarningNotice } from '../documents/warning-notice.js';
import { formatBytes, formatMoney } from '../formats/numbers.js';
import { formatCalendarDate } from '../formats/times.js';
import { channels } from '../texts/channels.js';
import { documents } from '../texts/documents.js';
import { invoices, type Invoice } from '../texts/invoices.js';
import { textFor } from '../texts/say.js';
import { sending } from '../texts/sending.js';
import { testPartner } from '../texts/test-partner.js';
import type { Doubt } from './doubts.js';
import type { Reading, Upload } from './upload.js';

/** One file may hold a thousand invoices. */
const MOST_NAMED = 3;

export function someOf(names: string[]): string {
  const rest = names.length - MOST_NAMED;

  return names.slice(0, MOST_NAMED).join(', ') + (rest > 0 ? ` ${sending.andMore(rest)}` : '');
}

function line(...parts: (string | false | null | undefined)[]): string {
  return parts.filter(Boolean).join(' · ');
}

/** One line on what is in a file. */
export function contentOf({ reading, step }: Upload): string {
  const size = 'file' in step && formatBytes(step.file.size);
  const [first, second] = reading?.invoices ?? [];
  if (!reading) return line(size);

  if (!first) {
    const fault = textFor(invoices.reasons, reading.noInvoiceReason?.code ?? '');

    return line(size, fault === undefined ? sending.notAnInvoice : `${invoices.unread}. ${fault}`);
  }

  if (second) {
    const numbers = reading.invoices.flatMap((invoice) => invoiceNumber(invoice) ?? []);

    return line(documents.batch(reading.invoices.length), someOf(numbers));
  }

  return invoiceLine(first);
}

export function invoiceLine(
  invoice: Pick<
    Invoice,
    'kind' | 'mark' | 'series' | 'number' | 'issueDate' | 'currency' | 'total' | 'amountPayable' | 'gross'
  >,
): string {
  const { issueDate, currency } = invoice;
  const total = signedAmount(invoice, 'total');

  return line(
    `${kindName(invoice)} ${invoiceNumber(invoice) ?? ''}`,
    issueDate && formatCalendarDate(issueDate),
    total && formatMoney(total, currency),
  );
}

/** The sellers or the buyers that a file's invoices name. */
export function StatedParty({ part, reading }: { part: 'seller' | 'buyer'; reading: Reading | undefined }): ReactNode {
  const stated = (field: 'Name' | 'TaxId'): string | null =>
    someOf([...new Set(reading?.invoices.flatMap((invoice) => invoice[`${part}${field}`] ?? []))]) || null;
  if (!reading || reading.invoices.length === 0) return null;

  return <Party part={invoices[part]} name={stated('Name')} taxId={stated('TaxId')} />;
}

/** The line below a recipient's name: its tax id, and how the file will go unless that is over Valija. */
export function recipientLine({ channel, email, taxId, test }: SendCheck['recipient']): string {
  const id = taxId ?? sending.noTaxId;
  if (test) return `${id} · ${testPartner.recipient}`;
  if (channel === 'zcatp2p') return id;

  return `${id} · ${channel === 'email' ? sending.byMailTo(email ?? '') : (textFor(channels.names, channel) ?? channel)}`;
}

/** With a doubt about the seller, it also shows the seller beside the sending company. */
export function Doubts({ doubts, check }: { doubts: Doubt[]; check: SendCheck }): ReactNode {
  const { name, taxId } = check.sender;

  return (
    <>
      {doubts.some(({ code }) => code.startsWith('seller_')) && (
        <div className="parties">
          <StatedParty part="seller" reading={check} />
          <Party part={sending.sendingCompany} name={name} taxId={taxId ?? sending.noTaxId} />
        </div>
      )}
      {doubts.map(({ code, numbers, ...warning }) => (
        <WarningNotice key={code} {...warning}>
          {numbers.length > 0 && <small>{someOf(numbers)}</small>}
        </WarningNotice>
      ))}
    </>
  );
}
