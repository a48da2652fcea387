import type { UploadedFile } from '../../client/index.js';
import { counting, say } from './say.js';

type ZipFault = NonNullable<NonNullable<UploadedFile['problem']>['reason']>;

export const uploading = {
  title: say('Upload', 'Subir'),
  button: say('Upload files', 'Subir archivos'),
  description: say(
    'File invoices that came or went another way. Nothing is sent to anyone.',
    'Archiva facturas que llegaron o salieron por otra vía. No se envía nada a nadie.',
  ),
  byTaxId: say('Whichever has the invoice’s tax ID', 'La que tenga el NIF de la factura'),
  direction: say('Where no tax ID tells, take the file as a', 'Si ningún NIF lo indica, tomar el archivo como'),
  directions: { inbound: say('Purchase', 'Compra'), outbound: say('Sale', 'Venta') },
  keepsZip: say('Keep each ZIP whole, as one document', 'Conservar cada ZIP entero, como un solo documento'),
  drop: say('Drop files here, or choose them', 'Arrastra aquí los archivos o elígelos'),
  dropHint: say(
    'Electronic invoices, PDFs, photos, or ZIPs of them. They are filed at once.',
    'Facturas electrónicas, PDF, fotos o un ZIP con ellos. Se archivan al momento.',
  ),
  tooMany: (count: string) =>
    say(
      `At most ${count} files can wait at once. None of these was added.`,
      `Pueden esperar ${count} archivos como máximo. No se ha añadido ninguno de estos.`,
    ),
  files: say('Uploaded files', 'Archivos subidos'),
  states: {
    busy: say('Uploading', 'Subiendo'),
    filed: say('Filed', 'Archivado'),
    known: say('Already there', 'Ya estaba'),
    refused: say('Not filed', 'Sin archivar'),
    unknown: say('No answer', 'Sin respuesta'),
  },
  counts: {
    busy: counting(['# uploading', '# uploading'], ['# subiendo', '# subiendo']),
    filed: counting(['# filed', '# filed'], ['# archivado', '# archivados']),
    known: counting(['# already there', '# already there'], ['# ya estaba', '# ya estaban']),
    refused: counting(['# not filed', '# not filed'], ['# sin archivar', '# sin archivar']),
    unknown: counting(['# with no answer', '# with no answer'], ['# sin respuesta', '# sin respuesta']),
  },
  stop: say('Stop after this file', 'Parar tras este archivo'),
  stopped: say('The upload was stopped before this file.', 'La subida se paró antes de este archivo.'),
  clear: say('Clear the list', 'Vaciar la lista'),
  remove: (name: string) => say(`Take ${name} off the list`, `Quitar ${name} de la lista`),
  leftOver: counting(
    ['# uploaded file needs attention', '# uploaded files need attention'],
    ['# archivo subido requiere atención', '# archivos subidos requieren atención'],
  ),
  underWay: counting(
    ['# file is being uploaded', '# files are being uploaded'],
    ['Se está subiendo # archivo', 'Se están subiendo # archivos'],
  ),
  noTaxId: say(
    'No invoice can be read from it, so it has no tax ID to go by. Choose the company.',
    'No se puede leer ninguna factura, así que no hay un NIF por el que guiarse. Elige la empresa.',
  ),
  namesOthers: (names: string) => say(`It has the tax ID of ${names}`, `Lleva el NIF de ${names}`),
  namesOthersHelp: say(
    'It has none of this company’s. If it was filed here by mistake, discard it and upload it there.',
    'No lleva el de esta empresa. Si se archivó aquí por error, exclúyelo y súbelo allí.',
  ),
  fileIn: (name: string) => say(`File in ${name}`, `Archivar en ${name}`),
  fileAnyway: say('File it anyway in', 'Archivarlo de todos modos en'),
  chooseCompany: say('Choose the company', 'Elegir la empresa'),
  chooseForAll: counting(
    ['Choose the company for # file', 'Choose one company for # files'],
    ['Elegir la empresa de # archivo', 'Elegir una empresa para # archivos'],
  ),
  fileThem: counting(['File # file', 'File # files'], ['Archivar # archivo', 'Archivar # archivos']),
  needsCompany: say('Choose a company first.', 'Elige antes una empresa.'),
  fileWhole: say('File the ZIP whole', 'Archivar el ZIP entero'),
  retryAll: counting(['Try # file again', 'Try # files again'], ['Reintentar # archivo', 'Reintentar # archivos']),
  mayBeFiled: say(
    'It may have been filed. Trying again cannot file it twice.',
    'Puede que se haya archivado. Reintentarlo no lo duplica.',
  ),
  lost: say(
    'The page was reloaded, and no longer has this file. Drop it again: it cannot be filed twice.',
    'La página se ha recargado y ya no tiene este archivo. Arrástralo de nuevo: no se duplicará.',
  ),
  unreadable: say(
    'The browser cannot read it. If it is a folder, drop its files or a ZIP of it.',
    'El navegador no puede leerlo. Si es una carpeta, arrastra sus archivos o un ZIP.',
  ),
  zipFaults: {
    encrypted: say(
      'It needs a password. Unpack it, and drop its files.',
      'Tiene contraseña. Descomprímelo y arrastra sus archivos.',
    ),
    damaged: say('The ZIP is damaged. Get another copy.', 'El ZIP está dañado. Consigue otra copia.'),
    too_large: say(
      'The ZIP holds too many files, bytes or other ZIPs. Split it.',
      'El ZIP contiene demasiados archivos, bytes u otros ZIP. Divídelo.',
    ),
    unsupported: say(
      'It is packed in a way that Valija does not read. Unpack it, and drop its files.',
      'Usa una compresión que Valija no lee. Descomprímelo y arrastra sus archivos.',
    ),
  } satisfies Record<ZipFault, string>,
};

export const typing = {
  title: say('Type the invoice', 'Introducir la factura'),
  correctTitle: say('Correct the typed facts', 'Corregir los datos introducidos'),
  help: say(
    'Copy what the paper says. Totals are worked out.',
    'Copia lo que dice el papel. Los totales se calculan solos.',
  ),
  start: say('Type its facts', 'Introducir sus datos'),
  waiting: counting(
    ['# file waits to be typed', '# files wait to be typed'],
    ['# archivo pendiente de introducir', '# archivos pendientes de introducir'],
  ),
  waitingMore: (count: string) =>
    say(`More than ${count} files wait to be typed`, `Más de ${count} archivos pendientes de introducir`),
  waitingHelp: say(
    'A plain PDF or a photo enters no sum until its facts are typed. Discard those that are no invoices.',
    'Un PDF simple o una foto no entra en ninguna suma hasta que se introducen sus datos. Excluye los que no sean facturas.',
  ),
  mailedUntyped: say('If this is an invoice, type its facts', 'Si es una factura, introduce sus datos'),
  mailedUntypedHelp: say(
    'Until then it enters no sum, and its guest link offers only the download: the customer cannot accept it, reject it or report it as paid.',
    'Hasta entonces no entra en ninguna suma, y su enlace de invitado solo permite descargarla: el cliente no puede aceptarla, rechazarla ni darla por pagada.',
  ),
  startWithOldest: say('Start typing', 'Empezar a introducir'),
  side: say('Purchase or sale', 'Compra o venta'),
  kind: say('Kind of invoice', 'Tipo de factura'),
  partyName: {
    inbound: say('Seller’s name', 'Nombre del emisor'),
    outbound: say('Buyer’s name', 'Nombre del receptor'),
  },
  partyTaxId: {
    inbound: say('Seller’s tax ID', 'NIF del emisor'),
    outbound: say('Buyer’s tax ID', 'NIF del receptor'),
  },
  knownParties: say('Known to this company', 'Conocidos de esta empresa'),
  number: say('Number', 'Número'),
  currency: say('Currency', 'Moneda'),
  badCurrency: say('Use three letters, such as EUR.', 'Usa tres letras, como EUR.'),
  taxRow: (row: number) => say(`Tax row ${row}`, `Línea de impuesto ${row}`),
  tax: say('Tax', 'Impuesto'),
  taxTypes: {
    vat: say('VAT', 'IVA'),
    igic: 'IGIC',
    ipsi: 'IPSI',
    surcharge: say('Surcharge', 'Recargo de equivalencia'),
    other: say('Other', 'Otro'),
  },
  base: say('Base', 'Base'),
  rate: say('Rate, %', 'Tipo, %'),
  amount: say('Amount', 'Cuota'),
  amountHelp: say(
    'Leave an amount empty unless the paper rounds it otherwise.',
    'Deja la cuota vacía, salvo que el papel la redondee de otro modo.',
  ),
  addRow: say('Add a tax row', 'Añadir una línea de impuesto'),
  removeRow: (row: number) => say(`Remove tax row ${row}`, `Quitar la línea de impuesto ${row}`),
  withholding: say('Withholding', 'Retención'),
  addWithholding: say('Add a withholding', 'Añadir una retención'),
  removeWithholding: say('Remove the withholding', 'Quitar la retención'),
  badAmount: say('Write an amount such as 1,248.50 or 1.248,50.', 'Escribe un importe como 1.248,50 o 1248.50.'),
  badRate: say('Write a rate from 0 to 100, such as 21 or 5.2.', 'Escribe un tipo de 0 a 100, como 21 o 5,2.'),
  totals: say('Totals', 'Totales'),
  net: say('Net', 'Base imponible'),
  taxes: say('Taxes', 'Impuestos'),
  creditNote: say(
    'A credit note subtracts, whichever sign you type.',
    'Una rectificativa resta, con el signo que sea.',
  ),
  account: say('Account to pay into', 'Cuenta de pago'),
  accountHelp: say(
    'Copy it from the paper, so that a changed account is noticed.',
    'Cópiala del papel, para que se detecte un cambio de cuenta.',
  ),
  badIban: say(
    'The check digits of this IBAN are wrong. Look for a typo.',
    'Los dígitos de control de este IBAN no cuadran. Busca la errata.',
  ),
  knownAccounts: (accounts: string) =>
    say(
      `Copy it from the paper. Known for this seller: ${accounts}.`,
      `Cópiala del papel. De este emisor se conoce: ${accounts}.`,
    ),
  sameAccount: say('It is a known account of this seller.', 'Es una cuenta conocida de este emisor.'),
  otherAccount: (accounts: string) =>
    say(
      `This seller was paid into ${accounts} before. Ask the seller before you pay into another.`,
      `Este emisor cobraba en ${accounts}. Pregúntale antes de pagar en otra cuenta.`,
    ),
  saveAndNext: say('Save and next', 'Guardar y siguiente'),
  skip: say('Skip', 'Saltar'),
  saved: (name: string) => say(`Saved: ${name}`, `Guardada: ${name}`),
  savedWithWarnings: (name: string, warnings: string) =>
    say(`Saved ${name}. Look at its warnings: ${warnings}`, `${name} guardada. Revisa sus avisos: ${warnings}`),

  typed: say('Typed', 'A mano'),
  typedTitle: say('These facts were typed by hand', 'Estos datos se introdujeron a mano'),
  typedHelp: say('Valija has not read them from the file.', 'Valija no los ha leído del archivo.'),
  typedAccount: say(
    'A user typed it. If the page shows another account, correct the facts before you pay.',
    'La introdujo un usuario. Si la página muestra otra cuenta, corrige los datos antes de pagar.',
  ),
  correct: say('Correct', 'Corregir'),
  untype: say('Remove the facts', 'Quitar los datos'),
  untypeTitle: (name: string) =>
    say(`Remove the typed facts of ${name}?`, `¿Quitar los datos introducidos de ${name}?`),
  untypeHelp: say(
    'The invoice leaves every list and sum. The file stays, and can be typed again.',
    'La factura sale de todas las listas y sumas. El archivo se conserva y puede introducirse de nuevo.',
  ),
  untyped: say('The typed facts were removed', 'Se han quitado los datos introducidos'),

  photo: say('Photo', 'Foto'),
  photoOf: (name: string) => say(`Photo: ${name}`, `Foto: ${name}`),
  enlarge: say('Enlarge', 'Ampliar'),
  shrink: say('Show it whole', 'Verla entera'),
  turn: say('Turn', 'Girar'),
  noPreview: say(
    'This file cannot be shown here. Download it to read it.',
    'Este archivo no se puede mostrar aquí. Descárgalo para leerlo.',
  ),
};

export const discarding = {
  discard: say('Discard', 'Excluir'),
  discardTitle: (name: string) => say(`Discard ${name}?`, `¿Excluir ${name}?`),
  discardHelp: say(
    'Its invoices leave every sum and export, and it no longer waits to be typed. The file is kept, and can be restored.',
    'Sus facturas salen de todas las sumas y exportaciones, y deja de estar pendiente de introducir. El archivo se conserva y puede restaurarse.',
  ),
  discardDone: (name: string) => say(`Discarded: ${name}`, `Excluido: ${name}`),
  discarded: say('Discarded', 'Excluido'),
  discardedHelp: say('It counts for nothing until it is restored.', 'No cuenta para nada hasta que se restaure.'),
  restore: say('Restore', 'Restaurar'),
  restoreTitle: (name: string) => say(`Restore ${name}?`, `¿Restaurar ${name}?`),
  restoreHelp: say(
    'Its invoices, read or typed, count again.',
    'Sus facturas, leídas o introducidas, vuelven a contar.',
  ),
  restoreDone: (name: string) => say(`Restored: ${name}`, `Restaurado: ${name}`),
};
