import type { Document } from '../../client/index.js';
import { say } from './say.js';

/** For a status that a message takes to the invoice's sender. */
const REPORTED = {
  accept: say('Accept', 'Aceptar'),
  reject: say('Reject', 'Rechazar'),
  rejectTitle: say('Reject this invoice?', '¿Rechazar esta factura?'),
  rejectSubmit: say('Reject invoice', 'Rechazar factura'),
  acceptDone: say('Invoice accepted. The sender will be told.', 'Factura aceptada. Se avisará al emisor.'),
  rejectDone: say('Invoice rejected. The sender will be told.', 'Factura rechazada. Se avisará al emisor.'),
  paidDone: say('Marked as paid. The sender will be told.', 'Marcada como pagada. Se avisará al emisor.'),
  unpayDone: say(
    'No longer marked as paid. The sender will be told.',
    'Ya no consta como pagada. Se avisará al emisor.',
  ),
  reasonHint: say('The sender will read it.', 'El emisor podrá leerlo.'),
  markPaidHelp: say(
    'The sender is told the date. Valija moves no money.',
    'Se comunica la fecha al emisor. Valija no mueve dinero.',
  ),
  unpayHelp: say(
    'It goes back to “Accepted”, and the sender is told.',
    'Vuelve a quedar como «Aceptada» y se avisa al emisor.',
  ),
  unpayCancelledHelp: say(
    'It stays cancelled, and the sender is told that it is not paid.',
    'Sigue anulada y se avisa al emisor de que no está pagada.',
  ),
};

const notTold = say('The other company is not told.', 'No se avisa a la otra empresa.');
const andNotTold = (english: string, spanish: string): string => `${say(english, spanish)} ${notTold}`;

const NOT_REPORTED = {
  acceptDone: andNotTold('Invoice accepted.', 'Factura aceptada.'),
  rejectDone: andNotTold('Invoice rejected.', 'Factura rechazada.'),
  paidDone: andNotTold('Marked as paid.', 'Marcada como pagada.'),
  unpayDone: andNotTold('No longer marked as paid.', 'Ya no consta como pagada.'),
  reasonHint: notTold,
  markPaidHelp: andNotTold('Valija moves no money.', 'Valija no mueve dinero.'),
  unpayHelp: andNotTold('It goes back to “Accepted”.', 'Vuelve a quedar como «Aceptada».'),
  unpayCancelledHelp: andNotTold('It stays cancelled.', 'Sigue anulada.'),
};

/** A company does not accept or reject its own sale. It notes what the buyer has said. */
const OF_A_SALE = {
  accept: say('Mark as accepted', 'Marcar como aceptada'),
  reject: say('Mark as rejected', 'Marcar como rechazada'),
  rejectTitle: say('Has the buyer rejected this invoice?', '¿Ha rechazado el receptor esta factura?'),
  rejectSubmit: say('Mark as rejected', 'Marcar como rechazada'),
};

export function decisionTexts(direction: Document['direction'], isReported: boolean): typeof REPORTED {
  return { ...REPORTED, ...(!isReported && NOT_REPORTED), ...(direction === 'outbound' && OF_A_SALE) };
}
