import type { Schemas } from '../../client/index.js';
import { counting, say } from './say.js';

export type TimelineEntry = Schemas['DocumentTimeline']['entries'][number];

export const timeline = {
  title: say('Timeline', 'Historial'),
  types: {
    queued: say('Accepted for delivery', 'Admitido para su envío'),
    received: say('Received and stored', 'Recibido y guardado'),
    retrying: say('Could not be delivered yet', 'Aún no se ha podido entregar'),
    delivered: say('Acknowledged by the peer', 'El contacto acusó recibo'),
    failed: say('Delivery failed', 'La entrega falló'),
    filed: say('Filed here, and not sent', 'Archivado aquí, sin enviar'),
    cancelled: say('Cancelled by a user', 'Cancelado por un usuario'),
    requeued: say('Queued again', 'De nuevo en cola'),
    resend_failed: say('Sending it again failed', 'El reenvío falló'),
    webhook_call: say('Your system was told', 'Se avisó a tu programa'),
    invoice_status: say('Invoice status changed', 'Cambió el estado de la factura'),
    recovered: say('Recovered after a restore', 'Recuperado tras una restauración'),
    content_erased: say('Content erased by retention', 'Contenido borrado al vencer su conservación'),
  } satisfies Record<TimelineEntry['type'], string>,
  uploaded: say('Uploaded and stored', 'Subido y guardado'),
  bounced: say('The mail came back', 'El correo fue devuelto'),
  sources: {
    not_reported: say(
      'Recorded here, and not reported to the other company',
      'Anotado aquí, sin comunicarlo a la otra empresa',
    ),
    guest_link: say('Said by whoever had its guest link', 'Lo indicó quien tenía su enlace de invitado'),
  },
  webhookFailed: say('Your system could not be told', 'No se pudo avisar a tu programa'),
  verdicts: {
    accepted: say('Invoice accepted', 'Factura aceptada'),
    rejected: say('Invoice rejected', 'Factura rechazada'),
    paid: say('Invoice paid', 'Factura pagada'),
  },
  partPaid: say('Partial payment', 'Pago parcial'),
  takenBack: say('Payment taken back', 'Pago anulado'),
  paymentUndone: say('No longer marked as paid', 'Ya no consta como pagada'),
  attempts: counting(
    ['# attempt, the last', '# attempts, the last'],
    ['# intento, el último', '# intentos, el último'],
  ),
  after: (duration: string) => say(`after ${duration}`, `en ${duration}`),
  nextAttempt: say('Next attempt', 'Próximo intento'),
};
