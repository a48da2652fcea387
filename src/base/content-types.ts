import { extname } from 'node:path';

const INVOICE_STATUS = 'application/x-simifactu-invoice-ack';

const TYPES = new Map([
  ['.xml', 'application/xml'],
  ['.xsig', 'application/xml'],
  ['.pdf', 'application/pdf'],
  ['.json', 'application/json'],
  ['.zip', 'application/zip'],
  ['.csv', 'text/csv'],
  ['.txt', 'text/plain'],
  ['.edi', 'application/edifact'],
  ['.png', 'image/png'],
  ['.jpg', 'image/jpeg'],
  ['.jpeg', 'image/jpeg'],
  ['.webp', 'image/webp'],
  ['.heic', 'image/heic'],
]);

export function contentTypeOf(filename: string): string {
  return TYPES.get(extname(filename).toLowerCase()) ?? 'application/octet-stream';
}

export function extensionOf(contentType: string): string {
  const essence = essenceOf(contentType);
  if (/[/+]xml$/.test(essence)) return '.xml';

  return [...TYPES].find(([, type]) => type === essence)?.[0] ?? '.bin';
}

export function isInvoiceStatus(contentType: string): boolean {
  return essenceOf(contentType) === INVOICE_STATUS;
}

/** The type without its parameters, in lower case. */
export function essenceOf(contentType: string): string {
  return contentType.replace(/;.*/s, '').trim().toLowerCase();
}
