/** Bulky elements that no format reader looks into. xml/abridge.ts removes them before parsing. */
export const UNREAD_PARTS = [
  // UBL. Facturae also uses `InvoiceLine`.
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
