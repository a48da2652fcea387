import type { Invoice } from '../invoice.js';
import type { Element } from '../xml/element.js';
import { isCreditCode } from './credit-codes.js';
import { earliestDate, readDate } from './dates.js';

export function* readUbl(root: Element): Iterable<Invoice> {
  if (!isUbl(root)) return;

  const seller = root.first('AccountingSupplierParty', 'Party');
  const buyer = root.first('AccountingCustomerParty', 'Party');

  yield {
    format: 'ubl',
    kind: root.name === 'CreditNote' || isCreditCode(root.text('InvoiceTypeCode')) ? 'credit_note' : 'invoice',
    number: root.text('ID'),
    series: null,
    issueDate: readDate(root.text('IssueDate'), 'YYYY-MM-DD'),
    dueDate: dueDateOf(root),
    currency: root.text('DocumentCurrencyCode'),
    total: root.text('LegalMonetaryTotal', 'TaxInclusiveAmount'),
    amountPayable: root.text('LegalMonetaryTotal', 'PayableAmount'),
    sellerName: nameOf(seller),
    sellerTaxId: taxIdOf(seller),
    buyerName: nameOf(buyer),
    buyerTaxId: taxIdOf(buyer),
  };
}

/**
 * The root's name is not enough: many formats use `Invoice`. Nor is the namespace: some UBL profiles have their own.
 */
function isUbl(root: Element): boolean {
  return (
    root.first('AccountingSupplierParty', 'Party') !== undefined ||
    root.namespace === `urn:oasis:names:specification:ubl:schema:xsd:${root.name}-2`
  );
}

/** UBL 2.0 and the credit note of UBL 2.1 have no `DueDate`. */
function dueDateOf(root: Element): string | null {
  const earliestIn = (group: string): string | null => {
    const texts = root.all(group).map((each) => each.text('PaymentDueDate'));

    return earliestDate(texts, 'YYYY-MM-DD');
  };

  return readDate(root.text('DueDate'), 'YYYY-MM-DD') ?? earliestIn('PaymentMeans') ?? earliestIn('PaymentTerms');
}

function nameOf(party: Element | undefined): string | null {
  return party?.text('PartyLegalEntity', 'RegistrationName') ?? party?.text('PartyName', 'Name') ?? null;
}

function taxIdOf(party: Element | undefined): string | null {
  const vat = party?.all('PartyTaxScheme').find((scheme) => scheme.text('TaxScheme', 'ID')?.toUpperCase() === 'VAT');

  return vat?.text('CompanyID') ?? party?.text('PartyTaxScheme', 'CompanyID') ?? null;
}
