const DAY_MS = 86_400_000;
const DAYS_TO_PAY = 30;

export const dayOf = (daysAgo) => new Date(Date.now() - daysAgo * DAY_MS).toISOString().slice(0, 10);

const party = ({ name, taxId }) => `
    <cac:Party>
      <cac:PartyTaxScheme>
        <cbc:CompanyID>ES${taxId}</cbc:CompanyID>
        <cac:TaxScheme><cbc:ID>VAT</cbc:ID></cac:TaxScheme>
      </cac:PartyTaxScheme>
      <cac:PartyLegalEntity><cbc:RegistrationName>${name}</cbc:RegistrationName></cac:PartyLegalEntity>
    </cac:Party>
  `;

/** A UBL invoice with the facts that the worklist and the VAT books need, and no lines. */
export function sampleInvoice({ number, net, rate = 21, seller, buyer, daysAgo = 0 }) {
  const tax = Math.round(net * rate) / 100;
  const euros = (name, amount) => `<cbc:${name} currencyID="EUR">${amount.toFixed(2)}</cbc:${name}>`;

  return `<?xml version="1.0" encoding="UTF-8"?>
<Invoice xmlns="urn:oasis:names:specification:ubl:schema:xsd:Invoice-2"
  xmlns:cac="urn:oasis:names:specification:ubl:schema:xsd:CommonAggregateComponents-2"
  xmlns:cbc="urn:oasis:names:specification:ubl:schema:xsd:CommonBasicComponents-2">
  <cbc:ID>${number}</cbc:ID>
  <cbc:IssueDate>${dayOf(daysAgo)}</cbc:IssueDate>
  <cbc:DueDate>${dayOf(daysAgo - DAYS_TO_PAY)}</cbc:DueDate>
  <cbc:InvoiceTypeCode>380</cbc:InvoiceTypeCode>
  <cbc:DocumentCurrencyCode>EUR</cbc:DocumentCurrencyCode>
  <cac:AccountingSupplierParty>${party(seller)}</cac:AccountingSupplierParty>
  <cac:AccountingCustomerParty>${party(buyer)}</cac:AccountingCustomerParty>
  <cac:TaxTotal>
    ${euros('TaxAmount', tax)}
    <cac:TaxSubtotal>
      ${euros('TaxableAmount', net)}
      ${euros('TaxAmount', tax)}
      <cac:TaxCategory>
        <cbc:ID>S</cbc:ID>
        <cbc:Percent>${rate}</cbc:Percent>
        <cac:TaxScheme><cbc:ID>VAT</cbc:ID></cac:TaxScheme>
      </cac:TaxCategory>
    </cac:TaxSubtotal>
  </cac:TaxTotal>
  <cac:LegalMonetaryTotal>
    ${euros('TaxExclusiveAmount', net)}
    ${euros('TaxInclusiveAmount', net + tax)}
    ${euros('PayableAmount', net + tax)}
  </cac:LegalMonetaryTotal>
</Invoice>
`;
}
