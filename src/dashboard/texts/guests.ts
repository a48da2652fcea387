import { counting, say } from './say.js';

export const guests = {
  actor: (name: string | null) => say('Guest link', 'Enlace de invitado') + (name === null ? '' : `: ${name}`),

  documentLinks: say('Guest links', 'Enlaces de invitado'),
  documentHelp: say(
    'With a link, a customer reads, downloads and answers this document, with no account.',
    'Con un enlace, un cliente lee, descarga y responde a este documento, sin cuenta.',
  ),
  make: say('Make a link', 'Crear un enlace'),
  makeHelp: say(
    'Anyone who has the link can read this document, and can accept or reject an invoice in it or report it as paid.',
    'Cualquiera que tenga el enlace podrá leer este documento, y aceptar o rechazar una factura que contenga o darla por pagada.',
  ),
  wholeBatch: counting(
    ['The link shows the invoice in this file.', 'The link shows all # invoices in this file, whoever they are for.'],
    [
      'El enlace muestra la factura de este archivo.',
      'El enlace muestra las # facturas de este archivo, sean para quien sean.',
    ],
  ),

  uploadLinks: say('Upload links', 'Enlaces de subida'),
  uploadHelp: say(
    'With a link, a supplier or the company itself sends files here, with no account.',
    'Con un enlace, un proveedor o la propia empresa envía archivos aquí, sin cuenta.',
  ),
  makeUpload: say('Make an upload link', 'Crear un enlace de subida'),
  makeUploadHelp: say(
    'Anyone who has the link can send files, and sees nothing else. What arrives counts as unverified.',
    'Cualquiera que tenga el enlace podrá enviar archivos, y no verá nada más. Lo que llegue contará como no verificado.',
  ),
  audience: say('Who will use it', 'Quién lo usará'),
  audiences: {
    supplier: { name: say('A supplier', 'Un proveedor'), help: say('Sends purchases only.', 'Solo envía compras.') },
    client: {
      name: say('The company itself', 'La propia empresa'),
      help: say('Sends purchases and sales.', 'Envía compras y ventas.'),
    },
  },

  name: say('Whom it is for', 'Para quién es'),
  nameHint: say('For your own list. The guest does not see it.', 'Para tu propia lista. El invitado no lo ve.'),
  days: say('Days that it works', 'Días de validez'),
  made: say('The link is ready', 'El enlace está listo'),
  madeHelp: say('Give it only to the person it is for.', 'Pásaselo solo a su destinatario.'),
  link: say('Link', 'Enlace'),
  qrCode: say('The link as a QR code', 'El enlace como código QR'),
  isLocal: say(
    'This link may work only on this machine or network. For links that work anywhere, the operator sets VALIJA_PARTNER_URL.',
    'Puede que este enlace solo funcione en este equipo o esta red. Para que funcionen en cualquier parte, el operador debe definir VALIJA_PARTNER_URL.',
  ),

  none: say('No links yet.', 'Todavía no hay enlaces.'),
  unnamed: say('Link with no name', 'Enlace sin nombre'),
  byMail: say('Made for a mail', 'Creado para un correo'),
  madeBy: (name: string) => say(`Made by ${name}`, `Creado por ${name}`),
  states: {
    active: say('Works until', 'Válido hasta:'),
    expired: say('Expired', 'Caducado:'),
    revoked: say('Revoked', 'Revocado:'),
    closed: say(
      'Does not work: its document is withdrawn, or its company retired',
      'No funciona: su documento se ha retirado o su empresa está de baja',
    ),
  },
  lastAnswer: say('Last answer', 'Última respuesta:'),
  lastUpload: say('last', 'el último:'),
  files: counting(['# file sent', '# files sent'], ['# archivo enviado', '# archivos enviados']),

  confirmPayment: say('Confirm the payment', 'Confirmar el cobro'),
  confirmPaymentHelp: say(
    'So far only the guest has said that it is paid. Once you confirm it, the guest can no longer change the status.',
    'Por ahora solo el invitado ha dicho que está pagada. Cuando lo confirmes, ya no podrá cambiar el estado.',
  ),

  revoke: say('Revoke', 'Revocar'),
  revokeOf: (name: string) => say(`Revoke: ${name}`, `Revocar: ${name}`),
  revokeTitle: (name: string) => say(`Revoke “${name}”?`, `¿Revocar «${name}»?`),
  revokeHelp: say(
    'The link stops working at once, and for good. The answers and files that came through it stay.',
    'El enlace dejará de funcionar al instante y para siempre. Las respuestas y los archivos que llegaron por él se conservan.',
  ),
  revoked: say('Link revoked', 'Enlace revocado'),
};
