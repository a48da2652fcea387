import { say } from './say.js';

export const documentPage = {
  deliveredTo: say('Delivered to', 'Entregada a'),
  addressedTo: say('Addressed to', 'Dirigida a'),
  receivedFrom: say('Received from', 'Recibida de'),
  mailedTo: say('Mailed to', 'Enviada por correo a'),
  claimsToBeFrom: say('Says it is from', 'Dice venir de'),
  uploadedBy: say('Uploaded by', 'Subida por'),
  notTheBuyer: say('Not the buyer', 'No es el receptor'),
  removedPeer: say('(no longer a peer)', '(ya no es un contacto)'),
  peerIsGone: (name: string) => say(`${name} is no longer a peer`, `${name} ya no es un contacto`),
  peerIsGoneHelp: say(
    'To send it anything, add it again with this Device ID.',
    'Para enviarle algo, vuelve a añadirlo con este ID de dispositivo.',
  ),
  addressIsGoneHelp: say(
    'To send it anything, add it again with this address.',
    'Para enviarle algo, vuelve a añadirlo con esta dirección.',
  ),
  goToPeers: say('Go to peers', 'Ir a contactos'),

  resending: say('It was delivered, and is being sent again', 'Se entregó, y se está reenviando'),
  dismissed: say('Dismissed', 'Descartado'),
  dismissHelp: say(
    'It stays failed and can still be retried, but no longer asks for attention.',
    'Sigue como fallido y se puede reintentar, pero ya no requiere atención.',
  ),
  undismiss: say('Undo', 'Deshacer'),
  undismissDone: say('It asks for attention again', 'Vuelve a requerir atención'),

  sentBy: say('Sent by', 'Enviado por'),
  broughtBy: say('Uploaded by', 'Subido por'),
  apiKey: (name: string) => say(`API key “${name}”`, `Clave de API «${name}»`),
  erasure: say('Content will be erased', 'El contenido se borrará'),
  notWhileHeld: say('Not while it is under legal hold', 'No mientras tenga retención legal'),
  ownersLift: say('Only an owner can lift the hold.', 'Solo un propietario puede levantarla.'),
  releaseTitle: (name: string) => say(`Lift the legal hold on ${name}?`, `¿Levantar la retención legal de ${name}?`),
  receipt: say('Receipt', 'Acuse de recibo'),
  receiptHelp: say(
    'The signed receipt, which outlasts the content',
    'El acuse firmado, que se conserva sin el contenido',
  ),
};
