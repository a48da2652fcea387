import type { Answer } from '../../../client/index.js';
import { formatCount } from '../../formats/numbers.js';
import { counting, say } from '../say.js';

export type Line = keyof Answer<'getWorklist'>['lines'];

/** Each stands alone, as the title of a list does. */
export const lineNames: Record<Line, string> = {
  to_answer: say('To answer', 'Por responder'),
  answer_overdue: say('Answer overdue', 'Respuesta atrasada'),
  warned: say('With a warning', 'Con avisos'),
  pay_overdue: say('Payment overdue', 'Pagos vencidos'),
  pay_soon: say('To pay within 7 days', 'Por pagar en 7 días'),
  to_pay: say('All to pay', 'Total por pagar'),
  rejected: say('Rejected by the customer', 'Rechazadas por el cliente'),
  unanswered: say('Unanswered by the customer', 'Sin respuesta del cliente'),
  collect_overdue: say('Collection overdue', 'Cobros vencidos'),
  to_collect: say('All to collect', 'Total por cobrar'),
  undelivered: say('Not delivered', 'Sin entregar'),
  report_overdue: say('Status past its deadline', 'Estado sin comunicar, fuera de plazo'),
  to_report: say('Status to report', 'Estado por comunicar'),
  reported_late: say('Status reported late', 'Estado comunicado fuera de plazo'),
  after_closing: say('Came after the quarter was closed', 'Llegadas tras el cierre del trimestre'),
};

export const worklist = {
  toDo: say('To do', 'Pendiente'),
  deliveries: say('Deliveries', 'Entregas'),
  groups: {
    received: say('Received invoices', 'Facturas recibidas'),
    paying: say('Payments', 'Pagos'),
    sent: say('Issued invoices', 'Facturas emitidas'),
    deadlines: say('Deadlines and closing', 'Plazos y cierre'),
  },
  oldestWaited: counting(
    ['The oldest has waited # day', 'The oldest has waited # days'],
    ['La más antigua lleva # día esperando', 'La más antigua lleva # días esperando'],
  ),
  cameToday: say('Arrived today', 'De hoy'),
  notes: {
    answer_overdue: say('Past the days that the firm allows itself', 'Han superado el plazo que se da el despacho'),
    warned: say('Check them before you accept or pay', 'Revísalas antes de aceptar o pagar'),
    to_report: say('It has not reached the seller yet', 'Aún no le ha llegado al emisor'),
  } as Partial<Record<Line, string>>,
  nothingToDo: say(
    'No invoice waits for an answer or a payment, and no delivery is in trouble.',
    'No hay facturas por responder, pagar ni cobrar, ni problemas con las entregas.',
  ),
  undelivered: (count: number, sums: string) =>
    `${counting(['# invoice', '# invoices'], ['# factura', '# facturas'])(count)} ${say('not delivered', 'sin entregar')}: ${sums}`,
  behind: say('Invoices are still being counted', 'Aún se están contando las facturas'),
  behindHelp: say(
    'These figures may be incomplete or out of date. They catch up by themselves.',
    'Estas cifras pueden estar incompletas o desfasadas. Se actualizarán solas.',
  ),
};

export const clients = {
  title: say('Clients', 'Clientes'),
  client: say('Client', 'Cliente'),
  quarter: say('Quarter', 'Trimestre'),
  quarterName: (year: number, quarter: number) => say(`Q${quarter} ${year}`, `${quarter}T ${year}`),
  closedOf: (closed: number, all: number, quarter: string) =>
    say(
      `${quarter} is closed for ${formatCount(closed)} of ${formatCount(all)} clients.`,
      `${quarter} cerrado en ${formatCount(closed)} de ${formatCount(all)} clientes.`,
    ),
  show: say('Show', 'Mostrar'),
  all: (count: number) => say(`All (${formatCount(count)})`, `Todos (${formatCount(count)})`),
  silentOnes: (count: number, quarter: string) =>
    say(
      `Sent nothing for ${quarter} (${formatCount(count)})`,
      `Sin documentación del ${quarter} (${formatCount(count)})`,
    ),
  openOnes: (count: number) => say(`Not closed (${formatCount(count)})`, `Sin cerrar (${formatCount(count)})`),
  closedOnes: (count: number) => say(`Closed (${formatCount(count)})`, `Cerrados (${formatCount(count)})`),
  viewSilent: counting(
    ['# client has sent nothing.', '# clients have sent nothing.'],
    ['# cliente no ha enviado nada.', '# clientes no han enviado nada.'],
  ),
  sortings: { urgency: say('Most urgent first', 'Más urgentes primero'), name: say('By name', 'Por nombre') },
  noneSuch: say('No client is in this group', 'No hay clientes en este grupo'),
  showAll: say('Show all clients', 'Ver todos los clientes'),
  nothingPressing: say('Nothing pressing', 'Nada urgente'),
  untyped: say('To type', 'Por introducir'),
  failed: say('Failed deliveries', 'Envíos fallidos'),
  sales: say('Sales', 'Ventas'),
  purchases: say('Purchases', 'Compras'),
  silent: say('Sent nothing', 'Sin documentación'),
  closed: say('Closed', 'Cerrado'),
  open: say('Not closed', 'Sin cerrar'),
  books: say('VAT books', 'Libros de IVA'),
  booksOf: (name: string) => say(`VAT books of ${name}`, `Libros de IVA de ${name}`),
};
