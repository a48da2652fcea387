import { counting, say } from '../say.js';

export const inviting = {
  invite: say('Invite a partner', 'Invitar a otra empresa'),
  inviteNamed: (name: string) => say(`Invite ${name}`, `Invitar a ${name}`),
  help: say(
    'You get a code that works once. The partner pastes it into its Valija, and each of you then has the other as a peer.',
    'Obtienes un código de un solo uso. La otra empresa lo pega en su Valija, y cada una pasa a tener a la otra como contacto.',
  ),
  name: say('Whom it is for', 'Para quién es'),
  nameHint: say('A note for you. The partner does not see it.', 'Es una nota para ti. La otra parte no la ve.'),
  expectedTaxId: say('Their tax ID', 'Su NIF'),
  expectedTaxIdHint: say(
    'Only a company that declares it can use the code. Without it, whoever uses the code first becomes the peer.',
    'Solo podrá usar el código una empresa que lo declare. Si no lo indicas, será contacto quien lo use primero.',
  ),
  days: say('Days that it is valid', 'Días de validez'),
  replaces: say('Mail peer that it replaces', 'Contacto por correo al que sustituye'),
  replacesHint: say(
    'The partner takes its place, and keeps its name, tax ID and documents.',
    'La otra empresa ocupa su lugar, y conserva su nombre, su NIF y sus documentos.',
  ),
  replacesNone: say('None', 'Ninguno'),
  willReplace: (name: string) =>
    say(
      `Whoever uses the code takes the place of the mail peer ${name}, with its documents. Until then, mail goes on as now.`,
      `Quien use el código ocupará el lugar del contacto por correo ${name}, con sus documentos. Hasta entonces, el correo sigue como ahora.`,
    ),
  notMailPeer: (name: string) =>
    say(
      `${name} is not a mail peer, so it cannot be replaced. Choose another, or none.`,
      `${name} no es un contacto por correo, así que no se puede sustituir. Elige otro, o ninguno.`,
    ),
  otherTaxId: (name: string, taxId: string) =>
    say(
      `${name} has the tax ID ${taxId}. Expect that tax ID, or do not replace this peer.`,
      `${name} tiene el NIF ${taxId}. Indica ese NIF, o no sustituyas este contacto.`,
    ),
  vouching: say('Introduce it to your other peers?', '¿Presentarla a tus demás contactos?'),
  vouchings: {
    none: { name: say('No', 'No'), help: say('It learns of none of them.', 'No sabrá de ninguno de ellos.') },
    listed: {
      name: say('On request', 'A petición'),
      help: say(
        'It can ask you for peers that you vouch for and, if it agrees, they can find it.',
        'Podrá preguntarte por los contactos que avalas y, si acepta, ellos podrán encontrarla.',
      ),
    },
    introduced: {
      name: say('Yes', 'Sí'),
      help: say(
        'It also gets the peers that you introduce and, if it agrees, they get it.',
        'Además recibirá los contactos que presentas y, si acepta, ellos la recibirán.',
      ),
    },
  },
  make: say('Make the code', 'Crear el código'),

  noAddress: say('A partner could not find this gateway', 'La otra parte no podría encontrar esta pasarela'),
  noAddressHelp: (port: number | undefined) =>
    say(
      `It knows no address of its own to put in the code. Its operator can open ${port === undefined ? 'a port' : `port ${port}`} and name the address in VALIJA_ADVERTISE, or set a relay in VALIJA_RELAYS. Or let the partner invite you: one side’s address is enough.`,
      `No conoce ninguna dirección propia que poner en el código. Su operador puede abrir ${port === undefined ? 'un puerto' : `el puerto ${port}`} e indicar la dirección en VALIJA_ADVERTISE, o configurar un repetidor en VALIJA_RELAYS. O pide a la otra parte que te invite: basta con la dirección de una de las dos.`,
    ),
  inviteAnyway: say('To invite all the same', 'Para invitar de todos modos'),
  typeAddress: say('Type an address', 'Escribir una dirección'),
  typeAddressHint: say(
    'One at which the partner reaches this gateway.',
    'Una en la que la otra parte llegue a esta pasarela.',
  ),
  withoutAddress: say('Go on without one', 'Seguir sin dirección'),
  withoutAddressHint: say(
    'For a partner on this same gateway, or one that finds it by discovery.',
    'Para quien esté en esta misma pasarela, o la localice automáticamente.',
  ),
  address: say('This gateway’s address', 'Dirección de esta pasarela'),

  made: say('Pass this invitation on', 'Haz llegar esta invitación'),
  madeHelp: say(
    'The partner chooses Peers › Paste a code in its Valija. The code, the link and the QR code are the same secret.',
    'La otra parte elige Contactos › Pegar un código en su Valija. El código, el enlace y el QR son el mismo secreto.',
  ),
  code: say('Code', 'Código'),
  link: say('Link', 'Enlace'),
  qrCode: say('The link as a QR code', 'El enlace en código QR'),
  isLocal: say(
    'The link and the QR code may open only on this machine or network, so pass on the code itself. The operator can change that with VALIJA_PARTNER_URL.',
    'Puede que el enlace y el QR solo se abran en este equipo o esta red, así que pasa el código. El operador puede cambiarlo con VALIJA_PARTNER_URL.',
  ),
  byMail: say('Send by mail', 'Enviar por correo'),
  email: say('Their e-mail address', 'Su correo'),
  mailLanguage: say('Language of the mail', 'Idioma del correo'),
  send: say('Send', 'Enviar'),
  mailed: (email: string) =>
    say(
      `The mail to ${email} was handed to the mail server.`,
      `El correo para ${email} se ha pasado al servidor de correo.`,
    ),
  notMailed: say('It was not mailed', 'No se ha enviado'),
  passOnYourself: say(
    'You can also copy the code and pass it on yourself.',
    'También puedes copiar el código y pasarlo tú.',
  ),
  unused: say('Not used yet. It expires on', 'Aún sin usar. Caduca el'),
  ended: {
    revoked: say('The invitation was revoked', 'La invitación se ha revocado'),
    expired: say('The invitation has expired', 'La invitación ha caducado'),
  },
  endedHelp: say('Its code no longer works. Make a new one.', 'Su código ya no sirve. Crea uno nuevo.'),
  used: say('The invitation has been used', 'La invitación se ha usado'),

  list: say('Invitations', 'Invitaciones'),
  listHelp: say(
    'A code is shown only when it is made. If one is lost, revoke it and make another.',
    'Cada código solo se muestra al crearlo. Si pierdes uno, revócalo y crea otro.',
  ),
  unnamed: say('Invitation with no name', 'Invitación sin nombre'),
  states: {
    open: say('Open until', 'Abierta hasta'),
    used: say('Used', 'Usada'),
    revoked: say('Revoked', 'Revocada'),
    expired: say('Expired', 'Caducada'),
  },
  onlyFor: (taxId: string) => say(`only for ${taxId}`, `solo para ${taxId}`),
  usedBy: say('Used by', 'La usó'),
  peerGone: say('which is no longer a peer', 'que ya no es contacto'),
  wrongTries: counting(
    ['Refused # time, for another tax ID', 'Refused # times, for other tax IDs'],
    ['Rechazada # vez, por tener otro NIF', 'Rechazada # veces, por tener otro NIF'],
  ),
  wrongTaxId: (taxId: string | null) =>
    taxId === null
      ? say('The last to try had none.', 'El último intento no traía NIF.')
      : say(`The last to try had ${taxId}.`, `El último intento fue con ${taxId}.`),
  wrongTriesHelp: (limit: number) =>
    say(
      `${limit} such tries revoke it. If the tax ID that you gave is wrong, make a new invitation.`,
      `Con ${limit} intentos así se revoca. Si el NIF que indicaste está mal, crea otra invitación.`,
    ),
  revoke: say('Revoke', 'Revocar'),
  revokeOf: (name: string) => say(`Revoke: ${name}`, `Revocar: ${name}`),
  revokeTitle: (name: string) => say(`Revoke “${name}”?`, `¿Revocar «${name}»?`),
  revokeHelp: say(
    'Its code and its link stop working, for good. You can make a new invitation.',
    'Su código y su enlace dejan de servir para siempre. Puedes crear otra invitación.',
  ),
  revoked: say('Invitation revoked', 'Invitación revocada'),
  usedMeanwhile: say(
    'It has just been used, so there is nothing to revoke. Remove the peer instead.',
    'Se acaba de usar, así que no hay nada que revocar. Elimina el contacto en su lugar.',
  ),
};
