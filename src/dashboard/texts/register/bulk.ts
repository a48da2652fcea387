import type { Answer } from '../../../client/index.js';
import { formatCount } from '../../formats/numbers.js';
import { counting, say } from '../say.js';

export type Outcome = Answer<'actOnInvoices'>['data'][number]['outcome'];

export const bulk = {
  selectPage: say('Select the invoices on this page', 'Seleccionar las facturas de esta página'),
  selectAll: (count: number) => say(`Select all ${formatCount(count)}`, `Seleccionar las ${formatCount(count)}`),
  selectFirst: (count: number) =>
    say(`Select the first ${formatCount(count)}`, `Seleccionar las ${formatCount(count)} primeras`),

  actions: {
    accept: {
      label: say('Accept', 'Aceptar'),
      title: counting(['Accept # invoice?', 'Accept # invoices?'], ['¿Aceptar # factura?', '¿Aceptar # facturas?']),
      help: say(
        'A seller on Valija is told. Each status can be changed on its invoice’s page.',
        'Se avisa a los emisores que usan Valija. Cada estado se puede cambiar en la página de su factura.',
      ),
      sum: say('Gross', 'Total'),
      done: counting(['# accepted', '# accepted'], ['# aceptada', '# aceptadas']),
      doneOne: say('Accepted', 'Aceptada'),
    },
    pay: {
      label: say('Mark as paid', 'Marcar como pagadas'),
      title: counting(
        ['Mark # invoice as paid?', 'Mark # invoices as paid?'],
        ['¿Marcar # factura como pagada?', '¿Marcar # facturas como pagadas?'],
      ),
      help: say(
        'This moves no money. A seller on Valija is told, and it can be undone on each invoice’s page.',
        'No se mueve dinero. Se avisa a los emisores que usan Valija, y se puede deshacer en la página de cada factura.',
      ),
      sum: say('Outstanding', 'Importe pendiente'),
      done: counting(['# marked as paid', '# marked as paid'], ['# marcada como pagada', '# marcadas como pagadas']),
      doneOne: say('Marked as paid', 'Marcada como pagada'),
    },
    collect: {
      label: say('Mark as collected', 'Marcar como cobradas'),
      title: counting(
        ['Mark # invoice as collected?', 'Mark # invoices as collected?'],
        ['¿Marcar # factura como cobrada?', '¿Marcar # facturas como cobradas?'],
      ),
      help: say(
        'This is your own record, and nobody is told. It can be undone on each invoice’s page.',
        'Es una anotación tuya y no se avisa a nadie. Se puede deshacer en la página de cada factura.',
      ),
      sum: say('Not yet collected', 'Importe sin cobrar'),
      done: counting(
        ['# marked as collected', '# marked as collected'],
        ['# marcada como cobrada', '# marcadas como cobradas'],
      ),
      doneOne: say('Marked as collected', 'Marcada como cobrada'),
    },
    download: {
      label: say('Download', 'Descargar'),
      title: counting(
        ['Download # invoice?', 'Download # invoices?'],
        ['¿Descargar # factura?', '¿Descargar # facturas?'],
      ),
      help: say(
        'You get the original files as a ZIP, with a list. A file of several invoices comes whole.',
        'Recibes los archivos originales en un ZIP, con una lista. Un archivo con varias facturas va entero.',
      ),
      sum: say('Gross', 'Total'),
      done: counting(['# to download', '# to download'], ['# para descargar', '# para descargar']),
      doneOne: say('To download', 'Para descargar'),
    },
  },
  collectedOn: say('Collected on', 'Fecha de cobro'),
  beforeIssue: counting(
    ['That date is before the issue date of # invoice', 'That date is before the issue date of # invoices'],
    ['Esa fecha es anterior a la de emisión de # factura', 'Esa fecha es anterior a la de emisión de # facturas'],
  ),
  ofCompanies: (count: number) => say(`Of ${formatCount(count)} companies`, `De ${formatCount(count)} empresas`),
  warned: counting(
    ['# has a warning, and is left out unless you tick it', '# have a warning, and are left out unless you tick them'],
    ['# tiene avisos y queda fuera, salvo que la marques', '# tienen avisos y quedan fuera, salvo que las marques'],
  ),
  passedOver: counting(
    ['# of those selected stays as it is', '# of those selected stay as they are'],
    ['# de las seleccionadas se queda como está', '# de las seleccionadas se quedan como están'],
  ),
  nothingIncluded: say(
    'No invoice is included. Tick one that you have checked, or cancel.',
    'No hay ninguna factura incluida. Marca alguna que hayas revisado, o cancela.',
  ),
  progress: (done: number, all: number) =>
    say(`${formatCount(done)} of ${formatCount(all)}…`, `${formatCount(done)} de ${formatCount(all)}…`),

  unchanged: counting(['# unchanged', '# unchanged'], ['# sin cambios', '# sin cambios']),
  leftOut: counting(['# left out', '# left out'], ['# omitida', '# omitidas']),
  leftOutOne: say('Left out', 'Omitida'),
  unchangedOne: say('Unchanged', 'Sin cambios'),
  outcomes: {
    unchanged: say('It was so already.', 'Ya lo estaba.'),
    has_warning: say('It has a warning. Check it on its page.', 'Tiene avisos. Revísala en su página.'),
    unreviewed: say(
      'It came back after a restore, and may have been paid. Check it on its page.',
      'Se recuperó tras una restauración y puede estar pagada. Revísala en su página.',
    ),
    rejected: say('It is rejected. Decide on its page.', 'Está rechazada. Decide en su página.'),
    left_out: say('It is in no sum. Decide on its page.', 'No entra en ninguna suma. Decide en su página.'),
    not_applicable: say('Only its recipient can set its status.', 'Solo su receptor puede cambiar su estado.'),
    not_found: say('It is no longer here.', 'Ya no está aquí.'),
  } satisfies Record<Exclude<Outcome, 'done' | 'failed'>, string>,
  notASale: say('Only a sale can be collected.', 'Solo se pueden cobrar las ventas.'),
  interrupted: say(
    'It may not have been done. Repeating the action does nothing twice.',
    'Puede que no se haya hecho. Si repites la acción, no se duplica nada.',
  ),
};

export const downloads = {
  outcomesInZip: say(
    'The list inside the ZIP gives each invoice’s file, or says why it has none.',
    'La lista que va en el ZIP indica el archivo de cada factura, o por qué no lo tiene.',
  ),
  part: (number: number) => say(`ZIP ${number}`, `ZIP ${number}`),
  parts: (count: number) =>
    say(
      `They take ${count} ZIP files, and only the first has started. Download the others here. For a single ZIP, export the whole list.`,
      `Ocupan ${count} archivos ZIP y solo ha empezado el primero. Descarga los demás aquí. Para un único ZIP, exporta la lista entera.`,
    ),
  includeWarned: counting(
    ['Include the one with a warning', 'Include the # with a warning'],
    ['Incluir la que tiene avisos', 'Incluir las # que tienen avisos'],
  ),
  tooLarge: say(
    'That is too many for one file. Choose a company, a quarter or a shorter period.',
    'Son demasiadas para un solo archivo. Elige una empresa, un trimestre o un periodo más corto.',
  ),
  failed: say(
    'The download could not start. Other downloads may be running, or invoices are still being counted. Try again in a minute.',
    'No se ha podido iniciar la descarga. Puede haber otras en curso, o aún se están contando facturas. Vuelve a intentarlo en un minuto.',
  ),
};
