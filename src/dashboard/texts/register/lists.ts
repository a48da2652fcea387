import type { Answer } from '../../../client/index.js';
import { counting, say } from '../say.js';

export type Entry = Answer<'listInvoices'>['data'][number];

export const lists = {
  title: say('Invoices', 'Facturas'),
  description: say(
    'Each invoice once, however often it was sent or uploaded.',
    'Cada factura una sola vez, aunque se haya enviado o subido varias.',
  ),
  side: say('Received or issued', 'Recibidas o emitidas'),
  all: say('All', 'Todas'),
  sides: { received: say('Received', 'Recibidas'), issued: say('Issued', 'Emitidas') },
  count: counting(['# invoice', '# invoices'], ['# factura', '# facturas']),
  empty: say('No invoices yet', 'Aún no hay facturas'),
  emptyHelp: say(
    'Those that you send, receive or upload will be here.',
    'Aquí aparecerán las que envíes, recibas o subas.',
  ),
  noneOnLine: say('No invoice is left on this list', 'No queda ninguna factura en esta lista'),
  toWorklist: say('Go to the overview', 'Ir al resumen'),

  unnumbered: say('No number', 'Sin número'),
  party: say('Supplier or customer', 'Proveedor o cliente'),
  parties: { received: say('Supplier', 'Proveedor'), issued: say('Customer', 'Cliente') },
  oneOfSide: { received: say('Received', 'Recibida'), issued: say('Issued', 'Emitida') },
  due: say('Due', 'Vencimiento'),
  net: say('Net', 'Base'),
  tax: say('Tax', 'Cuota'),
  gross: say('Gross', 'Total'),
  outstanding: say('Outstanding', 'Pendiente'),
  difference: say('difference', 'diferencia'),
  waited: counting(['Waiting # day', 'Waiting # days'], ['# día esperando', '# días esperando']),
  answerBy: (day: string) => say(`Answer by ${day}`, `Responder hasta el ${day}`),
  overdue: counting(['# day overdue', '# days overdue'], ['Vencida hace # día', 'Vencida hace # días']),
  partPaid: say('Part paid', 'Pago parcial'),
  partCollected: say('Part collected', 'Cobro parcial'),
  collected: say('Collected', 'Cobrada'),
  settled: say('Settled', 'Saldada'),
  reportBy: (day: string) => say(`Report by ${day}`, `Comunicar hasta el ${day}`),
  reportWasDue: (day: string) => say(`Not reported by ${day}`, `Sin comunicar: el plazo terminó el ${day}`),
  reportedLate: say('Reported late', 'Comunicada tarde'),
  undelivered: say('Not delivered', 'Sin entregar'),
  afterClosing: say('After closing', 'Tras el cierre'),

  sums: say('Sums', 'Sumas'),
  noCurrency: say('No currency', 'Sin moneda'),
  bothSides: say(
    'These sums add sales to purchases. Choose Received or Issued to see them apart.',
    'Estas sumas juntan ventas y compras. Elige Recibidas o Emitidas para verlas por separado.',
  ),
  incomplete: counting(
    ['# gives no net or tax, and is only in the gross.', '# give no net or tax, and are only in the gross.'],
    ['# no indica base o cuota, y solo suma en el total.', '# no indican base o cuota, y solo suman en el total.'],
  ),
  leftOut: counting(
    ['# is left out of the sums', '# are left out of the sums'],
    ['# queda fuera de las sumas', '# quedan fuera de las sumas'],
  ),
  inNoSum: say('These are in no sum.', 'Estas no entran en ninguna suma.'),
  viewCounted: say('View those that count', 'Ver las que cuentan'),
  reasons: {
    copy: say('Copy', 'Copia'),
    proforma: say('Proforma', 'Proforma'),
    annulled: say('Annulled', 'Anulada'),
    cancelled: say('Sending cancelled', 'Envío cancelado'),
    cancellation: say('Cancellation record', 'Registro de anulación'),
    amendment: say('Amendment record', 'Registro de subsanación'),
    number_reused: say('Number used twice', 'Número repetido'),
    unproved: say('Unverified record', 'Registro sin verificar'),
  } satisfies Record<NonNullable<Entry['leftOut']>, string>,

  searchParty: say('Search by name or tax ID', 'Buscar por nombre o NIF'),
  anyLine: say('To do: any or none', 'Tarea: sin filtrar'),
  anyQuarter: say('Quarter: any', 'Trimestre: todos'),
  wholeYear: (year: number) => say(`All of ${year}`, `Todo ${year}`),
  noWarning: say('None', 'Ninguno'),
  filters: {
    line: say('To do', 'Tarea'),
    number: say('Invoice number', 'Número de factura'),
    taxId: say('Tax ID', 'NIF'),
    issuedFrom: say('Issued since', 'Emitida desde'),
    issuedTo: say('Issued until', 'Emitida hasta'),
    dueFrom: say('Due since', 'Vence desde'),
    dueTo: say('Due until', 'Vence hasta'),
    status: say('Status', 'Estado'),
    kind: say('Kind', 'Tipo'),
    channel: say('Channel', 'Canal'),
    warning: say('Warning', 'Aviso'),
    outstanding: say('Something outstanding', 'Con importe pendiente'),
    currency: say('Currency', 'Moneda'),
    leftOut: say('Left out of the sums', 'Fuera de las sumas'),
  },
  sortings: {
    issueDate: {
      desc: say('Latest issue date first', 'Emisión más reciente primero'),
      asc: say('Earliest issue date first', 'Emisión más antigua primero'),
    },
    dueDate: {
      asc: say('Earliest due date first', 'Vencimiento más temprano primero'),
      desc: say('Latest due date first', 'Vencimiento más tardío primero'),
    },
    arrivedOn: {
      asc: say('Longest here first', 'Llegada más antigua primero'),
      desc: say('Latest to arrive first', 'Llegada más reciente primero'),
    },
    gross: {
      desc: say('Highest gross first', 'Mayor total primero'),
      asc: say('Lowest gross first', 'Menor total primero'),
    },
    outstanding: {
      desc: say('Most outstanding first', 'Mayor pendiente primero'),
      asc: say('Least outstanding first', 'Menor pendiente primero'),
    },
    party: { asc: say('Name, A to Z', 'Nombre, de la A a la Z'), desc: say('Name, Z to A', 'Nombre, de la Z a la A') },
    number: {
      asc: say('Lowest number first', 'Número más bajo primero'),
      desc: say('Highest number first', 'Número más alto primero'),
    },
  },
};
