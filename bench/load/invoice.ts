import { hash } from 'node:crypto';

const UBL = 'urn:oasis:names:specification:ubl:schema:xsd';
const BUYERS = [
  'Ferretería Ibáñez SA',
  'Talleres del Ebro SL',
  'Almacenes Peña e Hijos SL',
  'Cooperativa La Vega',
  'Óptica Núñez SL',
];

/** Encoded once, so that the load costs about as much for an invoice as for another document. */
const PARTIES = Array.from({ length: 500 }, (_, index) =>
  Buffer.from(`
  <cac:AccountingSupplierParty>${party('Construcciones Muñoz SL', 'ESB00000018')}</cac:AccountingSupplierParty>
  <cac:AccountingCustomerParty>${party(BUYERS[index % BUYERS.length] ?? '', `ESA${40_312_870 + index}`)}</cac:AccountingCustomerParty>`),
);

/** A Peppol BIS 3 invoice in UBL, up to its number. */
export const INVOICE_HEAD = `<Invoice xmlns="${UBL}:Invoice-2" xmlns:cac="${UBL}:CommonAggregateComponents-2" xmlns:cbc="${UBL}:CommonBasicComponents-2">
  <cbc:CustomizationID>urn:cen.eu:en16931:2017#compliant#urn:fdc:peppol.eu:2017:poacc:billing:3.0</cbc:CustomizationID>
  <cbc:ID>`;

/** From its number to its lines. The totals vary, and are not the sum of the lines. */
export function invoiceOpening(serial: number): (string | Buffer)[] {
  const day = String(1 + (serial % 28)).padStart(2, '0');
  const net = 100 + ((serial * 7919) % 1_000_000) / 100;
  const euros = (name: string, factor: number): string =>
    `<cbc:${name} currencyID="EUR">${(net * factor).toFixed(2)}</cbc:${name}>`;

  const dates = `</cbc:ID>
  <cbc:IssueDate>2026-03-${day}</cbc:IssueDate>
  <cbc:DueDate>2026-04-${day}</cbc:DueDate>
  <cbc:InvoiceTypeCode>380</cbc:InvoiceTypeCode>
  <cbc:DocumentCurrencyCode>EUR</cbc:DocumentCurrencyCode>`;
  const totals = `
  <cac:TaxTotal>${euros('TaxAmount', 0.21)}</cac:TaxTotal>
  <cac:LegalMonetaryTotal>
    ${euros('TaxExclusiveAmount', 1)}
    ${euros('TaxInclusiveAmount', 1.21)}
    ${euros('PayableAmount', 1.21)}
  </cac:LegalMonetaryTotal>
`;

  return [dates, PARTIES[serial % PARTIES.length] ?? '', totals];
}

export function invoiceLine(index: number): string {
  const noise = hash('sha256', String(index), 'buffer');
  const [quantity, price] = [1 + noise.readUInt8(0), noise.readUInt16BE(1) / 100];

  return `  <cac:InvoiceLine>
    <cbc:ID>${index}</cbc:ID>
    <cbc:InvoicedQuantity unitCode="C62">${quantity}</cbc:InvoicedQuantity>
    <cbc:LineExtensionAmount currencyID="EUR">${(quantity * price).toFixed(2)}</cbc:LineExtensionAmount>
    <cac:Item>
      <cbc:Name>Article ${noise.toString('hex', 3, 9).toUpperCase()}</cbc:Name>
      <cac:ClassifiedTaxCategory>
        <cbc:ID>S</cbc:ID>
        <cbc:Percent>21</cbc:Percent>
        <cac:TaxScheme><cbc:ID>VAT</cbc:ID></cac:TaxScheme>
      </cac:ClassifiedTaxCategory>
    </cac:Item>
    <cac:Price><cbc:PriceAmount currencyID="EUR">${price.toFixed(2)}</cbc:PriceAmount></cac:Price>
  </cac:InvoiceLine>
`;
}

function party(name: string, taxId: string): string {
  return `
    <cac:Party>
      <cbc:EndpointID schemeID="9920">${taxId}</cbc:EndpointID>
      <cac:PostalAddress>
        <cbc:StreetName>Calle Mayor 1</cbc:StreetName>
        <cbc:CityName>Zaragoza</cbc:CityName>
        <cac:Country><cbc:IdentificationCode>ES</cbc:IdentificationCode></cac:Country>
      </cac:PostalAddress>
      <cac:PartyTaxScheme>
        <cbc:CompanyID>${taxId}</cbc:CompanyID>
        <cac:TaxScheme><cbc:ID>VAT</cbc:ID></cac:TaxScheme>
      </cac:PartyTaxScheme>
      <cac:PartyLegalEntity><cbc:RegistrationName>${name}</cbc:RegistrationName></cac:PartyLegalEntity>
    </cac:Party>
  `;
}
