import { counting, say } from './say.js';

export const overview = {
  description: say(
    'What needs you, and how deliveries are going.',
    'Lo que requiere tu atención y cómo van las entregas.',
  ),
  attention: say('Needs attention', 'Requiere atención'),
  allWell: say('Nothing needs attention', 'Nada requiere tu atención'),
  failed: counting(
    ['# document has failed', '# documents have failed'],
    ['# documento ha fallado', '# documentos han fallado'],
  ),
  failedHelp: say(
    'They are not tried again unless you ask. Dismiss those that no longer matter.',
    'No se volverán a intentar hasta que lo pidas. Descarta los que ya no importen.',
  ),
  storageFull: say('There is no storage left for new documents', 'No queda espacio para nuevos documentos'),
  storageFullHelp: say(
    'Those that do not fit are refused, whether you or a peer sends them. Ask the operator for more storage, or have an owner shorten the retention.',
    'Los que no caben se rechazan, los envíes tú o un contacto. Pide más espacio al operador, o que un propietario acorte el plazo de conservación.',
  ),
  backlogFull: say('No more documents can be queued', 'No caben más documentos en la cola'),
  backlogFullHelp: say(
    'New ones are refused until some of the firm’s are delivered or cancelled. The operator can raise the limit.',
    'Los nuevos se rechazan hasta que se entregue o se cancele alguno del despacho. El operador puede subir el límite.',
  ),
  viewQueue: say('View the queue', 'Ver la cola'),
  heldByPause: counting(
    ['# document is waiting for sending to be resumed', '# documents are waiting for sending to be resumed'],
    ['# documento espera a que se reanuden los envíos', '# documentos esperan a que se reanuden los envíos'],
  ),
  heldByPauseHelp: say('Only the operator can resume it.', 'Solo el operador puede reanudarlos.'),
  waitingFor: counting(
    ['# document is waiting for', '# documents are waiting for'],
    ['# documento espera a', '# documentos esperan a'],
  ),
  moreStuck: counting(
    ['# more peer has documents waiting', '# more peers have documents waiting'],
    ['# contacto más tiene documentos en espera', '# contactos más tienen documentos en espera'],
  ),
  morePending: counting(
    ['# more pending peer', '# more pending peers'],
    ['# contacto pendiente más', '# contactos pendientes más'],
  ),
  moreFailing: counting(
    ['# more webhook is failing', '# more webhooks are failing'],
    ['# webhook más con fallos', '# webhooks más con fallos'],
  ),
  webhookFailing: say('Your system is not taking calls at', 'Tu programa no atiende las llamadas en'),
  moreBehind: counting(
    ['# more webhook is behind', '# more webhooks are behind'],
    ['# webhook más con atrasos', '# webhooks más con atrasos'],
  ),
  webhookBehind: say('Your system has not had every call at', 'Tu programa no ha recibido todas las llamadas en'),
  retriesHelp: say(
    'They are tried again by themselves. Recover to send them now.',
    'Se reintentan solas. Recupéralas para enviarlas ya.',
  ),
  erasureDelayed: counting(
    [
      '# document is due to be erased, but a webhook never got it',
      '# documents are due to be erased, but a webhook never got them',
    ],
    ['Toca borrar # documento que un webhook nunca recibió', 'Toca borrar # documentos que un webhook nunca recibió'],
  ),
  erasureDelayedHelp: (time: string) =>
    say(
      `Recover the webhook’s missed calls, or give them up. Otherwise erasing begins on ${time}.`,
      `Recupera las llamadas perdidas del webhook, o descártalas. Si no, el borrado empezará el ${time}.`,
    ),

  delivered: say('Delivered', 'Entregados'),
  deliveredOrMailed: say('Delivered or mailed', 'Entregados o enviados por correo'),
  deliveredOf: counting(
    ['or mailed, of # sent', 'or mailed, of # sent'],
    ['o por correo, de # enviado', 'o por correo, de # enviados'],
  ),
  received: say('Received', 'Recibidos'),
  receivedNote: say('in all', 'en total'),
  filed: say('Filed', 'Archivados'),
  filedNote: say('sales not sent from here', 'ventas no enviadas desde aquí'),
  queued: say('Queued', 'En cola'),
  queuedNote: say('on their way', 'en camino'),
  failures: say('Failed', 'Fallidos'),
  failuresNote: say('not delivered', 'sin entregar'),
  failuresDismissed: counting(
    ['not delivered; # dismissed', 'not delivered; # dismissed'],
    ['sin entregar; # descartado', 'sin entregar; # descartados'],
  ),

  volume: say('Volume', 'Volumen'),
  period: say('Period', 'Periodo'),
  periods: { 1: say('24 h', '24 h'), 7: say('7 days', '7 días'), 30: say('30 days', '30 días') },
  quiet: say(
    'Nothing was delivered, received or filed in this period',
    'No se ha entregado, recibido ni archivado nada en este periodo',
  ),
  speed: say('Time to delivery', 'Tiempo de entrega'),
  speedHelp: say(
    'From sending until the peer’s receipt, or until a mail server took it.',
    'Desde el envío hasta el acuse de recibo, o hasta que lo aceptó un servidor de correo.',
  ),
  withinMinute: say('within a minute', 'en menos de un minuto'),
  noDeliveries: say('No deliveries in this period', 'No hay entregas en este periodo'),
  speeds: {
    second: say('Under 1 s', 'Menos de 1 s'),
    minute: say('1 s to 1 min', 'De 1 s a 1 min'),
    hour: say('1 min to 1 h', 'De 1 min a 1 h'),
    day: say('1 h to 1 day', 'De 1 h a 1 día'),
    longer: say('Over a day', 'Más de un día'),
  },
};
