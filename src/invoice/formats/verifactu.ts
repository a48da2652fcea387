import type { Invoice } from '../invoice.js';
import type { Element } from '../xml/element.js';
import { readDate } from './dates.js';

const CORRECTIVE_TYPE = /^R[1-5]$/;

/** A Verifactu record reports an invoice to the tax agency. It has no due date or amount payable. */
export function* readVerifactuRegistration(record: Element): Iterable<Invoice> {
  const buyer = record.first('Destinatarios', 'IDDestinatario');

  yield {
    format: 'verifactu',
    kind: CORRECTIVE_TYPE.test(record.text('TipoFactura') ?? '') ? 'credit_note' : 'invoice',
    number: record.text('IDFactura', 'NumSerieFactura'),
    series: null,
    issueDate: readDate(record.text('IDFactura', 'FechaExpedicionFactura'), 'DD-MM-YYYY'),
    dueDate: null,
    currency: 'EUR',
    total: record.text('ImporteTotal'),
    amountPayable: null,
    sellerName: record.text('NombreRazonEmisor'),
    sellerTaxId: record.text('IDFactura', 'IDEmisorFactura'),
    buyerName: buyer?.text('NombreRazon') ?? null,
    buyerTaxId: buyer?.text('NIF') ?? buyer?.text('IDOtro', 'ID') ?? null,
  };
}

export function* readVerifactuCancellation(record: Element): Iterable<Invoice> {
  yield {
    format: 'verifactu',
    kind: 'cancellation',
    number: record.text('IDFactura', 'NumSerieFacturaAnulada'),
    series: null,
    issueDate: readDate(record.text('IDFactura', 'FechaExpedicionFacturaAnulada'), 'DD-MM-YYYY'),
    dueDate: null,
    currency: null,
    total: null,
    amountPayable: null,
    sellerName: null,
    sellerTaxId: record.text('IDFactura', 'IDEmisorFacturaAnulada'),
    buyerName: null,
    buyerTaxId: null,
  };
}
