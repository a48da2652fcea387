import type { Schemas } from '../../client/index.js';
import { counting, say } from './say.js';

export type EventType = Schemas['Event']['type'];

export const eventNames: Record<EventType, string> = {
  'document.received': say('Document received', 'Documento recibido'),
  'document.delivered': say('Document delivered', 'Documento entregado'),
  'document.failed': say('Document failed', 'Documento fallido'),
  'document.resend_failed': say('Resend failed', 'Reenvío fallido'),
  'document.read': say('Invoice read on a later try', 'Factura leída en otro intento'),
  'invoice.status_changed': say('Invoice status changed', 'Cambio de estado de una factura'),
  'peer.pending': say('New pending peer', 'Nuevo contacto pendiente'),
  'peer.unreachable': say('Peer unreachable', 'Contacto inaccesible'),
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
  rotateTitle: say('Rotate the signing secret?', '¿Renovar el secreto de firma?'),
  rotateHelp: say(
    'The old one goes on working for 24 hours. Put the new one into your system before then.',
    'El anterior sigue valiendo 24 horas. Pon el nuevo en tu programa antes de que pasen.',
  ),
  rotated: say('Secret rotated', 'Secreto renovado'),

  health: say('Health', 'Estado'),
  states: {
    healthy: say('Active', 'Activo'),
    failing: say('Failing', 'Con fallos'),
    disabled: say('Disabled', 'Desactivado'),
  },
  failingTitle: say('Calls to this endpoint are failing', 'Las llamadas a este destino están fallando'),
  failingSince: say('It began', 'El primer fallo fue'),
  failingHelp: say(
    'Valija keeps retrying. Once your system is mended, recover what it missed.',
    'Valija sigue reintentando. Cuando tu programa esté arreglado, recupera lo que no recibió.',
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
  disabledHelp: say('No event is lost: they can be recovered.', 'No se pierde ningún evento: se pueden recuperar.'),

  test: say('Send test', 'Enviar prueba'),
  tested: say('Test event queued', 'Evento de prueba en cola'),
  enable: say('Enable', 'Activar'),
  enabled: say('Endpoint enabled', 'Destino activado'),
  disable: say('Disable', 'Desactivar'),
  disableTitle: say('Disable this endpoint?', '¿Desactivar este destino?'),
  disableHelp: say(
    'It gets no calls until you enable it. What it misses can be recovered then.',
    'No recibirá llamadas hasta que lo actives. Entonces podrás recuperar lo que no haya recibido.',
  ),
  disabled: say('Endpoint disabled', 'Destino desactivado'),
  remove: say('Delete endpoint', 'Eliminar destino'),
  removeTitle: say('Delete this endpoint?', '¿Eliminar este destino?'),
  removeHelp: (url: string) =>
    say(
      `${url} gets no more calls, and those that are waiting are dropped.`,
      `${url} no recibirá más llamadas y se descartarán las que están en espera.`,
    ),
  removed: say('Endpoint deleted', 'Destino eliminado'),

  recover: say('Recover', 'Recuperar'),
  recoverTitle: say('Recover missed events', 'Recuperar eventos no recibidos'),
  recoverHelp: say(
    'Sends every event that this endpoint has never taken. What it has taken is not repeated.',
    'Envía todos los eventos que este destino no llegó a recibir. Los ya recibidos no se repiten.',
  ),
  recoverEnables: say('This also enables the endpoint.', 'El destino se activará de nuevo.'),
  since: say('Since', 'Desde'),
  backfill: say('Also events from before the endpoint was added', 'Incluir eventos anteriores al alta del destino'),
  recovered: counting(['# event queued', '# events queued'], ['# evento en cola', '# eventos en cola']),
  nothingMissed: say(
    'Nothing new to queue. Calls that were waiting will go on.',
    'No hay nada nuevo que enviar. Las llamadas en espera siguen su curso.',
  ),

  attempts: say('Calls', 'Llamadas'),
  noAttempts: say('No calls yet', 'Todavía no hay llamadas'),
  noAttemptsHelp: say('Each call will appear here with its answer.', 'Cada llamada aparecerá aquí con su respuesta.'),
  event: say('Event', 'Evento'),
  result: say('Result', 'Resultado'),
  answer: say('Answer', 'Respuesta'),
  noAnswer: say('No answer', 'Sin respuesta'),
  emptyAnswer: say('The answer had no body.', 'La respuesta no tenía contenido.'),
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
