import type { Document } from '../../client/index.js';
import { counting, say } from './say.js';

export const channels = {
  channel: say('Channel', 'Canal'),
  names: {
    zcatp2p: 'Valija',
    email: say('E-mail', 'Correo'),
    as2: 'AS2',
    upload: say('Upload', 'Subida'),
  } satisfies Record<Document['channel'], string>,
};

export const mailPeers = {
  help: say(
    'They install nothing: each document goes to them attached to a mail. Mail gives no receipt.',
    'No necesita instalar nada: cada documento le llega adjunto a un correo. El correo no da acuse de recibo.',
  ),
  email: say('E-mail address', 'Correo electrónico'),
  emailHint: say(
    'Documents go to it, also those that are queued. Mail from it needs no approval.',
    'A él van los documentos, también los que estén en cola. Lo que llegue de él no necesita aprobación.',
  ),
  knownEmail: say('Known e-mail address', 'Correo conocido'),
  knownEmailHint: say(
    'Mail from it needs no approval. Nothing is sent to it.',
    'Lo que llegue de él no necesita aprobación. No se le envía nada.',
  ),
  language: say('Language of its mails', 'Idioma de sus correos'),
  languages: { en: 'English', es: 'Español' },
  noLanguage: say('Not chosen', 'Sin elegir'),
  test: {
    title: say('Test the mail server', 'Probar el servidor de correo'),
    running: say('Trying to reach the mail server.', 'Intentando conectar con el servidor de correo.'),
    passed: say('The mail server can be used', 'Se puede usar el servidor de correo'),
    passedHelp: say(
      'No mail was sent, so this does not show that the peer’s address exists.',
      'No se ha enviado ningún correo, así que esto no demuestra que la dirección del contacto exista.',
    ),
  },
};

export const channelChange = {
  action: say('Change channel', 'Cambiar de canal'),
  title: (name: string) => say(`Change the channel of ${name}?`, `¿Cambiar el canal de ${name}?`),
  help: (channel: string) =>
    say(
      `Its present channel is ${channel}. It keeps its name, tax ID and documents.`,
      `Su canal actual es ${channel}. Conserva su nombre, su NIF y sus documentos.`,
    ),
  done: say('Channel changed', 'Canal cambiado'),
  moving: counting(
    ['# unsent document will go over the new channel.', '# unsent documents will go over the new channel.'],
    ['# documento sin enviar irá por el nuevo canal.', '# documentos sin enviar irán por el nuevo canal.'],
  ),
  mayHaveArrived: counting(
    [
      '# queued document may have arrived already, and will fail so that it does not go twice.',
      '# queued documents may have arrived already, and will fail so that they do not go twice.',
    ],
    [
      '# documento en cola quizá ya haya llegado, y fallará para no enviarse dos veces.',
      '# documentos en cola quizá ya hayan llegado, y fallarán para no enviarse dos veces.',
    ],
  ),
  askFirst: say('Ask the peer before you retry.', 'Pregunta al contacto antes de reintentarlo.'),
  failsMeanwhile: say(
    'It was not changed, because something that is queued would fail. Check the count, then confirm again.',
    'No se ha cambiado porque fallaría algo que tiene en cola. Revisa cuánto y vuelve a confirmar.',
  ),

  existing: say('This is an existing peer…', 'Es un contacto que ya tengo…'),
  existingTitle: say('Which peer has installed Valija?', '¿Qué contacto ha instalado Valija?'),
  existingHelp: say(
    'It gets this Device ID, and keeps its name, tax ID and documents. From then on its documents go to this caller.',
    'Tendrá este ID de dispositivo y conservará su nombre, su NIF y sus documentos. A partir de entonces sus documentos irán a este solicitante.',
  ),
  choosePeer: say('Choose the peer.', 'Elige el contacto.'),
  hasDeviceId: (name: string) =>
    say(
      `${name} has a Device ID already, and another one is another partner. Choose another peer, or accept the caller as a new one.`,
      `${name} ya tiene un ID de dispositivo, y otro ID es otro contacto. Elige otro, o acepta al solicitante como contacto nuevo.`,
    ),
};
