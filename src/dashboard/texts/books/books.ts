import { counting, say } from '../say.js';

export function shortQuarterName(quarter: number): string {
  return say(`Q${quarter}`, `${quarter}T`);
}

export const books = {
  title: say('VAT books', 'Libros de IVA'),
  quarter: say('Quarter', 'Trimestre'),
  allClients: say('All clients', 'Todos los clientes'),
  clientsHelp: say(
    'Open a client to check, download and close its books.',
    'Abre un cliente para revisar, descargar y cerrar sus libros.',
  ),
  refresh: say('Refresh', 'Actualizar'),
  sides: { issued: say('Issued', 'Expedidas'), received: say('Received', 'Recibidas') },
  invoicesOf: {
    issued: say('Invoices issued', 'Facturas expedidas'),
    received: say('Invoices received', 'Facturas recibidas'),
  },
  vatCharged: say('VAT charged', 'IVA repercutido'),
  vatOwed: say('VAT charged and self-charged', 'IVA repercutido y autorrepercutido'),
  vatDeductible: say('Deductible VAT', 'IVA deducible'),

  totalsOf: (quarter: string) => say(`Totals of ${quarter}`, `Totales del ${quarter}`),
  totalsSoFar: (quarter: string) =>
    say(`From 1 January to the end of ${quarter}`, `Del 1 de enero al final del ${quarter}`),
  noRows: say('The books have no invoice in this period.', 'Los libros no tienen ninguna factura en este periodo.'),
  rate: say('Rate', 'Tipo'),
  noRate: say('No VAT', 'Sin IVA'),
  base: say('Base', 'Base'),
  tax: say('VAT', 'Cuota'),
  surcharge: say('Surcharge', 'Recargo'),
  deductible: say('Deductible', 'Deducible'),
  selfCharged: say('Self-charged', 'Autorrepercutido'),
  total: say('Total', 'Total'),

  file: say('The file', 'El archivo'),
  rowsSinceJanuary: counting(
    ['# row since 1 January, in the tax agency’s layout.', '# rows since 1 January, in the tax agency’s layout.'],
    [
      '# línea desde el 1 de enero, en el formato de la AEAT.',
      '# líneas desde el 1 de enero, en el formato de la AEAT.',
    ],
  ),
  download: say('Download the books', 'Descargar los libros'),
  givesNumbers: say(
    'Downloading gives each purchase its reception number, which never changes.',
    'Al descargar, cada compra recibe su número de recepción, que ya no cambia.',
  ),
  notValidated: say(
    'The file has not been tried on the tax agency’s validator. Valija files nothing.',
    'El archivo no se ha probado en el validador de la AEAT. Valija no presenta ninguna declaración.',
  ),
  stillMissing: counting(
    ['# thing is listed as missing from the books.', '# things are listed as missing from the books.'],
    ['Queda # incidencia en «Falta en los libros».', 'Quedan # incidencias en «Falta en los libros».'],
  ),
  downloadBroke: say('The download broke off. Try again.', 'La descarga se ha interrumpido. Vuelve a intentarlo.'),
  tooManyInvoices: (limit: string) =>
    say(
      `A book can have at most ${limit} invoices. Choose an earlier quarter, or export the list of invoices instead.`,
      `Un libro admite ${limit} facturas como máximo. Elige un trimestre anterior, o exporta la lista de facturas.`,
    ),
  tooLarge: say('The file is over the 4 MB that the tax agency takes', 'El archivo supera los 4 MB que admite la AEAT'),
  tooLargeHelp: say(
    'You can still download it, for your accounting program.',
    'Aun así puedes descargarlo, para tu programa de contabilidad.',
  ),
  restored: say(
    'A restore may have lost purchases or their numbers',
    'Una restauración puede haber perdido compras o sus números',
  ),
  restoredHelp: (restoredAt: string, takenAt: string) =>
    say(
      `On ${restoredAt}, a backup of ${takenAt} was restored. Compare these books with any that you downloaded in between. If the file has a sheet AVISOS, delete that afterwards.`,
      `El ${restoredAt} se restauró una copia de seguridad del ${takenAt}. Compara estos libros con los que descargaras entre ambas fechas. Si el archivo trae una hoja AVISOS, bórrala después.`,
    ),
  numbersKept: (last: number) =>
    last === 0
      ? say(
          'The backup had no reception numbers of this year.',
          'La copia no tenía números de recepción de este ejercicio.',
        )
      : say(`Reception numbers up to ${last} were kept.`, `Se conservan los números de recepción hasta el ${last}.`),
};

export const closing = {
  title: say('Closing', 'Cierre'),
  help: say(
    'Close the quarter once its return is filed. What comes for it later is flagged, and a purchase goes into the next open quarter.',
    'Cierra el trimestre cuando hayas presentado su autoliquidación. Lo que llegue después queda señalado, y las compras pasan al siguiente trimestre abierto.',
  ),
  notBegun: say('This quarter has not begun.', 'Este trimestre aún no ha empezado.'),
  close: say('Close the quarter', 'Cerrar el trimestre'),
  closeTitle: (quarter: string, company: string) =>
    say(`Close ${quarter} of ${company}?`, `¿Cerrar el ${quarter} de ${company}?`),
  closeHelp: say(
    'Its invoices cannot be corrected until you reopen it. Nothing is sent to the tax agency.',
    'Sus facturas no se podrán corregir mientras no lo reabras. No se envía nada a la AEAT.',
  ),
  notOver: say('This quarter is not over yet', 'Este trimestre aún no ha terminado'),
  closeAnyway: say('Close it all the same', 'Cerrarlo de todos modos'),
  closeDone: (quarter: string) => say(`${quarter} is closed`, `${quarter} cerrado`),
  closedOn: say('Closed on', 'Fecha de cierre'),
  closedBy: say('Closed by', 'Cerrado por'),
  unchanged: say('Its totals are still those that it was closed with.', 'Sus totales siguen siendo los del cierre.'),
  changed: say('Its totals have changed since it was closed', 'Sus totales han cambiado desde el cierre'),
  changedHelp: say(
    'The file has the present figures. Check whether the return must be amended.',
    'El archivo lleva las cifras actuales. Comprueba si hay que rectificar la autoliquidación.',
  ),
  whatChanged: say('What has changed', 'Qué ha cambiado'),
  atClosing: say('At closing', 'Al cierre'),
  now: say('Now', 'Ahora'),
  difference: say('Difference', 'Diferencia'),
  reopen: say('Reopen the quarter', 'Reabrir el trimestre'),
  reopenTitle: (quarter: string, company: string) =>
    say(`Reopen ${quarter} of ${company}?`, `¿Reabrir el ${quarter} de ${company}?`),
  reopenHelp: say(
    'The record of what it held is forgotten for good. Purchases that came late return to it, unless another closed quarter holds them. Reception numbers stay.',
    'Se pierde definitivamente el registro de lo que contenía. Las compras que llegaron tarde vuelven a él, salvo que estén en otro trimestre cerrado. Los números de recepción se mantienen.',
  ),
  reopenDone: (quarter: string) => say(`${quarter} is open again`, `${quarter} reabierto`),
};

export const zip = {
  ofAll: say('Download all as a ZIP', 'Descargar todo en un ZIP'),
  ofOne: say('With originals (ZIP)', 'Con los originales (ZIP)'),
  title: (quarter: string) => say(`Books and originals of ${quarter}`, `Libros y originales del ${quarter}`),
  help: say(
    'Each client gets a folder with its books, and a list of what is missing or doubtful in them.',
    'Cada cliente tiene una carpeta con sus libros y una lista de lo que falta o es dudoso en ellos.',
  ),
  originals: say('Original files', 'Archivos originales'),
  originalsOf: {
    quarter: say('Those of the quarter', 'Los del trimestre'),
    year: say('Those since 1 January', 'Desde el 1 de enero'),
    none: say('None', 'Ninguno'),
  },
  download: say('Download the ZIP', 'Descargar el ZIP'),
  started: say('Your browser has been asked to download it', 'Se ha pedido la descarga al navegador'),
  tooLarge: say(
    'That is too much for one ZIP. Leave the originals out, or download each client from its own books.',
    'Es demasiado para un solo ZIP. Prescinde de los originales, o descarga cada cliente desde sus libros.',
  ),
  busy: say(
    'The gateway is busy with other downloads, or is still counting invoices. Try again in a minute.',
    'La pasarela está ocupada con otras descargas, o aún está contando facturas. Vuelve a intentarlo en un minuto.',
  ),
  failed: say(
    'It could not be downloaded. Reload the page and try again.',
    'No se ha podido descargar. Recarga la página y vuelve a intentarlo.',
  ),
};
