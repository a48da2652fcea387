// Small invoices with a decoy wherever a careless reader would find the wrong value.
import type { Invoice, Reading } from '../../src/invoice/invoice.js';
import { requestFor } from '../../src/invoice/read-request.js';
import type { InvoiceReader } from '../../src/invoice/reader.js';

export function read(reader: InvoiceReader, content: string | Buffer, tenantId = 'tenant'): Promise<Reading> {
  return reader.read(requestFor(Buffer.from(content), { tenantId }));
}

/** `tag('A/B', 'x')` is `<A><B>x</B></A>`. */
export function tag(path: string, ...content: string[]): string {
  return path.split('/').reduceRight((inner, name) => `<${name}>${inner}</${name}>`, content.join('\n'));
}

export const FIELDS = {
  kind: 'invoice',
  number: 'F-114',
  series: null,
  issueDate: '2026-02-28',
  dueDate: '2026-03-30',
  currency: 'EUR',
  total: '121.00',
  amountPayable: '100.50',
  sellerName: 'Muñoz, S.L.',
  sellerTaxId: 'ESB12345678',
  buyerName: 'Café Sol',
  buyerTaxId: 'A58818501',
} satisfies Partial<Invoice>;

export function ubl({ sellerName = FIELDS.sellerName, issueDate = FIELDS.issueDate, extra = '' } = {}): string {
  const taxScheme = (id: string, scheme: string): string =>
    tag('PartyTaxScheme', tag('CompanyID', id), tag('TaxScheme/ID', scheme));

  return `<Invoice xmlns="urn:oasis:names:specification:ubl:schema:xsd:Invoice-2">
    ${tag('BillingReference/InvoiceDocumentReference', tag('ID', 'decoy'), tag('IssueDate', '2000-01-01'))}
    <ID>F-114</ID> <IssueDate>${issueDate}</IssueDate> <DueDate>2026-03-30</DueDate>
    <InvoiceTypeCode>380</InvoiceTypeCode> <DocumentCurrencyCode>EUR</DocumentCurrencyCode>
    ${tag(
      'AccountingSupplierParty/Party',
      tag('PartyName/Name', 'decoy'),
      taxScheme('decoy1', 'FC'),
      taxScheme('ESB12345678', 'vat'),
      tag('PartyLegalEntity', tag('RegistrationName', sellerName), tag('CompanyID', 'decoy1')),
    )}
    ${tag('AccountingCustomerParty/Party', tag('PartyName/Name', 'Café Sol'), taxScheme('A58818501', 'LOC'))}
    ${tag('PaymentMeans/PaymentDueDate', '2026-04-15')}
    ${tag('LegalMonetaryTotal', tag('TaxInclusiveAmount', '121.00'), tag('PayableAmount', '100.50'))}
    ${extra}
  </Invoice>`;
}

export function cii(number = FIELDS.number): string {
  const taxId = (id: string, scheme: string): string =>
    tag('SpecifiedTaxRegistration', `<ID schemeID="${scheme}">${id}</ID>`);
  const due = (date: string): string => tag('SpecifiedTradePaymentTerms/DueDateDateTime/DateTimeString', date);

  return tag(
    'CrossIndustryInvoice',
    tag(
      'ExchangedDocument',
      tag('ID', number),
      tag('TypeCode', '380'),
      tag('IssueDateTime/DateTimeString', '20260228'),
    ),
    tag(
      'SupplyChainTradeTransaction',
      tag(
        'ApplicableHeaderTradeAgreement',
        tag('SellerTradeParty', tag('Name', 'Muñoz, S.L.'), taxId('decoy1', 'FC'), taxId('ESB12345678', 'VA')),
        tag('BuyerTradeParty', tag('Name', 'Café Sol'), taxId('A58818501', 'FC')),
      ),
      tag(
        'ApplicableHeaderTradeSettlement',
        tag('InvoiceCurrencyCode', 'EUR'),
        due('20260430'),
        due('20260330'),
        tag(
          'SpecifiedTradeSettlementHeaderMonetarySummation',
          tag('GrandTotalAmount', '121.00'),
          tag('DuePayableAmount', '100.50'),
        ),
      ),
    ),
  );
}

export function facturae(invoiceClasses = ['OO']): string {
  const taxId = (id: string): string => tag('TaxIdentification/TaxIdentificationNumber', id);
  const due = (date: string): string => tag('Installment/InstallmentDueDate', date);

  const invoice = (invoiceClass: string): string =>
    tag(
      'Invoice',
      tag(
        'InvoiceHeader',
        tag('InvoiceNumber', 'F-114'),
        tag('InvoiceSeriesCode', 'A'),
        tag('InvoiceClass', invoiceClass),
      ),
      tag('InvoiceIssueData/IssueDate', '2026-02-28'),
      tag(
        'InvoiceTotals',
        tag('InvoiceTotal', '121.00'),
        tag('TotalOutstandingAmount', '111.00'),
        tag('TotalExecutableAmount', '100.50'),
      ),
      tag('PaymentDetails', due('2026-04-30'), due('2026-03-30')),
    );

  return tag(
    'Facturae',
    tag('FileHeader/Batch/InvoiceCurrencyCode', 'EUR'),
    tag(
      'Parties',
      tag('SellerParty', taxId('ESB12345678'), tag('LegalEntity/CorporateName', 'Muñoz, S.L.')),
      tag('BuyerParty', taxId('A58818501'), tag('Individual', tag('Name', 'Café'), tag('FirstSurname', 'Sol'))),
    ),
    tag('Invoices', ...invoiceClasses.map(invoice)),
  );
}

export function verifactu(type = 'F1'): string {
  return tag(
    'RegistroAlta',
    tag(
      'IDFactura',
      tag('IDEmisorFactura', 'ESB12345678'),
      tag('NumSerieFactura', 'F-114'),
      tag('FechaExpedicionFactura', '28-02-2026'),
    ),
    tag('NombreRazonEmisor', 'Muñoz, S.L.'),
    tag('TipoFactura', type),
    tag(
      'Destinatarios',
      tag('IDDestinatario', tag('NombreRazon', 'Café Sol'), tag('IDOtro/ID', 'A58818501')),
      tag('IDDestinatario', tag('NombreRazon', 'decoy'), tag('NIF', 'decoy1')),
    ),
    tag('ImporteTotal', '121.00'),
  );
}
