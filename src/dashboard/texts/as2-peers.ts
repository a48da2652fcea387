import { say } from './say.js';

export const as2Peers = {
  help: say(
    'For a partner with an AS2 (EDI) gateway. Ask them for their AS2 ID, URL and certificate, and give them your sheet.',
    'Para un contacto con pasarela AS2 (EDI). Pídele su ID de AS2, su URL y su certificado, y dale tu ficha.',
  ),
  id: say('Their AS2 ID', 'Su ID de AS2'),
  url: say('Their URL', 'Su URL'),
  certificate: say('Their certificate', 'Su certificado'),
  certificateHint: say('A PEM, DER (.cer) or .p7b file.', 'Un archivo PEM, DER (.cer) o .p7b.'),
  ourSide: say('To give to them', 'Para darle'),
  secondCertificate: say('A second certificate', 'Un segundo certificado'),
  nextCertificate: say('Their next certificate', 'Su certificado siguiente'),
  nextCertificateHint: say(
    'For when they change it: either may then sign. Remove the first once it is out of use.',
    'Para cuando lo cambie: podrá firmar con cualquiera de los dos. Quita el primero cuando deje de usarlo.',
  ),
  reading: say('The file is still being read.', 'Aún se está leyendo el archivo.'),
  checkFingerprint: say(
    'Check the fingerprint with them by another way, such as by phone.',
    'Comprueba la huella con el contacto por otra vía, por ejemplo por teléfono.',
  ),
  remove: (label: string) => say(`Remove: ${label}`, `Quitar: ${label}`),
  noCertificate: say('It has no certificate.', 'No tiene certificado.'),

  sending: say('What you send', 'Lo que envías'),
  sign: say('Sign messages', 'Firmar los mensajes'),
  encrypt: say('Encrypt messages', 'Cifrar los mensajes'),
  signature: say('Signature', 'Firma'),
  encryption: say('Encryption', 'Cifrado'),
  compression: say('Compression', 'Compresión'),
  compressions: {
    none: say('None', 'Sin comprimir'),
    'before-signing': say('Before signing', 'Antes de firmar'),
    'after-signing': say('After signing', 'Después de firmar'),
  },
  transferEncoding: say('Transfer encoding', 'Codificación de transferencia'),
  transferEncodings: { binary: say('Binary', 'Binaria'), base64: 'Base64' },
  signedAttributes: say('Include signed attributes', 'Incluir atributos firmados'),
  signedAttributesHint: say(
    'Some IBM Sterling partners take none.',
    'Algunos contactos con IBM Sterling no los admiten.',
  ),
  username: say('HTTP user name', 'Usuario HTTP'),
  password: say('HTTP password', 'Contraseña HTTP'),
  passwordKept: say(
    'Leave it empty to keep it. If the URL’s host changes, type it again.',
    'Déjala en blanco para conservarla. Si cambia el servidor de la URL, vuelve a escribirla.',
  ),

  receipts: say('Their receipts (MDN)', 'Sus acuses (MDN)'),
  mdn: say('The MDN comes', 'El MDN llega'),
  mdnModes: {
    sync: say('At once (sync)', 'Al momento (síncrono)'),
    async: say('Later (async)', 'Más tarde (asíncrono)'),
  },
  mdnWait: say('Seconds to wait for a later one', 'Segundos de espera si llega más tarde'),
  signedMdn: say('Require a signed MDN', 'Exigir un MDN firmado'),
  allowMissingMic: say('Accept an MDN with no MIC', 'Aceptar un MDN sin MIC'),

  receiving: say('What you accept from them', 'Lo que le aceptas'),
  allowUnsigned: say('Unsigned messages', 'Mensajes sin firmar'),
  allowUnencrypted: say('Unencrypted messages', 'Mensajes sin cifrar'),
  allowSha1: say('Signatures with SHA-1', 'Firmas con SHA-1'),
  allow3Des: say('Encryption with 3DES', 'Cifrado con 3DES'),

  unsigned: say('Not signed', 'Sin firmar'),
  unencrypted: say('Not encrypted', 'Sin cifrar'),

  test: {
    title: say('Test connection', 'Probar conexión'),
    running: say('Trying to reach their AS2 server.', 'Intentando conectar con su servidor AS2.'),
    passed: say('Their AS2 server can be reached', 'Se puede llegar a su servidor AS2'),
    passedHelp: say(
      'No message was sent, so this does not show that they have your ID and certificate. The first document will.',
      'No se ha enviado ningún mensaje, así que esto no demuestra que tenga tu ID y tu certificado. Lo dirá el primer documento.',
    ),
  },
};

const notProtected = say(
  'It is not protected as this peer’s settings require. Ask them to sign with SHA-256 and encrypt with AES, or edit the peer’s advanced options.',
  'No viene protegido como exigen los ajustes de este contacto. Pídele que firme con SHA-256 y cifre con AES, o edita sus opciones avanzadas.',
);

export const refusals = {
  title: say('A message in this peer’s name was refused', 'Se ha rechazado un mensaje a nombre de este contacto'),
  remedies: {
    unknown_signer: say(
      'It is signed with a certificate that you have not entered. Ask them whether theirs has changed, and check the fingerprint with them before you add one.',
      'Está firmado con un certificado que no has añadido. Pregúntale si ha cambiado el suyo, y confirma la huella con él antes de añadirlo.',
    ),
    bad_signature: say(
      'Its signature could not be verified. Compare their certificate’s fingerprint with them.',
      'No se ha podido verificar su firma. Confirma con él la huella de su certificado.',
    ),
    decryption_failed: say(
      'It could not be decrypted and verified. Send them your sheet again, and compare both sides’ certificates.',
      'No se ha podido descifrar y verificar. Vuelve a enviarle tu ficha y compara los certificados de ambos lados.',
    ),
    unsigned: notProtected,
    unencrypted: notProtected,
    weak_algorithm: notProtected,
  },
  otherRemedy: say('Pass the technical detail on to them.', 'Hazle llegar el detalle técnico.'),
  notStored: say(
    'It was not stored, so they must send it again.',
    'No se ha guardado, así que tendrá que enviarlo de nuevo.',
  ),
};

export const digestNames = { sha1: 'SHA-1', sha256: 'SHA-256', sha384: 'SHA-384', sha512: 'SHA-512' };

export const cipherNames = {
  'aes-128-cbc': 'AES-128',
  'aes-192-cbc': 'AES-192',
  'aes-256-cbc': 'AES-256',
  'des-ede3-cbc': '3DES',
};

export const weaknesses = {
  title: say('This peer has less protection than usual', 'Este contacto tiene menos protección de lo normal'),
  allowUnsigned: say(
    'Unsigned messages are accepted: whoever knows your URL can send invoices in this peer’s name, and encrypted ones are easier to attack.',
    'Se aceptan mensajes sin firmar: quien conozca tu URL puede enviar facturas en nombre de este contacto, y los cifrados son más fáciles de atacar.',
  ),
  allowUnencrypted: say(
    'Unencrypted messages are accepted: without HTTPS, anyone on the way can read them.',
    'Se aceptan mensajes sin cifrar: sin HTTPS, cualquiera puede leerlos por el camino.',
  ),
  unsigned: say(
    'Your messages are not signed: nothing proves that they are yours.',
    'Tus mensajes no van firmados: nada demuestra que sean tuyos.',
  ),
  unencrypted: say(
    'Your messages are not encrypted: without HTTPS, anyone on the way can read them.',
    'Tus mensajes no van cifrados: sin HTTPS, cualquiera puede leerlos por el camino.',
  ),
  weakMdn: say(
    'A receipt with no signature or no MIC counts as delivery, and does not prove to others what arrived.',
    'Un acuse sin firma o sin MIC cuenta como entrega, y no demuestra ante terceros qué llegó.',
  ),
  sha1: say('SHA-1 is broken: a signature with it can be forged.', 'SHA-1 está roto: sus firmas se pueden falsificar.'),
  tripleDes: say('3DES is an obsolete cipher. Ask them for AES.', '3DES es un cifrado obsoleto. Pídele que use AES.'),
};

const idAdvice = say(
  'Use letters, digits and punctuation, with no accents.',
  'Usa letras, cifras y signos de puntuación, sin acentos ni eñes.',
);

/** By a field's whole path and the rule that it broke. */
export const as2FieldAdvice = {
  'id malformed': idAdvice,
  'as2.id malformed': idAdvice,
  'as2.url malformed': say(
    'It looks like https://as2.partner.example/in. A user name and password go under the advanced options.',
    'Tiene la forma https://as2.cliente.example/in. El usuario y la contraseña van en las opciones avanzadas.',
  ),
  'as2.url not_allowed': say(
    'That address is not public. This gateway’s operator can allow its network with VALIJA_WEBHOOK_ALLOW.',
    'Esa dirección no es pública. El operador de esta pasarela puede permitir su red con VALIJA_WEBHOOK_ALLOW.',
  ),
  'as2.certificate required': say('Choose the file that they gave you.', 'Elige el archivo que te ha dado.'),
};

export const exchange = {
  title: say('AS2 message', 'Mensaje AS2'),
  messageId: 'Message-ID',
  from: say('From', 'De'),
  to: say('To', 'Para'),
  mic: say('MIC (the message’s checksum)', 'MIC (suma de control del mensaje)'),

  signedWith: say('Signed with', 'Firmado con'),
  encryptedFor: say('Encrypted for', 'Cifrado para'),
  mdnSignedWith: say('MDN signed with', 'MDN firmado con'),

  theirs: {
    processed: say('The peer’s MDN accepts it', 'El MDN del contacto lo acepta'),
    warning: say('The peer’s MDN accepts it, with a warning', 'El MDN del contacto lo acepta, con un aviso'),
    error: say('The peer’s MDN refuses it', 'El MDN del contacto lo rechaza'),
  },
  noneYet: say('No valid MDN has come yet', 'Aún no ha llegado un MDN válido'),
  noneYetHelp: say('Without one, the same message is sent again.', 'Si no llega, se vuelve a enviar el mismo mensaje.'),
  notAsked: say('The peer asked for no MDN', 'El contacto no pidió MDN'),
  ours: {
    sync: say('Answered with our MDN', 'Respondido con nuestro MDN'),
    posted: say('Our MDN was taken by the peer', 'El contacto recibió nuestro MDN'),
    owed: say('We still owe the peer its MDN', 'Aún debemos su MDN al contacto'),
    given_up: say('Our MDN could not be delivered', 'No se ha podido entregar nuestro MDN'),
  },
  oursHelp: {
    owed: say('Valija keeps trying by itself.', 'Valija sigue intentándolo por su cuenta.'),
    given_up: say(
      'The document is stored. Tell the peer: if they send the same message again, they get the MDN and it is not stored twice.',
      'El documento está guardado. Avisa al contacto: si reenvía el mismo mensaje, recibirá el MDN y no se guardará dos veces.',
    ),
  },
  signedBy: (subject: string) => say(`Signed by ${subject}`, `Firmado por ${subject}`),
  noMic: say('It has no MIC', 'No lleva MIC'),
};
