/** Elements that make up most of an invoice, and in which no reader looks. */
export const UNREAD_PARTS = [
  // UBL; the first is Facturae's too.
  'InvoiceLine',
  'CreditNoteLine',
  'AdditionalDocumentReference',
  'PostalAddress',
  'Contact',
  'Delivery',
  'AllowanceCharge',
  'TaxTotal',
  // CII
  'IncludedSupplyChainTradeLineItem',
  'AdditionalReferencedDocument',
  'PostalTradeAddress',
  'ApplicableTradeTax',
  // Facturae
  'AddressInSpain',
  'AdministrativeCentres',
  'TaxesOutputs',
  // Verifactu
  'Desglose',
  'SistemaInformatico',
  // XAdES
  'Signature',
];
