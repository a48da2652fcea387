import { counting, say } from './say.js';

export const sending = {
  title: say('Send document', 'Enviar documento'),
  description: say(
    'Valija stores each file, and keeps trying until the peer signs for it or, by mail, until the mail server takes it.',
    'Valija guarda cada archivo e insiste hasta que el contacto firma su recepción o, si va por correo, hasta que lo acepta el servidor.',
  ),
  from: say('From', 'Remitente'),
  sendingCompany: say('Sending company', 'Empresa remitente'),
  recipient: say('Recipient', 'Destinatario'),
  noTaxId: say('No tax ID', 'Sin NIF'),
  byMailTo: (address: string) => say(`By e-mail to ${address}`, `Por correo a ${address}`),
  byInvoice: say('The buyer named on the invoice', 'El receptor de la factura'),
  replyingTo: say('In reply to', 'En respuesta a'),
  drop: say('Drop files here, or choose them', 'Arrastra aquí los archivos, o elígelos'),
  dropHint: say(
    'Invoices (XML, Factur-X, EDIFACT, signed or in a ZIP) or any other file. Before each is sent, you see who gets it and any warnings.',
    'Facturas (XML, Factur-X, EDIFACT, firmadas o en un ZIP) o cualquier otro archivo. Antes de enviar cada uno verás a quién va y sus avisos.',
  ),
  dropHintFor: (name: string) =>
    say(
      `For ${name}. Each file is checked before it is sent.`,
      `Para ${name}. Cada archivo se comprueba antes de enviarlo.`,
    ),
  tooMany: (most: number) =>
    say(
      `None was added: the list holds ${most} files. Send them in smaller groups.`,
      `No se ha añadido ninguno: en la lista caben ${most} archivos. Envíalos en grupos más pequeños.`,
    ),

  files: say('Files', 'Archivos'),
  states: {
    checking: say('Checking', 'Comprobando'),
    ready: say('Ready', 'Listo'),
    doubtful: say('With warnings', 'Con avisos'),
    unaddressed: say('No recipient', 'Sin destinatario'),
    unsent: say('Not sent', 'Sin enviar'),
    unanswered: say('May have been sent', 'Quizá enviado'),
    sending: say('Sending', 'Enviando'),
    sent: say('Accepted for delivery', 'Admitido para su envío'),
  },
  notAnInvoice: say('No invoice data in it', 'No contiene datos de factura'),
  andMore: counting(['and # more', 'and # more'], ['y # más', 'y # más']),
  onlyTroubled: say('Only those that need attention', 'Solo los que requieren atención'),
  clear: say('Clear the list', 'Vaciar la lista'),
  remove: (name: string) => say(`Remove ${name}`, `Quitar ${name}`),
  checkAgain: say('Check again', 'Volver a comprobar'),
  checkAllAgain: counting(['Check # again', 'Check # again'], ['Volver a comprobar #', 'Volver a comprobar #']),
  sameForBuyer: counting(
    ['Same recipient for # more file with this buyer', 'Same recipient for # more files with this buyer'],
    [
      'Mismo destinatario para # archivo más de este receptor',
      'Mismo destinatario para # archivos más de este receptor',
    ],
  ),
  sameForFiles: counting(
    ['Same recipient for # more file with no invoice', 'Same recipient for # more files with no invoice'],
    ['Mismo destinatario para # archivo más sin factura', 'Mismo destinatario para # archivos más sin factura'],
  ),
  send: counting(['Send # file', 'Send # files'], ['Enviar # archivo', 'Enviar # archivos']),
  uploading: (name: string) => say(`Uploading ${name}`, `Subiendo ${name}`),

  anyway: say('Send anyway…', 'Enviar de todos modos…'),
  reviewAll: counting(
    ['Review # with warnings…', 'Review # with warnings…'],
    ['Revisar # con avisos…', 'Revisar # con avisos…'],
  ),
  anywayTitle: counting(
    ['Send # file despite its warnings?', 'Send # files despite their warnings?'],
    ['¿Enviar # archivo a pesar de sus avisos?', '¿Enviar # archivos a pesar de sus avisos?'],
  ),
  anywayHelp: say('What has arrived cannot be taken back.', 'Lo que ya ha llegado no se puede retirar.'),
  anywaySubmit: counting(
    ['Send # file anyway', 'Send # files anyway'],
    ['Enviar # archivo de todos modos', 'Enviar # archivos de todos modos'],
  ),
  buyerUnmatched: {
    cause: say('The buyer may not be the recipient', 'Puede que el receptor de la factura no sea el destinatario'),
    remedy: say(
      'Their names differ, and one of them has no tax ID to compare. Check the recipient.',
      'Sus nombres no coinciden y a uno le falta el NIF para compararlos. Comprueba el destinatario.',
    ),
  },
  sellerUnmatched: {
    cause: say('The seller may not be the sending company', 'Puede que el emisor no sea la empresa remitente'),
    remedy: say(
      'Their names differ, and one of them has no tax ID to compare. Check which company should send it.',
      'Sus nombres no coinciden y a uno le falta el NIF para compararlos. Comprueba qué empresa debe enviarla.',
    ),
  },
  droppedTwice: (name: string) => ({
    cause: say('It is in this list twice', 'Está dos veces en esta lista'),
    remedy: say(
      `It repeats ${name}. Remove it, unless it should go twice.`,
      `Repite ${name}. Quítalo, salvo que deba enviarse dos veces.`,
    ),
  }),

  chooseRecipient: say('Choose who gets this file.', 'Elige a quién va este archivo.'),
  buyerIsNoPeer: say(
    'No peer has this buyer’s tax ID. Choose the recipient, or add the buyer: an e-mail address is enough.',
    'Ningún contacto tiene el NIF de este receptor. Elige el destinatario, o añádelo como contacto: basta con su correo.',
  ),
  addBuyer: say('Add the buyer as a peer…', 'Añadir al receptor como contacto…'),
  addRecipient: say('Add a new peer…', 'Añadir un contacto nuevo…'),
  unreadable: say(
    'It is a folder, or it has been moved or changed since it was dropped. Drop the file again.',
    'Es una carpeta, o se ha movido o modificado después de añadirlo. Vuelve a añadir el archivo.',
  ),
  unanswered: say(
    'The gateway did not confirm it. Check again to find out: it will not be sent twice.',
    'La pasarela no lo ha confirmado. Vuelve a comprobar para saberlo: no se enviará dos veces.',
  ),
  unansweredAndLost: say(
    'The gateway did not confirm it. Drop it again to find out: it will not be sent twice.',
    'La pasarela no lo ha confirmado. Vuelve a añadirlo para saberlo: no se enviará dos veces.',
  ),
  lost: say(
    'The page was reloaded before it was sent. Drop it again.',
    'La página se recargó antes de enviarlo. Vuelve a añadirlo.',
  ),
  hadNoRecipient: say('It had no recipient.', 'No tenía destinatario.'),
  dropAgain: say('To send it, drop it again.', 'Para enviarlo, vuelve a añadirlo.'),
  leftOver: counting(
    ['You have # file left to send', 'You have # files left to send'],
    ['Tienes # archivo pendiente de enviar', 'Tienes # archivos pendientes de enviar'],
  ),
  chooseCompany: say('Choose the company that sends.', 'Elige la empresa que envía.'),
};
