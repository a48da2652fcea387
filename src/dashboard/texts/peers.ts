import { counting, say } from './say.js';

export const peers = {
  description: say(
    'A company’s customers and suppliers, and how each is reached.',
    'Los clientes y proveedores de una empresa, y cómo se llega a cada uno.',
  ),
  chooseCompany: say('Whose peers?', '¿De qué empresa?'),
  chooseCompanyHelp: say('Each company has its own.', 'Cada empresa tiene sus propios contactos.'),
  empty: say('No peers yet', 'Todavía no hay contactos'),
  emptyHelp: say(
    'Invite a customer or supplier who uses Valija, or paste their code. Add the others by their e-mail address.',
    'Invita a un cliente o proveedor que use Valija, o pega su código. A los demás, añádelos con su correo.',
  ),
  unnamed: (shortId: string) => say(`Peer ${shortId}`, `Contacto ${shortId}`),
  nameless: say('Peer with no name', 'Contacto sin nombre'),
  ownDeviceId: say('Your Device ID', 'Tu ID de dispositivo'),
  peerOf: say('Peer of', 'Contacto de'),

  add: say('Add peer', 'Añadir contacto'),
  easyWays: say('If they use Valija, pair with nothing to type', 'Si usa Valija, vincúlate sin teclear sus datos'),
  byHand: say('Or type their details', 'O escribe sus datos'),
  addHelp: say(
    'For a partner who uses Valija, and signs for each document. They must add or accept your company too before documents can flow.',
    'Para quien usa Valija, que firma la recepción de cada documento. También debe añadir o aceptar a tu empresa para que circulen documentos.',
  ),
  added: say('Peer added', 'Contacto añadido'),
  edit: say('Edit peer', 'Editar contacto'),
  taxIdHint: say('Invoices find their recipient by it.', 'Con él, cada factura encuentra a su destinatario.'),
  addresses: say('Addresses', 'Direcciones'),
  addressesHint: say(
    'One a line. Leave it empty if they call you, or can be discovered.',
    'Una por línea. Déjalo vacío si es la otra parte quien se conecta o si se la localiza automáticamente.',
  ),
  automatic: say('Found automatically, or it calls', 'Se localiza sola, o es quien se conecta'),
  allowedNetworks: say('Allowed networks', 'Redes permitidas'),
  allowedNetworksHint: say(
    'Such as 192.0.2.0/24. Empty allows all.',
    'Por ejemplo, 192.0.2.0/24. Vacío las permite todas.',
  ),
  anyNetwork: say('All', 'Todas'),
  sharedKey: say('Shared key', 'Clave compartida'),
  sharedKeyHint: say('32 bytes in base64, the same on both sides.', '32 bytes en base64, la misma en ambos lados.'),
  sharedKeyKept: say('One is set. Leave this empty to keep it.', 'Ya hay una. Deja el campo vacío para conservarla.'),
  removeSharedKey: say('Remove the shared key', 'Quitar la clave compartida'),
  sendLimit: say('Sending limit', 'Límite de envío'),
  receiveLimit: say('Receiving limit', 'Límite de recepción'),
  compression: say('Compress what is sent', 'Comprimir lo que se envía'),

  idHint: say('56 characters in 8 groups. Paste it, or type it.', '56 caracteres en 8 grupos. Pégalo o escríbelo.'),
  idValid: say('This Device ID is valid.', 'El ID de dispositivo es válido.'),
  idMissing: counting(['# character to go.', '# characters to go.'], ['Falta # carácter.', 'Faltan # caracteres.']),
  idExcess: counting(
    ['# character too many.', '# characters too many.'],
    ['Sobra # carácter.', 'Sobran # caracteres.'],
  ),
  idStray: (character: string) =>
    say(`A Device ID cannot contain “${character}”.`, `Un ID de dispositivo no puede contener «${character}».`),
  idMistyped: (group: number) =>
    say(
      `There is a mistake in group ${group} or ${group + 1}.`,
      `Hay un error en el grupo ${group} o en el ${group + 1}.`,
    ),
  idOwn: say(
    'That is this company’s own Device ID. You need your partner’s.',
    'Ese es el ID de tu propia empresa. Necesitas el de la otra parte.',
  ),

  connection: say('Connection', 'Conexión'),
  states: {
    connected: say('Connected', 'Conectado'),
    paused: say('Paused', 'En pausa'),
    awaiting: say('Awaiting acceptance', 'Falta que acepte'),
    unreachable: say('Unreachable', 'Inaccesible'),
    stuck: say('Cannot send', 'No se puede enviar'),
    refused: say('Incoming message refused', 'Mensaje entrante rechazado'),
    idle: say('Not connected', 'Sin conectar'),
  },
  transport: say('Transport', 'Transporte'),
  transports: {
    tcp: say('Direct', 'Directo'),
    punched: say('Direct, through NAT', 'Directo, a través de NAT'),
    relay: say('Through a relay', 'Por repetidor'),
    local: say('Inside this gateway', 'Dentro de esta pasarela'),
  },
  lastSeen: say('Last seen', 'Última conexión'),
  remoteAddress: say('Remote address', 'Dirección remota'),
  sent: say('Data sent', 'Datos enviados'),
  received: say('Data received', 'Datos recibidos'),
  nextAttempt: say('Next attempt:', 'Próximo intento:'),
  knownAddresses: say('Known addresses', 'Direcciones conocidas'),
  sources: {
    static: say('Configured', 'Configurada'),
    local: say('Heard on the local network', 'Detectada en la red local'),
    global: say('From a discovery server', 'De un servidor de descubrimiento'),
  },
  addressWorked: say('Answered', 'Respondió'),
  addressFailed: say('Did not answer', 'No respondió'),
  addressUntried: say('Not tried yet', 'Sin probar'),

  pause: say('Pause', 'Pausar'),
  pauseTitle: (name: string) => say(`Pause ${name}?`, `¿Pausar a ${name}?`),
  pauseHelp: say(
    'Nothing is sent or received until you resume it. Documents wait on both sides, and fail if their time runs out meanwhile.',
    'No se envía ni se recibe nada hasta que lo reanudes. Los documentos esperan en ambos lados, y fallan si entretanto vence su plazo.',
  ),
  pauseMailHelp: say(
    'Nothing is mailed to it until you resume it. Documents wait, and fail if their time runs out meanwhile. Its mails are still taken in.',
    'No se le envía nada hasta que lo reanudes. Los documentos esperan, y fallan si entretanto vence su plazo. Sus correos se siguen recibiendo.',
  ),
  pauseDone: say('Peer paused', 'Contacto en pausa'),
  resume: say('Resume', 'Reanudar'),
  resumeDone: say('Peer resumed', 'Intercambio reanudado'),
  remove: say('Remove peer', 'Eliminar contacto'),
  removeTitle: (name: string) => say(`Remove ${name}?`, `¿Eliminar a ${name}?`),
  removeHelp: say(
    'It can no longer send to this company. Past documents are kept, with its name.',
    'Ya no podrá enviar nada a esta empresa. Los documentos anteriores se conservan, con su nombre.',
  ),
  removeMailHelp: say(
    'Nothing more is mailed to it, and its address no longer counts as a peer’s. Past documents are kept, with its name.',
    'No se le enviará nada más, y su dirección dejará de contar como la de un contacto. Los documentos anteriores se conservan, con su nombre.',
  ),
  nothingQueued: say(
    'Nothing is queued for it, so no document will fail.',
    'No tiene nada en cola, así que no fallará ningún documento.',
  ),
  willFail: {
    documents: counting(
      ['# queued document will fail.', '# queued documents will fail.'],
      ['Fallará # documento en cola.', 'Fallarán # documentos en cola.'],
    ),
    statusMessages: counting(
      ['# invoice status will not reach it.', '# invoice statuses will not reach it.'],
      ['No le llegará # aviso de estado de factura.', 'No le llegarán # avisos de estado de factura.'],
    ),
    resends: counting(
      ['# delivered document will not be sent again.', '# delivered documents will not be sent again.'],
      ['No se reenviará # documento ya entregado.', 'No se reenviarán # documentos ya entregados.'],
    ),
  },
  willFailHelp: say('You can retry if you add the peer again.', 'Podrás reintentarlo si vuelves a añadir el contacto.'),
  queuedMeanwhile: say(
    'It was not removed, because something is queued for it. Check the count, then confirm again.',
    'No se ha eliminado porque tiene algo en cola. Revisa cuánto y vuelve a confirmar.',
  ),
  removeDone: say('Peer removed', 'Contacto eliminado'),
};

export const pendingPeers = {
  title: say('Pending peers', 'Contactos pendientes'),
  description: say(
    'They have called, and can send nothing until you accept them.',
    'Han intentado conectarse y no pueden enviar nada hasta que los aceptes.',
  ),
  selfDeclared: say('Self-declared name', 'Nombre sin verificar'),
  nameless: say('A caller with no name', 'Solicitante sin nombre'),
  wantsToConnect: say('Wants to exchange documents', 'Quiere intercambiar documentos'),
  with: say('with', 'con'),
  accept: say('Accept', 'Aceptar'),
  acceptTitle: say('Accept this peer?', '¿Aceptar a este contacto?'),
  acceptSubmit: say('Accept peer', 'Aceptar contacto'),
  acceptWarning: say(
    'Anyone can claim any name. Check this Device ID with its owner, by phone or in person, before you accept it.',
    'Cualquiera puede atribuirse cualquier nombre. Antes de aceptar, confirma este ID de dispositivo con su titular, por teléfono o en persona.',
  ),
  accepted: say('Peer accepted', 'Contacto aceptado'),
  ignore: say('Ignore', 'Ignorar'),
  ignoreDone: say('Ignored. You can still accept it under Peers.', 'Ignorado. Aún puedes aceptarlo desde Contactos.'),
  ignoredTitle: say('Ignored callers', 'Solicitudes ignoradas'),
  ignoredDescription: say(
    'They stay out of sight however often they call.',
    'No se avisa de ellas por mucho que insistan.',
  ),
  forget: say('Stop ignoring', 'Dejar de ignorar'),
  forgetDone: say('It will be pending again if it calls.', 'Volverá a aparecer como pendiente si se conecta.'),
};

export const backlog = {
  waiting: counting(
    ['# document is waiting.', '# documents are waiting.'],
    ['Hay # documento en espera.', 'Hay # documentos en espera.'],
  ),
  atLeast: say('There may be more.', 'Puede haber más.'),
  firstExpires: (time: string) => say(`The first runs out of time on ${time}.`, `El primer plazo vence el ${time}.`),
  firstExpired: (time: string) => say(`The first ran out of time on ${time}.`, `El primer plazo venció el ${time}.`),
};

export const connectionTest = {
  title: say('Test connection', 'Probar conexión'),
  running: say('Trying to reach the peer. This can take 20 seconds.', 'Intentando conectar. Puede tardar 20 segundos.'),
  passed: say('Documents can flow', 'Los documentos pueden circular'),
  passedWhilePaused: say(
    'The connection works, but the operator has paused all sending',
    'La conexión funciona, pero el operador ha puesto en pausa todos los envíos',
  ),
  failed: say('Documents cannot flow yet', 'Los documentos aún no pueden circular'),
  failedStep: (step: string) => say(`This step failed: “${step}”.`, `Ha fallado este paso: «${step}».`),
  again: say('Test again', 'Probar de nuevo'),
  kinds: {
    worker: say('Find a worker', 'Buscar un proceso de trabajo'),
    peer: say('Check the peer’s settings', 'Revisar los ajustes del contacto'),
    lookup: say('Look up its address', 'Buscar su dirección'),
    dial: say('Call its address', 'Llamar a su dirección'),
    session: say('Open a session', 'Abrir una sesión'),
    identity: say('Check your company’s AS2 identity', 'Revisar la identidad AS2 de tu empresa'),
    certificate: say('Check a certificate’s dates', 'Revisar las fechas de un certificado'),
    dns: say('Look up its host', 'Buscar su servidor'),
    guard: say('Check that the address is allowed', 'Comprobar que la dirección está permitida'),
    tls: say('Secure the connection', 'Proteger la conexión'),
    http: say('Ask for its URL', 'Consultar su URL'),
    message: say('Check its answer to the documents that wait', 'Revisar su respuesta a los documentos en espera'),
  },
  worked: say('Worked', 'Correcto'),
  notNeeded: say('Not needed: another address answered first', 'No hizo falta: otra dirección respondió antes'),
  notAllowed: say('Not tried: this address is not allowed', 'Sin probar: esta dirección no está permitida'),
  noWorker: say('No worker carried out the test', 'Ningún proceso de trabajo ha hecho la prueba'),
  noWorkerHelp: say(
    'Test again. If it lasts, tell this gateway’s operator.',
    'Prueba de nuevo. Si se repite, avisa al operador de esta pasarela.',
  ),
};

export const resending = {
  title: say('Send past documents again', 'Reenviar documentos anteriores'),
  help: say(
    'Only for a peer on Valija 0.1.0 that has lost data, such as after restoring an old backup. It stores only those that it lacks. Later releases recover lost documents by themselves.',
    'Solo para un contacto con Valija 0.1.0 que ha perdido datos, por ejemplo al restaurar una copia antigua. Guardará únicamente los que le falten. Las versiones posteriores recuperan por sí solas los documentos perdidos.',
  ),
  since: say('Delivered from', 'Entregados desde'),
  until: say('Until', 'Hasta'),
  submit: say('Send again', 'Reenviar'),
  tooMany: say(
    'Those are too many at once. Choose a shorter period.',
    'Son demasiados de una vez. Elige un periodo más corto.',
  ),
  resent: counting(
    ['# document is being sent again', '# documents are being sent again'],
    ['Se está reenviando # documento', 'Se están reenviando # documentos'],
  ),
  erased: counting(
    ['# was left out, because its content has been erased.', '# were left out, because their content has been erased.'],
    ['Se ha omitido # porque su contenido ya se borró.', 'Se han omitido # porque su contenido ya se borró.'],
  ),
  withoutReceipt: counting(
    [
      '# with no signed receipt was left out, as the peer would store it twice.',
      '# with no signed receipt were left out, as the peer would store them twice.',
    ],
    [
      'Se ha omitido # sin acuse firmado, porque el contacto lo duplicaría.',
      'Se han omitido # sin acuse firmado, porque el contacto los duplicaría.',
    ],
  ),
};
