import { counting, say } from '../say.js';

export const recovered = {
  badge: say('Recovered', 'Recuperado'),
  uncheckedBadge: say('Recovered, not checked', 'Recuperado, sin revisar'),
  title: say(
    'This document, or its payment, was lost here and recovered from the peer',
    'Este documento, o su pago, se perdió aquí y se ha recuperado del contacto',
  ),
  help: {
    inbound: say(
      'It is not new: it may have been booked or paid before. Check your books and your bank before you do either.',
      'No es nuevo: puede que ya se contabilizara o se pagara. Revisa tu contabilidad y tu banco antes de hacerlo.',
    ),
    outbound: say(
      'The peer has had it since it was first delivered. Do not send it again.',
      'El contacto lo tiene desde que se entregó. No vuelvas a enviarlo.',
    ),
  },
  mailTitle: say(
    'This mail was already in the mailbox when this gateway was restored',
    'Este correo ya estaba en el buzón cuando se restauró esta pasarela',
  ),
  mailHelp: say(
    'It may have been taken in before, and booked or paid. Check your books and your bank before you do either.',
    'Puede que ya se recogiera antes, y que se contabilizara o se pagara. Revisa tu contabilidad y tu banco antes de hacerlo.',
  ),
  review: say('I have checked it', 'Ya lo he revisado'),
  reviewed: say('Checked on', 'Revisado el'),
  paymentChecked: say('I have checked that it is not being paid twice', 'He comprobado que no se paga dos veces'),
  repeated: say(
    'The peer already had this document from before this gateway was restored',
    'El contacto ya tenía este documento desde antes de restaurar esta pasarela',
  ),
  repeatedHelp: say(
    'It was sent again afterwards. The peer recognised it, and has it only once. There is nothing to do.',
    'Se volvió a enviar después. El contacto lo reconoció y lo tiene una sola vez. No hay que hacer nada.',
  ),
  firstId: say('Identifier before the restore', 'Identificador anterior a la restauración'),
  unreviewed: counting(
    ['# recovered document is still to be checked', '# recovered documents are still to be checked'],
    ['Queda # documento recuperado por revisar', 'Quedan # documentos recuperados por revisar'],
  ),
  unreviewedHelp: say(
    'What was lost here and has come back may have been booked or paid before.',
    'Lo que se perdió aquí y ha vuelto puede estar ya contabilizado o pagado.',
  ),
};
