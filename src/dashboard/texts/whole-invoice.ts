import { counting, say } from './say.js';

/** The words of the invoice itself are in src/invoice/paper/labels.ts, which the PDF shares. */
export const wholeInvoice = {
  show: say('Show the whole invoice', 'Ver la factura entera'),
  readingCopy: say('PDF for reading', 'PDF para lectura'),
  rowsShown: (title: string) => say(`${title}: rows shown`, `${title}: filas mostradas`),
  range: (from: string, to: string, count: string) => say(`${from}–${to} of ${count}`, `${from}–${to} de ${count}`),
  originals: say('This corrects an earlier invoice', 'Rectifica una factura anterior'),
  correctives: say('This invoice has been corrected', 'Esta factura ha sido rectificada'),
  findLine: say('Find a line', 'Buscar una línea'),

  original: say('PDF original', 'Original en PDF'),
  checkedAccounts: counting(
    ['The account that was checked', 'The accounts that were checked'],
    ['Cuenta que se ha comprobado', 'Cuentas que se han comprobado'],
  ),
  checkedHelp: say(
    'Taken from the invoice data inside this PDF. If the page shows another account, ask the seller before you pay.',
    'Según los datos de factura que lleva este PDF. Si la página muestra otra cuenta, pregunta al emisor antes de pagar.',
  ),
  onlyFirst: say(
    'This is about the first of its invoices. Each of the others has its own accounts.',
    'Se refiere a la primera de sus facturas. Cada una de las demás tiene sus propias cuentas.',
  ),
  noneChecked: say('No account was checked', 'No se ha comprobado ninguna cuenta'),
  noneCheckedHelp: say(
    'Valija does not read what the page shows. Confirm any account on it with the seller before you pay.',
    'Valija no lee lo que muestra la página. Confirma con el emisor cualquier cuenta que aparezca antes de pagar.',
  ),
  noViewer: say(
    'This browser cannot show a PDF inside a page.',
    'Este navegador no puede mostrar un PDF en la página.',
  ),
  open: say('Open the PDF', 'Abrir el PDF'),
};
