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

  accept: say('Accept', 'Aceptar'),
  acceptDone: say('Invoice accepted. The sender will be told.', 'Factura aceptada. Se avisará al emisor.'),
  reject: say('Reject', 'Rechazar'),
  rejectTitle: say('Reject this invoice?', '¿Rechazar esta factura?'),
  rejectSubmit: say('Reject invoice', 'Rechazar factura'),
  reason: say('Reason', 'Motivo'),
  reasonHint: say('The sender will read it.', 'El emisor podrá leerlo.'),
  rejectDone: say('Invoice rejected. The sender will be told.', 'Factura rechazada. Se avisará al emisor.'),
  rejectedBecause: say('Reason for the rejection', 'Motivo del rechazo'),
  markPaid: say('Mark as paid', 'Marcar como pagada'),
  markPaidHelp: say(
    'The sender is told the date. Valija moves no money.',
    'Se comunica la fecha al emisor. Valija no mueve dinero.',
  ),
  paidDone: say('Marked as paid. The sender will be told.', 'Marcada como pagada. Se avisará al emisor.'),

  warning: say('Check', 'Revisar'),
  viewEarlier: say('View the earlier one', 'Ver la anterior'),
  warnings: {
    duplicate_invoice: {
      cause: say('This invoice may be a duplicate', 'Esta factura puede estar duplicada'),
      remedy: say(
        'One with the same seller, series, number and date was received before. Do not pay it twice.',
        'Ya se recibió otra con el mismo emisor, serie, número y fecha. No la pagues dos veces.',
      ),
    },
    already_sent: {
      cause: say('It was sent before', 'Ya se ha enviado antes'),
      remedy: say('Check what became of the earlier document.', 'Comprueba qué fue del documento anterior.'),
    },
    buyer_mismatch: {
      cause: say('The buyer is not the recipient', 'El receptor de la factura no es el destinatario'),
      remedy: say('Their tax IDs differ. Check who it is for.', 'Sus NIF no coinciden. Comprueba para quién es.'),
    },
    seller_mismatch: {
      cause: say('The seller is not the peer that sent it', 'El emisor no es el contacto que la ha enviado'),
      remedy: say(
        'Its tax ID differs from the one recorded for this peer. Check it before you pay.',
        'Su NIF no coincide con el que tienes anotado para este contacto. Compruébalo antes de pagar.',
      ),
    },
  } satisfies Record<Invoice['warnings'][number]['code'], object>,

  unread: say('No invoice could be read from this file', 'No se ha podido leer ninguna factura en este archivo'),
  unreadHelp: say('The file itself travels unchanged.', 'El archivo viaja igualmente, sin cambios.'),
  readAgain: say('Read again', 'Volver a leer'),
  stillUnread: say('Read again, with the same result.', 'Se ha vuelto a leer, con el mismo resultado.'),
  reasons: {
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
