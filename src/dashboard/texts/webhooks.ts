import type { Schemas } from '../../client/index.js';
import { counting, say } from './say.js';

export type EventType = Schemas['Event']['type'];

export const eventNames: Record<EventType, string> = {
  'document.received': say('Document received', 'Documento recibido'),
  'document.delivered': say('Document delivered or mailed', 'Documento entregado o enviado por correo'),
  'document.failed': say('Document failed', 'Documento fallido'),
  'document.resend_failed': say('Resend failed', 'Reenvío fallido'),
  'document.read': say('Invoice read on a later try', 'Factura leída en otro intento'),
  'document.filed': say('Sale filed', 'Venta archivada'),
  'document.changed': say(
    'Document typed, discarded or restored',
    'Documento introducido a mano, excluido o recuperado',
  ),
  'invoice.status_changed': say('Invoice status changed', 'Cambio de estado de una factura'),
  'peer.diverged': say('Documents differ from a peer’s', 'Los documentos difieren de los de un contacto'),
  'peer.reconciled': say('Lost documents recovered', 'Documentos perdidos recuperados'),
  'peer.pending': say('New pending peer', 'Nuevo contacto pendiente'),
  'peer.paired': say('Peer paired by a code or an introducer', 'Contacto vinculado por código o presentación'),
  'peer.unpaired': say('Code refused or introduction withdrawn', 'Código rechazado o presentación retirada'),
  'peer.unreachable': say('Peer unreachable', 'Contacto inaccesible'),
  'mail.waiting': say('Mail waits for a decision', 'Correo pendiente de decisión'),
  'retention.delayed': say('Erasure delayed', 'Borrado aplazado'),
  'webhook.disabled': say('Webhook disabled', 'Webhook desactivado'),
  'webhook.test': say('Test', 'Prueba'),
};

export const webhooks = {
  description: say(
    'Valija calls your accounting system whenever a document arrives, is delivered or fails.',
    'Valija avisa a tu programa de gestión cada vez que un documento llega, se entrega o falla.',
  ),
  empty: say('No endpoints yet', 'Todavía no hay destinos'),
  emptyHelp: say(
    'Add the URL at which your system wants to hear about documents.',
    'Añade la URL en la que tu programa quiere recibir los avisos.',
  ),
  endpoint: say('Endpoint', 'Destino'),
  add: say('Add endpoint', 'Añadir destino'),
  edit: say('Edit endpoint', 'Editar destino'),
  url: say('URL', 'URL'),
  refusedUrl: {
    scheme: say('The URL must start with https:// or http://.', 'La URL debe empezar por https:// o http://.'),
    password: say(
      'The URL cannot hold a user or a password. Give them in an extra header, or verify the signature instead.',
      'La URL no puede llevar usuario ni contraseña. Ponlos en una cabecera adicional, o comprueba la firma en su lugar.',
    ),
    notPublic: (host: string) =>
      say(
        `${host} is not a public address. Use one that is, or ask the operator to allow its network with VALIJA_WEBHOOK_ALLOW.`,
        `${host} no es una dirección pública. Usa una que lo sea, o pide al operador que autorice su red con VALIJA_WEBHOOK_ALLOW.`,
      ),
  },
  events: say('Events', 'Eventos'),
  eventsHint: say(
    'Tick none to get them all, future ones too.',
    'Si no marcas ninguno, recibe todos, también los futuros.',
  ),
  allEvents: say('All events', 'Todos los eventos'),
  eventCount: counting(['# event', '# events'], ['# evento', '# eventos']),
  contentTypes: say('Only these content types', 'Solo estos tipos de contenido'),
  contentTypesHint: say(
    'Such as application/xml, image/*. Empty means all.',
    'Por ejemplo, application/xml, image/*. Vacío equivale a todos.',
  ),
  ordered: say('In strict order', 'En orden estricto'),
  orderedHint: say(
    'One call at a time. A failing call holds back the rest.',
    'Una llamada cada vez. Si una falla, las demás esperan.',
  ),
  headers: say('Extra headers', 'Cabeceras adicionales'),
  headersHint: say('One a line, as Name: value.', 'Una por línea, con la forma Nombre: valor.'),
  headersKept: (names: string) =>
    say(
      `Set now: ${names}. Leave this empty to keep them.`,
      `Ahora hay: ${names}. Deja el campo vacío para conservarlas.`,
    ),
  removeHeaders: say('Remove the extra headers', 'Quitar las cabeceras adicionales'),
  badHeader: (line: number) =>
    say(
      `Line ${line} of the headers is not Name: value.`,
      `La línea ${line} de las cabeceras no tiene la forma Nombre: valor.`,
    ),

  secret: say('Signing secret', 'Secreto de firma'),
  added: say('Endpoint added', 'Destino añadido'),
  secretHelp: say(
    'Your system uses this secret to check that a call comes from Valija.',
    'Con este secreto, tu programa comprueba que cada llamada viene de Valija.',
  ),
  rotate: say('Rotate secret', 'Renovar el secreto'),
  rotateTitle: (name: string) => say(`Rotate the secret of ${name}?`, `¿Renovar el secreto de ${name}?`),
  rotateHelp: say(
    'For 24 hours, calls are signed with both the present secret and the new one. Put the new one into your system before then.',
    'Durante 24 horas, las llamadas se firman con el secreto actual y con el nuevo. Pon el nuevo en tu programa antes de que pasen.',
  ),
  earlierSecrets: counting(
    ['# earlier secret still signs', '# earlier secrets still sign'],
    ['# secreto anterior sigue firmando', '# secretos anteriores siguen firmando'],
  ),
  earlierSecretsHelp: (time: string) =>
    say(
      `Rotating again does not prolong that. If your system still has the oldest, it can verify calls only until ${time}.`,
      `Renovar otra vez no alarga su plazo. Si tu programa aún usa el más antiguo, solo podrá verificar llamadas hasta el ${time}.`,
    ),
  oldestSecretStops: say(
    'No more can be kept. The oldest stops signing as soon as you rotate.',
    'No caben más. El más antiguo dejará de firmar en cuanto renueves.',
  ),
  earlierSecretsUntil: say('Earlier secrets sign until', 'Los secretos anteriores firman hasta'),
  rotated: say('Secret rotated', 'Secreto renovado'),

  health: say('Health', 'Estado'),
  states: {
    healthy: say('Active', 'Activo'),
    waiting: say('Catching up', 'Poniéndose al día'),
    behind: say('Behind', 'Con atrasos'),
    failing: say('Failing', 'Con fallos'),
    disabled: say('Disabled', 'Desactivado'),
  },
  waitingCalls: counting(['# call waiting', '# calls waiting'], ['# llamada en espera', '# llamadas en espera']),
  missedCalls: counting(['# call missed', '# calls missed'], ['# llamada perdida', '# llamadas perdidas']),
  owedTitle: say('Your system has not had every call', 'Tu programa no ha recibido todas las llamadas'),
  waitingHelp: say(
    'Waiting calls go out by themselves, each in its turn. Recovering sends them now. To give them up, disable the endpoint first.',
    'Las llamadas en espera salen solas, cada una en su turno. Al recuperar se envían ya. Para descartarlas, desactiva antes el destino.',
  ),
  missedHelp: say(
    'Missed calls are not sent unless you recover them. Give them up if your system does not need them.',
    'Las llamadas perdidas no se envían si no las recuperas. Descártalas si tu programa no las necesita.',
  ),
  failingTitle: say('Calls to this endpoint are failing', 'Las llamadas a este destino están fallando'),
  failingSince: say('It began', 'El primer fallo fue'),
  failingHelp: say(
    'Open a failed call below to see the cause. Mend it, then recover.',
    'Abre abajo una llamada fallida para ver la causa. Arréglala y después recupera las llamadas.',
  ),
  failingHelpElsewhere: say(
    'Its page shows the cause of each failed call. Mend it, then recover.',
    'Su página muestra la causa de cada llamada fallida. Arréglala y después recupera las llamadas.',
  ),
  heldUntil: say('Next call:', 'Próxima llamada:'),
  disabledReasons: {
    gone: say(
      'Disabled, because it answered that it is gone (410)',
      'Desactivado porque respondió que ya no existe (410)',
    ),
    failing: say('Disabled after five days of failures', 'Desactivado tras cinco días de fallos'),
    manual: say('Disabled by a user', 'Desactivado por un usuario'),
  },
  disabledHelp: say(
    'It gets no calls until it is enabled. Enabling does not send what it has missed.',
    'No recibe llamadas hasta que se active. Al activarlo no se envía lo que se ha perdido.',
  ),

  test: say('Send test', 'Enviar prueba'),
  tested: say('Test event queued', 'Evento de prueba en cola'),
  enable: say('Enable', 'Activar'),
  enabled: say('Endpoint enabled', 'Destino activado'),
  enabledBehind: counting(
    [
      'Endpoint enabled. # missed call is still to be recovered',
      'Endpoint enabled. # missed calls are still to be recovered',
    ],
    ['Destino activado. Falta recuperar # llamada perdida', 'Destino activado. Falta recuperar # llamadas perdidas'],
  ),
  disable: say('Disable', 'Desactivar'),
  disableTitle: (name: string) => say(`Disable ${name}?`, `¿Desactivar ${name}?`),
  disableHelp: say(
    'It gets no calls until you enable it. Waiting calls and new ones count as missed, and can be recovered.',
    'No recibirá llamadas hasta que lo actives. Las que esperan y las nuevas contarán como perdidas, y se podrán recuperar.',
  ),
  disabled: say('Endpoint disabled', 'Destino desactivado'),
  remove: say('Delete endpoint', 'Eliminar destino'),
  removeTitle: say('Delete this endpoint?', '¿Eliminar este destino?'),
  removeHelp: (url: string) =>
    say(
      `${url} gets no more calls, not even those that are waiting or missed.`,
      `${url} no recibirá más llamadas, tampoco las que están en espera o perdidas.`,
    ),
  removed: say('Endpoint deleted', 'Destino eliminado'),

  recover: say('Recover', 'Recuperar'),
  recoverTitle: (name: string) => say(`Recover the calls of ${name}`, `Recuperar las llamadas de ${name}`),
  recoverHelp: say(
    'Sends every event since this day that the endpoint has not taken, given-up ones too. What it has taken is not repeated.',
    'Envía todos los eventos que el destino no ha recibido desde este día, también los descartados. Los ya recibidos no se repiten.',
  ),
  recoverEnables: say('This also enables the endpoint.', 'El destino se activará de nuevo.'),
  since: say('Since', 'Desde'),
  backfill: say('Also events from before the endpoint was added', 'Incluir eventos anteriores al alta del destino'),
  willRecover: counting(['# call will go out', '# calls will go out'], ['Saldrá # llamada', 'Saldrán # llamadas']),
  leavesOlder: (time: string) =>
    say(
      `This may leave out older calls: the oldest that is owed is from ${time}.`,
      `Pueden quedar fuera llamadas anteriores: la más antigua pendiente es del ${time}.`,
    ),
  recovered: counting(
    ['# call is going out', '# calls are going out'],
    ['Está saliendo # llamada', 'Están saliendo # llamadas'],
  ),
  nothingMissed: say('There was nothing to send', 'No había nada que enviar'),

  giveUp: say('Give up missed calls', 'Descartar las perdidas'),
  giveUpTitle: (name: string) =>
    say(`Give up the missed calls of ${name}?`, `¿Descartar las llamadas perdidas de ${name}?`),
  giveUpHelp: say(
    'Your system will not get them, and retention no longer spares their documents. You can still recover them by their date.',
    'Tu programa no las recibirá, y sus documentos ya no se librarán del borrado. Aún podrás recuperarlas por su fecha.',
  ),
  givenUp: counting(['# call given up', '# calls given up'], ['# llamada descartada', '# llamadas descartadas']),

  attempts: say('Calls', 'Llamadas'),
  noAttempts: say('No calls yet', 'Todavía no hay llamadas'),
  noAttemptsHelp: say('Each call will appear here with its answer.', 'Cada llamada aparecerá aquí con su respuesta.'),
  event: say('Event', 'Evento'),
  result: say('Result', 'Resultado'),
  answer: say('Answer', 'Respuesta'),
  noAnswer: say('No answer', 'Sin respuesta'),
  emptyAnswer: say(
    'The answer had no body, or retention has erased it.',
    'La respuesta no tenía contenido, o ya se ha borrado.',
  ),
  hiddenAnswer: say(
    'Viewers are not shown answers, which may quote a secret.',
    'Con tu rol no se muestran las respuestas, porque pueden contener un secreto.',
  ),
  duration: say('Duration', 'Duración'),
  nextAttempt: say('Next attempt', 'Próximo intento'),
  outcomes: {
    succeeded: say('Succeeded', 'Correcta'),
    retrying: say('Failed, retrying', 'Fallida, con reintento'),
    failed: say('Failed', 'Fallida'),
  },
  payload: say('Event data', 'Datos del evento'),
  viewDocument: say('View document', 'Ver documento'),
  replay: say('Replay', 'Reenviar'),
  replayed: say('Event queued again', 'Evento de nuevo en cola'),
};
