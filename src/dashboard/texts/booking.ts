import { say } from './say.js';

export const booking = {
  reference: say('Your reference', 'Tu referencia'),
  shortReference: (reference: string) => `Ref. ${reference}`,
  referenceHint: say(
    'Such as the entry’s number. The search finds it, and the sender is not told it.',
    'Por ejemplo, el número de asiento. El buscador la encuentra y no se comunica al emisor.',
  ),
  booked: say('Booked', 'Contabilizado'),
  notYet: say('Not yet booked', 'Sin contabilizar'),
  book: say('Mark as booked', 'Marcar como contabilizado'),
  bookTitle: (name: string) => say(`Mark ${name} as booked`, `Marcar ${name} como contabilizado`),
  bookHelp: say(
    'It says that the document is entered in your accounting program. The VAT books here do not change.',
    'Indica que el documento ya está en tu programa de contabilidad. Los libros de IVA de Valija no cambian.',
  ),
  bookDone: say('Marked as booked', 'Marcado como contabilizado'),
  bookedAs: (reference: string) => say(`Booked as “${reference}”`, `Contabilizado como «${reference}»`),
  bookedMeanwhile: (reference: string) =>
    say(
      `Another user or a program has already booked it, as “${reference}”. Check that it was not entered twice. To change the reference, undo that booking first.`,
      `Otro usuario o un programa ya lo ha contabilizado, como «${reference}». Comprueba que no se ha registrado dos veces. Para cambiar la referencia, desmárcalo antes.`,
    ),
  undo: say('Mark as not booked', 'Marcar como no contabilizado'),
  undoTitle: (name: string) => say(`Mark ${name} as not booked?`, `¿Marcar ${name} como no contabilizado?`),
  undoHelp: say(
    'It loses its reference. A connected program that books what arrives may then enter it again.',
    'Pierde su referencia. Un programa conectado que contabilice lo que llega podría volver a registrarlo.',
  ),
  undoDone: say('Marked as not booked', 'Marcado como no contabilizado'),
};
