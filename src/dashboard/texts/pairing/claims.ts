import { say } from '../say.js';

export const claims = {
  unverified: say('Unverified', 'Sin verificar'),
  title: (taxId: string) => say(`Nobody has confirmed the tax ID ${taxId}`, `Nadie ha confirmado el NIF ${taxId}`),
  help: say(
    'The peer says that it is its own. Invoices to it and from it carry a warning until you confirm that. If it is wrong, edit the peer.',
    'El contacto dice que es el suyo. Las facturas que le envíes o te envíe llevarán un aviso hasta que lo confirmes. Si no es correcto, edita el contacto.',
  ),
  fieldHint: say(
    'Unverified. Left as it is, it stays so. One that you type counts as confirmed.',
    'Sin verificar. Si no lo cambias, seguirá así. El que escribas tú cuenta como confirmado.',
  ),

  confirm: say('Confirm tax ID', 'Confirmar el NIF'),
  confirmTitle: (name: string, taxId: string) =>
    say(`Does ${name} have the tax ID ${taxId}?`, `¿Tiene ${name} el NIF ${taxId}?`),
  confirmHelp: say(
    'Invoices for this tax ID will go to this peer, and its own will count as from that seller. Anyone can claim any tax ID, so first check this Device ID with the company, on a number that you already have.',
    'Las facturas para este NIF irán a este contacto, y las suyas contarán como de ese emisor. Cualquiera puede atribuirse un NIF, así que antes confirma este ID de dispositivo con la empresa, en un teléfono que ya tengas.',
  ),
  replaces: (taxId: string) => say(`It replaces the tax ID ${taxId}.`, `Sustituye al NIF ${taxId}.`),
  confirmed: say('Tax ID confirmed', 'NIF confirmado'),

  heldTitle: (taxId: string, holder: string) =>
    say(`Invoices for ${taxId} go to ${holder}`, `Las facturas para ${taxId} van a ${holder}`),
  heldHelp: say(
    'This peer says that the tax ID is its own, and that is unverified. If it is true, send them here instead. If not, give this peer its real tax ID, or remove it.',
    'Este contacto dice que ese NIF es el suyo, y está sin verificar. Si es cierto, haz que vayan aquí. Si no, anótale su NIF real o elimínalo.',
  ),
  viewHolder: say('View the other peer', 'Ver el otro contacto'),
  move: say('Send them here instead', 'Enviarlas a este contacto'),
  moveHelp: (holder: string) =>
    say(
      `${holder} is left with no tax ID. It keeps its documents, and those that are queued still go to it.`,
      `${holder} se queda sin NIF. Conserva sus documentos, y los que están en cola le seguirán llegando.`,
    ),

  declaredName: say('It calls itself', 'Dice llamarse'),
  declaredTaxId: say('It gives its tax ID as', 'Dice tener el NIF'),
  declaredAddresses: say('It says that it is reached at', 'Dice recibir conexiones en'),
  takeName: say('Use this name', 'Usar este nombre'),
  takeNameTitle: (before: string, after: string) =>
    say(`Rename ${before} to ${after}?`, `¿Cambiar el nombre de ${before} por ${after}?`),
  takeTaxId: say('Use this tax ID', 'Usar este NIF'),
};

export const awaitedInviter = {
  state: say('Waiting for the inviter', 'Esperando a quien invitó'),
  title: say('The inviter has not answered yet', 'Quien te invitó aún no ha respondido'),
  help: say(
    'Valija keeps calling it, and documents for it wait. Its code must still be valid when it answers.',
    'Valija sigue intentando conectar, y sus documentos esperan. El código debe seguir vigente cuando responda.',
  ),
  giveUp: say('Give up', 'Desistir'),
  giveUpTitle: (name: string) => say(`Give up the invitation of ${name}?`, `¿Desistir de la invitación de ${name}?`),
  giveUpHelp: say(
    'It stays your peer, and is reached as it was before the code. To pair later, enter the code again or ask for a new one.',
    'Sigue siendo tu contacto, por la misma vía que antes del código. Para vincular más adelante, vuelve a introducir el código o pide otro.',
  ),
  backToMail: say(
    'It becomes a mail peer again, so any documents that wait for it go by e-mail.',
    'Vuelve a ser un contacto por correo, así que los documentos que tenga en cola saldrán por correo.',
  ),
  waitsNoMore: say(
    'There is nothing to give up: the inviter has answered, or it has been given up already. Close this to see how the peer stands.',
    'No hay nada de lo que desistir: quien invitó ha respondido, o ya se ha desistido. Cierra esto para ver cómo ha quedado el contacto.',
  ),
  givenUp: say('The invitation has been given up', 'Has desistido de la invitación'),
  removing: say(
    'This gives up its invitation. To pair later, enter the code again or ask for a new one.',
    'Con ello desistes de su invitación. Para vincular más adelante, vuelve a introducir el código o pide otro.',
  ),
};

export const vanishedPeer = {
  title: (name: string) => say(`${name} is no longer a peer`, `${name} ya no es un contacto`),
  invited: say(
    'Its invitation was refused, or a colleague gave it up. To pair, ask it for a new code.',
    'Su invitación fue rechazada, o un compañero desistió de ella. Para vincular, pídele otro código.',
  ),
  introduced: say(
    'Its introduction was withdrawn, or a colleague removed it. To go on with it, invite it or add it again.',
    'Se retiró su presentación, o un compañero lo eliminó. Para seguir con él, invítalo o vuelve a añadirlo.',
  ),
  removed: say(
    'It has been removed. Its documents are kept, and you can add it again.',
    'Se ha eliminado. Sus documentos se conservan, y puedes volver a añadirlo.',
  ),
  toPeers: say('Go to the peers', 'Ir a los contactos'),
};
