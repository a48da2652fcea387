// This file holds only names, so that sniff.ts can import it without loading the XML parser.

const INVOICE_ROOTS = [
  'Facturae',
  'RegistroAlta',
  'RegistroAnulacion',
  'Invoice',
  'CreditNote',
  'CrossIndustryInvoice',
] as const;

export type InvoiceRoot = (typeof INVOICE_ROOTS)[number];

/** Elements whose children may be invoices: SOAP, Peppol's envelope, and a submission of Verifactu records. */
const WRAPPERS = ['Envelope', 'Body', 'StandardBusinessDocument', 'RegFactuSistemaFacturacion', 'RegistroFactura'];

export function isInvoiceRoot(name: string): name is InvoiceRoot {
  return INVOICE_ROOTS.some((root) => root === name);
}

export function isWrapper(name: string): boolean {
  return WRAPPERS.includes(name);
}

export function isKnownRoot(name: string): boolean {
  return isInvoiceRoot(name) || isWrapper(name);
}
