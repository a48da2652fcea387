import type { Answer } from '../../../client/index.js';
import { say } from '../say.js';

export type Balance = Answer<'getInvoiceBalance'>;
export type Payment = Balance['collections'][number];
export type LeftOutReason = NonNullable<Balance['leftOut']>;

export const payments = {
  title: say('Balance', 'Saldo'),
  payable: say('Payable', 'A pagar'),
  toCollect: say('To collect', 'A cobrar'),
  credited: say('Credited', 'Rectificado'),
  setOff: say('Set off against its original', 'Aplicado a la original'),
  settledBefore: say('Settled on the one it replaces', 'Saldado en la sustituida'),
  paid: say('Paid', 'Pagado'),
  paidSaysBuyer: say('Paid, says the buyer', 'Pagado según el cliente'),
  collected: say('Collected', 'Cobrado'),
  outstanding: say('Outstanding', 'Pendiente'),
  nothingOutstanding: say('Nothing is outstanding', 'No queda nada pendiente'),
  toRefund: say('To be refunded', 'Pendiente de devolver'),
  dueOn: (date: string) => say(`Due on ${date}`, `Vence el ${date}`),
  overdueSince: (date: string) => say(`Was due on ${date}`, `Venció el ${date}`),
  greaterCounts: say(
    'The greater of the two counts. They are not added up.',
    'Cuenta el mayor de los dos importes. No se suman.',
  ),
  noAmount: say('It gives no amount, so it has no balance.', 'No indica importe, así que no tiene saldo.'),

  buyersWord: say('What the buyer says it has paid', 'Lo que el cliente dice haber pagado'),
  rest: say('Marked as paid', 'Marcado como pagado'),
  marksTheRest: say('This says that all the rest has been paid.', 'Indica que se ha pagado todo lo que faltaba.'),
  marksNoMore: say(
    'Nothing is outstanding, so this changes only its status.',
    'No queda nada pendiente, así que solo cambia su estado.',
  ),
  amount: say('Amount', 'Importe'),
  amountHint: (open: string) => say(`Up to ${open}.`, `Hasta ${open}.`),
  leaves: (amount: string, rest: string) =>
    say(`${amount}, which leaves ${rest}.`, `${amount}, con lo que quedan ${rest}.`),
  settles: (amount: string) => say(`${amount}, which settles it.`, `${amount}, con lo que queda saldada.`),
  badAmount: say('Write an amount above zero, such as 1,248.50.', 'Escribe un importe mayor que cero, como 1.248,50.'),
  tooMuch: (open: string) => say(`Only ${open} is outstanding.`, `Solo quedan ${open} pendientes.`),
  recordedAlready: say(
    'This was recorded already, with another amount or date. Close this window and check the list.',
    'Ya se anotó, con otro importe u otra fecha. Cierra esta ventana y revisa la lista.',
  ),
  takeBack: say('Take back', 'Anular'),
  goneAlready: say(
    'It has been taken back already. Close this window.',
    'Ya se había anulado. Puedes cerrar esta ventana.',
  ),
  sellerIsTold: say('The seller is told.', 'Se avisa al proveedor.'),
  nobodyIsTold: say('The other company is not told.', 'No se avisa a la otra empresa.'),
  movesNoMoney: say('Valija moves no money.', 'Valija no mueve dinero.'),
  recordRefund: say('Record a refund', 'Anotar una devolución'),
  refundTitle: (invoice: string) => say(`Record a refund of ${invoice}`, `Anotar una devolución de ${invoice}`),
  refundedOn: say('Refunded on', 'Fecha de la devolución'),
  refundDone: say('Refund recorded', 'Devolución anotada'),
};

/** A payment is the buyer's word, and a collection the seller's own record. */
export const settlements = {
  payment: {
    list: say('Payments', 'Pagos'),
    record: say('Record a payment', 'Anotar un pago'),
    title: (invoice: string) => say(`Record a payment of ${invoice}`, `Anotar un pago de ${invoice}`),
    help: say(
      'The invoice is accepted from then on, and paid once nothing is outstanding.',
      'La factura queda aceptada, y pagada cuando no quede nada pendiente.',
    ),
    date: say('Paid on', 'Fecha de pago'),
    done: say('Payment recorded', 'Pago anotado'),
    takeBackTitle: (amount: string, date: string, invoice: string) =>
      say(
        `Take back the payment of ${amount} on ${date}, for ${invoice}?`,
        `¿Anular el pago de ${amount} del ${date}, de ${invoice}?`,
      ),
    takenBack: say('Payment taken back', 'Pago anulado'),
  },
  collection: {
    list: say('What the company has collected', 'Lo que la empresa ha cobrado'),
    record: say('Record a collection', 'Anotar un cobro'),
    title: (invoice: string) => say(`Record a collection of ${invoice}`, `Anotar un cobro de ${invoice}`),
    help: say(
      'It is the company’s own record, and does not change the invoice’s status.',
      'Es una anotación interna de la empresa, y no cambia el estado de la factura.',
    ),
    date: say('Collected on', 'Fecha de cobro'),
    done: say('Collection recorded', 'Cobro anotado'),
    takeBackTitle: (amount: string, date: string, invoice: string) =>
      say(
        `Take back the collection of ${amount} on ${date}, for ${invoice}?`,
        `¿Anular el cobro de ${amount} del ${date}, de ${invoice}?`,
      ),
    takenBack: say('Collection taken back', 'Cobro anulado'),
  },
};

export const leftOut = {
  title: say('It counts in no sum, and in no VAT book', 'No cuenta en ninguna suma ni en los libros de IVA'),
  viewCounted: say('View the one that counts', 'Ver la que cuenta'),
  reasons: {
    copy: say('It is a copy, and an invoice counts only once.', 'Es una copia, y cada factura cuenta una sola vez.'),
    proforma: say('A proforma is not an invoice.', 'Una proforma no es una factura.'),
    annulled: say('A later record has annulled it.', 'Un registro posterior la ha anulado.'),
    cancellation: say('It is the record that annuls an invoice.', 'Es el registro que anula una factura.'),
    amendment: say(
      'It amends a record, and its figures are shown on the invoice that counts.',
      'Subsana un registro, y sus importes figuran en la factura que cuenta.',
    ),
    cancelled: say('It was cancelled here before it left.', 'Se canceló aquí antes de salir.'),
    number_reused: say(
      'Another invoice has this number, with another date or amount. Ask the seller which is right.',
      'Otra factura tiene este número, con otra fecha u otro importe. Pregunta al emisor cuál es la correcta.',
    ),
    unproved: say(
      'It annuls or amends an invoice, but nothing shows that it is from the seller, so it is not applied.',
      'Anula o subsana una factura, pero nada acredita que venga del emisor, así que no se aplica.',
    ),
  } satisfies Record<LeftOutReason, string>,
};

export const deadlines = {
  reportBy: (date: string) =>
    say(`The last day to report it is ${date}.`, `El plazo para comunicarlo termina el ${date}.`),
  missed: (date: string) =>
    say(`The last day to report it was ${date}.`, `El plazo para comunicarlo terminó el ${date}.`),
  late: say('Late', 'Fuera de plazo'),
  decidedOn: {
    accepted: say('Accepted on', 'Fecha de aceptación'),
    rejected: say('Rejected on', 'Fecha de rechazo'),
  },
  dayHint: say(
    'The four working days to tell the seller run from this day.',
    'Desde este día cuentan los cuatro días hábiles para comunicarlo al emisor.',
  ),
  otherDay: say('Accepted on an earlier day…', 'Aceptada en una fecha anterior…'),
  correctDay: say('Correct the day of acceptance…', 'Corregir la fecha de aceptación…'),
  otherDayTitle: (invoice: string) => say(`When was ${invoice} accepted?`, `¿Cuándo se aceptó ${invoice}?`),
};
