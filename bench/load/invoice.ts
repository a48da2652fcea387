import { hash } from 'node:crypto';

const UBL = 'urn:oasis:names:specification:ubl:schema:xsd';
const BUYERS = [
  'Ferretería Ibáñez SA',
  'Talleres del Ebro SL',
  'Almacenes Peña e Hijos SL',
  'Cooperativa La Vega',
  'Óptica Núñez SL',
];

export const SELLER_TAX_ID = 'ESB00000018';

/** The totals are padded to this many characters, so that the lines can be written first. */
const TOTALS_LENGTH = 440;

/** Encoded once, so that the load costs about as much for an invoice as for another document. */
const PARTIES = Array.from({ length: 500 }, (_, index) =>
  Buffer.from(`
  <cac:AccountingSupplierParty>${party('Construcciones Muñoz SL', SELLER_TAX_ID)}</cac:AccountingSupplierParty>
  <cac:AccountingCustomerParty>${party(BUYERS[index % BUYERS.length] ?? '', buyerTaxId(4_031_287 + index))}</cac:AccountingCustomerParty>`),
);

/** A Peppol BIS 3 invoice in UBL, up to its number. */
export const INVOICE_HEAD = `<Invoice xmlns="${UBL}:Invoice-2" xmlns:cac="${UBL}:CommonAggregateComponents-2" xmlns:cbc="${UBL}:CommonBasicComponents-2">
  <cbc:CustomizationID>urn:cen.eu:en16931:2017#compliant#urn:fdc:peppol.eu:2017:poacc:billing:3.0</cbc:CustomizationID>
  <cbc:ID>`;

/** From its number to its lines. `cents` is the sum of the lines. */
export function invoiceOpening(serial: number, cents: number): (string | Buffer)[] {
  const day = String(1 + (serial % 28)).padStart(2, '0');
  const taxCents = Math.round(cents * 0.21);
  const euros = (name: string, amount: number): string =>
    `<cbc:${name} currencyID="EUR">${(amount / 100).toFixed(2)}</cbc:${name}>`;

  const dates = `</cbc:ID>
  <cbc:IssueDate>2026-03-${day}</cbc:IssueDate>
  <cbc:DueDate>2026-04-${day}</cbc:DueDate>
  <cbc:InvoiceTypeCode>380</cbc:InvoiceTypeCode>
  <cbc:DocumentCurrencyCode>EUR</cbc:DocumentCurrencyCode>`;
  const totals = `
  <cac:TaxTotal>${euros('TaxAmount', taxCents)}</cac:TaxTotal>
  <cac:LegalMonetaryTotal>
    ${euros('TaxExclusiveAmount', cents)}
    ${euros('TaxInclusiveAmount', cents + taxCents)}
    ${euros('PayableAmount', cents + taxCents)}
  </cac:LegalMonetaryTotal>
`;

  return [dates, PARTIES[serial % PARTIES.length] ?? '', totals.padEnd(TOTALS_LENGTH)];
}

export function lineCents(index: number): number {
  const noise = hash('sha256', String(index), 'buffer');

  return (1 + noise.readUInt8(0)) * noise.readUInt16BE(1);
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

/** A Spanish company's, with its check digit. */
function buyerTaxId(number: number): string {
  const weighted = Array.from(String(number), (digit, place) => Number(digit) * (place % 2 === 0 ? 2 : 1));
  const sum = weighted.reduce((total, each) => total + (each > 9 ? each - 9 : each), 0);

  return `ESA${number}${(10 - (sum % 10)) % 10}`;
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
