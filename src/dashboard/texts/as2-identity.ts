import { counting, say } from './say.js';

export const as2 = {
  title: 'AS2',
  titleOf: (name: string) => say(`AS2 of ${name}`, `AS2 de ${name}`),
  help: say(
    'For large customers and platforms that exchange documents over AS2 (EDI).',
    'Para grandes clientes y plataformas que intercambian documentos por AS2 (EDI).',
  ),
  isOff: say('AS2 is off for this company', 'Esta empresa tiene AS2 desactivado'),
  isOffHelp: say(
    'Nothing is sent to its AS2 peers or received from them until it is switched on.',
    'No se envía ni se recibe nada de sus contactos AS2 hasta que se active.',
  ),
  switchOn: say('Switch AS2 on', 'Activar AS2'),
  switchOnHelp: say(
    'This makes the company’s URL and a certificate. If it has a certificate already, you can import that afterwards.',
    'Se crean la URL de la empresa y un certificado. Si ya tiene un certificado, podrás importarlo después.',
  ),
  switchOnWhere: say('Do that on the company’s page.', 'Actívalo en la página de la empresa.'),
  onMeanwhile: say(
    'Someone has switched it on meanwhile. Close this to see its ID.',
    'Alguien lo ha activado mientras tanto. Cierra este diálogo para ver su ID.',
  ),
  settings: say('AS2 settings', 'Ajustes de AS2'),
  switchedOn: say('AS2 is on', 'AS2 activado'),
  open: say('Sheet and certificates', 'Ficha y certificados'),
  id: say('AS2 ID', 'ID de AS2'),
  idHint: say(
    'What partners call this company. If it has used AS2 before, keep that ID. Capitals count.',
    'El nombre por el que la conocen sus contactos. Si ya usaba AS2, conserva aquel ID. Distingue mayúsculas.',
  ),
  url: 'URL',
  localUrl: say('Partners on the Internet cannot reach this URL', 'Desde Internet no se puede llegar a esta URL'),
  localUrlHelp: say(
    'Before you hand it out, ask this gateway’s operator to set VALIJA_PARTNER_URL to its public address.',
    'Antes de darla, pide al operador de esta pasarela que ponga su dirección pública en VALIJA_PARTNER_URL.',
  ),

  changeId: say('Change the AS2 ID', 'Cambiar el ID de AS2'),
  newUrl: say('Make a new URL', 'Generar otra URL'),
  newUrlTitle: (name: string) => say(`A new AS2 URL for ${name}?`, `¿Generar otra URL de AS2 para ${name}?`),
  newUrlHelp: say(
    'The present one stops working at once, and cannot be brought back.',
    'La actual deja de funcionar de inmediato y no se puede recuperar.',
  ),
  newUrlDone: say('New URL made', 'URL generada'),
  mustBeTold: counting(
    [
      'Its AS2 peer cannot send to it until they have entered the change.',
      'Its # AS2 peers cannot send to it until they have entered the change.',
    ],
    [
      'Su contacto AS2 no podrá enviarle nada hasta que anote el cambio.',
      'Sus # contactos AS2 no podrán enviarle nada hasta que anoten el cambio.',
    ],
  ),
  switchOff: say('Switch AS2 off', 'Desactivar AS2'),
  switchOffTitle: (name: string) => say(`Switch AS2 off for ${name}?`, `¿Desactivar AS2 en ${name}?`),
  switchOffHelp: say(
    'Its URL and its keys are destroyed for good. Its documents and their evidence stay.',
    'Su URL y sus claves se destruyen para siempre. Sus documentos y sus justificantes se conservan.',
  ),
  cutOff: counting(
    [
      'Its AS2 peer can no longer send to it, and documents for that peer wait until they expire.',
      'Its # AS2 peers can no longer send to it, and documents for them wait until they expire.',
    ],
    [
      'Su contacto AS2 ya no podrá enviarle nada, y los documentos para él esperarán hasta caducar.',
      'Sus # contactos AS2 ya no podrán enviarle nada, y los documentos para ellos esperarán hasta caducar.',
    ],
  ),
  switchedOff: say('AS2 is off', 'AS2 desactivado'),

  movesOut: say(
    'Its AS2 ID and certificates move with it, but its AS2 URL changes. Its AS2 peers will need the new one.',
    'Su ID y sus certificados de AS2 se trasladan con ella, pero su URL de AS2 cambia. Sus contactos AS2 necesitarán la nueva.',
  ),
  movedIn: say('Its AS2 URL has changed', 'Su URL de AS2 ha cambiado'),
  movedInHelp: say(
    'Its AS2 ID and certificates are the same. Its AS2 peers cannot send to it until they have the new URL.',
    'Su ID y sus certificados de AS2 son los mismos. Sus contactos AS2 no podrán enviarle nada hasta que tengan la nueva URL.',
  ),
  needNewUrl: counting(
    [
      'Its AS2 peer needs the new AS2 URL, which the new gateway shows.',
      'Its # AS2 peers need the new AS2 URL, which the new gateway shows.',
    ],
    [
      'Su contacto AS2 necesita la nueva URL de AS2, que muestra la nueva pasarela.',
      'Sus # contactos AS2 necesitan la nueva URL de AS2, que muestra la nueva pasarela.',
    ],
  ),
};

export const sheet = {
  title: say('Sheet for partners', 'Ficha para tus contactos'),
  help: say(
    'All that a partner needs. It holds no private key.',
    'Todo lo que necesita un contacto. No incluye claves privadas.',
  ),
  download: say('Download the sheet', 'Descargar la ficha'),
  print: say('Print', 'Imprimir'),
  messages: say('Messages', 'Mensajes'),
  messagesAre: say(
    'Signed with SHA-256 and encrypted with AES, compressed or not',
    'Firmados con SHA-256 y cifrados con AES, comprimidos o no',
  ),
  mdn: say('Receipts (MDN)', 'Acuses (MDN)'),
  mdnIs: say(
    'Signed. Synchronous, or asynchronous to the same URL',
    'Firmados. Síncronos, o asíncronos a la misma URL',
  ),
  downloadAs: (format: string) => say(`Download as ${format}`, `Descargar en ${format}`),
  asText: say('As text', 'Como texto'),
};

export const certificates = {
  roles: {
    only: say('Certificate', 'Certificado'),
    present: say('Present certificate', 'Certificado actual'),
    next: say('Next certificate', 'Certificado siguiente'),
    former: say('Former certificate', 'Certificado anterior'),
  },
  signs: say('Signs and decrypts', 'Firma y descifra'),
  decrypts: say('Only decrypts', 'Solo descifra'),
  subject: say('Issued to', 'Emitido para'),
  issuer: say('Issued by', 'Emitido por'),
  selfSigned: say('Itself (self-signed)', 'Él mismo (autofirmado)'),
  validFrom: say('Valid from', 'Válido desde'),
  expires: say('Valid until', 'Válido hasta'),
  key: say('Key', 'Clave'),
  fingerprint: say('SHA-256 fingerprint', 'Huella SHA-256'),
  expired: say('Expired', 'Caducado'),
  expiresSoon: say('Expires soon', 'Caduca pronto'),
  notYetValid: say('Not valid yet', 'Aún no es válido'),

  make: say('Make a certificate', 'Crear un certificado'),
  addHelp: say(
    'It decrypts at once, and signs only when you say so. Nothing changes for your partners yet.',
    'Descifra desde ya, y solo firmará cuando tú lo indiques. Para tus contactos aún no cambia nada.',
  ),
  keySize: say('Key size', 'Tamaño de la clave'),
  keySizeHint: say('Every partner takes 2048 bits.', 'Todos los contactos admiten 2048 bits.'),
  validity: say('Valid for', 'Validez'),
  years: counting(['# year', '# years'], ['# año', '# años']),
  import: say('Import a certificate', 'Importar un certificado'),
  files: say('Certificate and private key', 'Certificado y clave privada'),
  filesHint: say(
    'One PKCS#12 file (.p12 or .pfx), or PEM in one or several files.',
    'Un archivo PKCS#12 (.p12 o .pfx), o PEM en uno o varios archivos.',
  ),
  password: say('Password of the file', 'Contraseña del archivo'),
  added: say('Certificate added', 'Certificado añadido'),

  signWith: say('Sign with the new one', 'Firmar con el nuevo'),
  signWithOld: say('Sign with the old one again', 'Volver a firmar con el antiguo'),
  signWithTitle: say('Sign with this certificate?', '¿Firmar con este certificado?'),
  signWithHelp: say(
    'A partner that does not have it cannot verify your receipts, and may refuse your messages. You can switch back.',
    'Un contacto que no lo tenga no podrá verificar tus acuses, y puede rechazar tus mensajes. Puedes volver al otro.',
  ),
  mustHaveIt: counting(
    ['Check that its AS2 peer has it.', 'Check that all its # AS2 peers have it.'],
    ['Comprueba que su contacto AS2 lo tiene.', 'Comprueba que sus # contactos AS2 lo tienen.'],
  ),
  signWithSubmit: say('Sign with it', 'Firmar con él'),
  signsNow: say('The certificate signs now', 'El certificado ya firma'),
  deleteOld: say('Delete the old one', 'Eliminar el antiguo'),
  deleteNew: say('Delete the new one', 'Eliminar el nuevo'),
  deleteTitle: say('Delete this certificate and its key?', '¿Eliminar este certificado y su clave?'),
  deleteHelp: say(
    'This cannot be undone. Messages that are encrypted for it will be refused. Evidence that it signed stays valid.',
    'No se puede deshacer. Se rechazarán los mensajes cifrados para él. Los justificantes que firmó siguen siendo válidos.',
  ),
  mustNotUseIt: counting(
    ['Check that its AS2 peer does not use it.', 'Check that none of its # AS2 peers uses it.'],
    ['Comprueba que su contacto AS2 no lo usa.', 'Comprueba que ninguno de sus # contactos AS2 lo usa.'],
  ),
  deleteSubmit: say('Delete the certificate', 'Eliminar el certificado'),
  deleted: say('Certificate deleted', 'Certificado eliminado'),
};

export const rollover = {
  title: say('Change the certificate', 'Cambiar de certificado'),
  help: say(
    'In this order nothing is lost. If no partner has the present one, take all the steps at once.',
    'En este orden no se pierde nada. Si ningún contacto tiene el actual, da todos los pasos seguidos.',
  ),
  add: say('1. Make or import the next certificate', '1. Crea o importa el certificado siguiente'),
  addHelp: say('From then on both decrypt.', 'A partir de entonces descifran los dos.'),
  switch: say('2. Hand it out, then sign with it', '2. Entrégalo y después firma con él'),
  switchHelp: say(
    'Send every partner the sheet, which has both. With one that can hold only one certificate, agree on the time.',
    'Envía a cada contacto la ficha, que incluye los dos. Con quien solo pueda guardar un certificado, acuerda el momento.',
  ),
  remove: say('3. Delete the old one', '3. Elimina el antiguo'),
  removeHelp: say(
    'Wait until no partner encrypts for it. A received document’s page shows which one was used.',
    'Espera a que ningún contacto cifre para él. La página de un documento recibido muestra cuál se usó.',
  ),
};

export const expiring = {
  title: (name: string, isOver: boolean) =>
    isOver
      ? say(`An AS2 certificate of ${name} has expired`, `Ha caducado un certificado AS2 de ${name}`)
      : say(`An AS2 certificate of ${name} expires soon`, `Un certificado AS2 de ${name} caduca pronto`),
  ownHelp: say('Change to a new one, and then delete this one.', 'Cambia a uno nuevo y después elimina este.'),
  peerHelp: (company: string) =>
    say(
      `Ask this peer of ${company} for its next one, add that, and remove this one once it is out of use.`,
      `Pide el siguiente a este contacto de ${company}, añádelo y quita este cuando deje de usarse.`,
    ),
  more: counting(
    ['# more AS2 certificate has expired or soon will', '# more AS2 certificates have expired or soon will'],
    ['# certificado AS2 más ha caducado o caduca pronto', '# certificados AS2 más han caducado o caducan pronto'],
  ),
  moreHelp: say('They appear here as these are renewed.', 'Aparecerán aquí a medida que renueves estos.'),
};

/** By the `reason` of an `invalid_certificate`. */
export const certificateAdvice = {
  unreadable: say(
    'It is damaged, or is no certificate. Choose another file.',
    'Está dañado o no es un certificado. Elige otro archivo.',
  ),
  too_large: say('It is too large to be a certificate.', 'Es demasiado grande para ser un certificado.'),
  unsupported: say(
    'It is protected in a way that Valija cannot open. Export it again with AES, or as PEM.',
    'Está protegido de una forma que Valija no sabe abrir. Vuelve a exportarlo con AES o como PEM.',
  ),
  no_certificate: say('It holds no certificate.', 'No contiene ningún certificado.'),
  no_key: say(
    'It holds no private key. Choose the key’s file too.',
    'No contiene la clave privada. Elige también el archivo de la clave.',
  ),
  wrong_password: say('The password does not open it.', 'La contraseña no lo abre.'),
  key_mismatch: say('The key does not belong to the certificate.', 'La clave no corresponde al certificado.'),
  not_rsa: say('AS2 needs a certificate with an RSA key.', 'AS2 necesita un certificado con clave RSA.'),
  key_too_small: say('Its key must have at least 2048 bits.', 'Su clave debe tener al menos 2048 bits.'),
  key_too_large: say('Its key may have at most 8192 bits.', 'Su clave puede tener 8192 bits como máximo.'),
};
