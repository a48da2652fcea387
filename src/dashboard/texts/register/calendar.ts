import { say } from '../say.js';

export const calendar = {
  title: say('Deadlines', 'Plazos'),
  help: say(
    'How the overview counts days, for all of the firm’s companies.',
    'Cómo cuenta los días el resumen, para todas las empresas del despacho.',
  ),
  timeZone: say('Time zone', 'Zona horaria'),
  timeZoneHelp: say('Where a deadline’s day begins and ends.', 'Dónde empieza y acaba el día de un plazo.'),
  answerDays: say('Working days to answer an invoice', 'Días hábiles para responder a una factura'),
  answerDaysHelp: say(
    'Your own target, counted from its arrival. It is no legal deadline.',
    'Es un objetivo propio, contado desde su llegada. No es un plazo legal.',
  ),
  worklistFrom: say('Track invoices issued since', 'Seguir las facturas emitidas desde'),
  worklistFromHelp: say(
    'Older ones are not shown as waiting for an answer or a payment. They stay in lists, sums and books.',
    'Las anteriores no figuran como pendientes de respuesta, pago o cobro. Siguen en listas, sumas y libros.',
  ),
  save: say('Save deadlines', 'Guardar plazos'),

  holidays: say('Further holidays', 'Otros festivos'),
  holidaysHelp: say(
    'Deadlines skip these days, besides weekends and Spain’s national holidays.',
    'Los plazos no cuentan estos días, además de los fines de semana y los festivos nacionales.',
  ),
  holiday: say('Holiday', 'Festivo'),
  add: say('Add holiday', 'Añadir festivo'),
  added: (day: string) => say(`${day} is a holiday.`, `El ${day} es festivo.`),
  remove: (day: string) => say(`Remove the holiday ${day}`, `Quitar el festivo ${day}`),
  removed: (day: string) => say(`${day} is no longer on the list.`, `El ${day} ya no está en la lista.`),
  tooMany: (limit: string) =>
    say(
      `There can be ${limit} holidays at most. Remove some of past years.`,
      `Puede haber ${limit} festivos como máximo. Quita alguno de años anteriores.`,
    ),
};
