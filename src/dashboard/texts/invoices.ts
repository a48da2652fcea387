import type { Document } from '../../client/index.js';
import { counting, say } from './say.js';

export type Invoice = NonNullable<Document['invoices']>[number];

type ReasonCode = NonNullable<Document['noInvoiceReason']>['code'];

export const invoices = {
  invoice: say('Invoice', 'Factura'),
  kinds: {
    invoice: say('Invoice', 'Factura'),
    credit_note: say('Credit note', 'Factura rectificativa'),
    cancellation: say('Cancellation', 'Anulación'),
  } satisfies Record<Invoice['kind'], string>,
  formats: {
    facturae: 'Facturae',
    verifactu: 'Verifactu',
    ubl: 'UBL',
    cii: 'CII / Factur-X',
    ticketbai: 'TicketBAI',
    fatturapa: 'FatturaPA',
    edifact: 'EDIFACT',
    typed: say('Typed by hand', 'Introducida a mano'),
  } satisfies Record<Invoice['format'], string>,
  status: say('Invoice status', 'Estado de la factura'),
  statuses: {
    pending: say('Pending', 'Pendiente'),
    accepted: say('Accepted', 'Aceptada'),
    rejected: say('Rejected', 'Rechazada'),
    paid: say('Paid', 'Pagada'),
  } satisfies Record<Invoice['status'], string>,
  mixed: say('Mixed', 'Varios'),
  total: say('Total', 'Total'),
  payable: say('Amount payable', 'Importe a pagar'),
  seller: say('Seller', 'Emisor'),
  buyer: say('Buyer', 'Receptor'),
  notStated: say('Not stated', 'No consta'),
  series: say('Series', 'Serie'),
  issued: say('Issue date', 'Fecha de emisión'),
  due: say('Due date', 'Vencimiento'),
  format: say('Format', 'Formato'),
  paidOn: say('Paid on', 'Fecha de pago'),
  showMore: counting(['Show more (# left)', 'Show more (# left)'], ['Mostrar más (queda #)', 'Mostrar más (quedan #)']),

  acceptAnywayTitle: (invoice: string) =>
    say(`Accept ${invoice} despite its warnings?`, `¿Aceptar ${invoice} a pesar de sus avisos?`),
  warningsChecked: say('I have checked these warnings', 'He comprobado estos avisos'),
  reason: say('Reason', 'Motivo'),
  rejectedBecause: say('Reason for the rejection', 'Motivo del rechazo'),
  markPaid: say('Mark as paid', 'Marcar como pagada'),
  paidInFuture: say('That date is in the future', 'Esa fecha es futura'),
  paidBeforeIssue: (issued: string) =>
    say(`That date is before the invoice’s, ${issued}`, `Esa fecha es anterior a la de la factura, ${issued}`),
  reallyPaidOn: (date: string) => say(`Yes, the date is ${date}`, `Sí, la fecha es ${date}`),
  unpay: say('Undo “Paid”', 'Deshacer «Pagada»'),
  unpayTitle: (invoice: string) => say(`Undo the payment of ${invoice}?`, `¿Deshacer el pago de ${invoice}?`),
  untold: {
    queued: say('The sender has not been told yet', 'Aún no se ha avisado al emisor'),
    failed: say('The sender could not be told', 'No se ha podido avisar al emisor'),
  },
  viewMessage: say('View the message', 'Ver el aviso'),

  cancelled: say('This invoice has been cancelled', 'Esta factura se ha anulado'),
  cancelledHelp: say('There is nothing to accept or to pay.', 'No hay nada que aceptar ni que pagar.'),
  cancelledButPaid: say(
    'It is marked as paid. Check whether a refund is due.',
    'Consta como pagada. Comprueba si procede una devolución.',
  ),
  viewCancellation: say('View the cancellation', 'Ver la anulación'),

  marks: { proforma: say('Proforma', 'Proforma'), copy: say('Copy', 'Copia') },
  viewEarlier: say('View the other one', 'Ver la otra'),

  unread: say('No invoice could be read from this file', 'No se ha podido leer ninguna factura en este archivo'),
  unreadHelp: say('The file itself travels unchanged.', 'El archivo viaja igualmente, sin cambios.'),
  readAgain: say('Read again', 'Volver a leer'),
  stillUnread: say('Read again, with the same result.', 'Se ha vuelto a leer, con el mismo resultado.'),
  reasons: {
    discarded: say('It was discarded, so it counts for nothing.', 'Se excluyó, así que no cuenta para nada.'),
    status_refused: say(
      'It is a status message that could not be applied.',
      'Es un aviso de estado que no se ha podido aplicar.',
    ),
    malformed: say('It is damaged or badly formed.', 'Está dañado o mal formado.'),
    unsupported: say(
      'It uses a format or feature that Valija does not read.',
      'Usa un formato o una característica que Valija no lee.',
    ),
    encrypted: say('It is encrypted or has a password.', 'Está cifrado o protegido con contraseña.'),
    too_large: say('It is too large to be read.', 'Es demasiado grande para leerlo.'),
    too_slow: say('Reading it took too long.', 'Su lectura tardaba demasiado.'),
    reader_failed: say('The reader had a fault.', 'El lector ha tenido un fallo.'),
  } satisfies Record<Exclude<ReasonCode, 'not_an_invoice' | 'invoice_status'>, string>,
};
