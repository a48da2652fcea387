import { LIMITS } from '../../../base/limits.js';
import { formatCount } from '../../formats/numbers.js';
import { counting, say } from '../say.js';

const { days, approvalDays } = LIMITS.healing;

export const comparing = {
  title: say('Reconciliation', 'Conciliación'),
  description: say(
    'The two gateways compare their documents when they connect and once a day, and recover what one has lost.',
    'Las dos pasarelas comparan sus documentos al conectarse y una vez al día, y recuperan lo que una haya perdido.',
  ),
  agrees: (time: string) => say(`Agrees, as of ${time}`, `Todo coincide, a fecha de ${time}`),
  agreesHelp: say(
    'Neither side was missing a document that had been delivered between them.',
    'A ninguna de las dos partes le faltaba un documento entregado entre ellas.',
  ),
  healing: counting(
    ['# lost document is being recovered', '# lost documents are being recovered'],
    ['Se está recuperando # documento perdido', 'Se están recuperando # documentos perdidos'],
  ),
  healingHelp: say(
    'This goes on by itself while the two gateways are connected. Do not send anything again.',
    'Avanza por sí solo mientras las dos pasarelas estén conectadas. No vuelvas a enviar nada.',
  ),
  differs: counting(
    ['# document differs', '# documents differ'],
    ['# documento no coincide', '# documentos no coinciden'],
  ),
  differsHelp: say(
    'Below is why, and what to do. Dismiss this once it is dealt with.',
    'Abajo tienes el motivo y qué hacer. Descarta el aviso cuando esté resuelto.',
  ),
  dismissedHelp: say(
    'Dismissed: the overview leaves this out until more differs.',
    'Aviso descartado: no saldrá en el resumen mientras no haya más diferencias.',
  ),
  notCompared: say('Not compared yet', 'Aún no se han comparado'),
  notComparedHelp: say(
    'They are compared when the two gateways are connected, if the peer runs a Valija later than 0.1.0. After a restore, invoices and payments may be missing here until then.',
    'Se compararán cuando las dos pasarelas estén conectadas, si el contacto usa un Valija posterior al 0.1.0. Tras una restauración, hasta entonces pueden faltar aquí facturas y pagos.',
  ),
  unsupported: say('This peer cannot compare', 'Este contacto no puede comparar'),
  unsupportedHelp: say(
    'It runs Valija 0.1.0 or another program. Documents are delivered as usual, but a loss would go unnoticed. Ask them to upgrade.',
    'Usa Valija 0.1.0 u otro programa. Los documentos se entregan como siempre, pero una pérdida pasaría inadvertida. Pídele que actualice.',
  ),

  sent: say('Sent, with its receipt', 'Enviados, con su acuse'),
  received: say('Received, with our receipt', 'Recibidos, con nuestro acuse'),
  countsHelp: say(
    'These are the totals here as of now, and include invoices’ status messages.',
    'Son los totales que constan aquí ahora, e incluyen los avisos de estado de facturas.',
  ),
  comparedAt: say('Last compared', 'Última comparación'),

  compare: say('Compare now', 'Comparar ahora'),
  requested: say('A comparison has been asked for.', 'Se ha pedido una comparación.'),
  requestedOffline: say(
    'A comparison has been asked for. It will be made when the peer is connected.',
    'Se ha pedido una comparación. Se hará cuando el contacto esté conectado.',
  ),

  approve: say('Approve the handover', 'Autorizar la entrega'),
  approveTitle: (count: number, isAll: boolean, name: string) => {
    const english = `${formatCount(count)} old ${count === 1 ? 'document' : 'documents'}`;
    const spanish = `${formatCount(count)} ${count === 1 ? 'documento antiguo' : 'documentos antiguos'}`;

    return say(
      `Hand ${isAll ? '' : 'at least '}${english} to ${name}?`,
      `¿Entregar ${isAll ? '' : 'al menos '}${spanish} a ${name}?`,
    );
  },
  approveHelp: say(
    `For ${approvalDays} days this peer gets whatever it says it has lost of your exchange, also what is older than ${days} days. What has been handed over cannot be taken back.`,
    `Durante ${approvalDays} días este contacto recibirá todo lo que diga haber perdido de vuestro intercambio, también lo de hace más de ${days} días. Lo entregado no se puede retirar.`,
  ),
  approveRisk: say(
    'If the peer has ever changed firms, its former firm still holds its key, and could be the one asking. Call the peer first.',
    'Si el contacto ha cambiado alguna vez de despacho, el anterior conserva su clave y podría ser quien los pide. Llama antes al contacto.',
  ),
  approveChecked: say(
    'The peer has confirmed that it lost these documents',
    'El contacto me ha confirmado que perdió estos documentos',
  ),
  approveDone: say('Handover approved', 'Entrega autorizada'),
  approved: (time: string) =>
    say(
      `Until ${time}, this peer may recover documents older than ${days} days.`,
      `Hasta el ${time}, este contacto puede recuperar documentos de hace más de ${days} días.`,
    ),
  withdraw: say('Withdraw the approval', 'Retirar la autorización'),
  withdrawDone: say('Approval withdrawn', 'Autorización retirada'),

  differsWith: (count: number, name: string) =>
    say(
      `${formatCount(count)} ${count === 1 ? 'document differs' : 'documents differ'} between you and ${name}`,
      `${formatCount(count)} ${count === 1 ? 'documento no coincide' : 'documentos no coinciden'} con ${name}`,
    ),
  differsWithHelp: say(
    'The peer’s page says why, and what to do.',
    'La página del contacto explica el motivo y qué hacer.',
  ),
  moreDiverged: counting(
    ['# more peer does not agree', '# more peers do not agree'],
    ['Hay diferencias con # contacto más', 'Hay diferencias con # contactos más'],
  ),
  moreDivergedHelp: say(
    'They appear here as you deal with these, or when you choose their company.',
    'Aparecerán aquí a medida que resuelvas estos, o al elegir su empresa.',
  ),
};
