import { common } from './common.js';
import { counting, say } from './say.js';
import { words } from './words.js';

export const importing = {
  button: say('Import', 'Importar'),
  export: say('Export', 'Exportar'),
  companiesTitle: say('Import companies', 'Importar empresas'),
  companiesColumns: say(
    'Columns: Name, and optionally Tax ID and E-mail.',
    'Columnas: Nombre y, si quieres, NIF y Correo electrónico.',
  ),
  peersTitle: say('Import peers', 'Importar contactos'),
  peersColumns: say(
    'Columns: E-mail or Device ID, and optionally Name, Tax ID, Language and Addresses.',
    'Columnas: Correo electrónico o ID de dispositivo y, si quieres, Nombre, NIF, Idioma y Direcciones.',
  ),
  manyCompaniesTitle: say('Import peers into several companies', 'Importar contactos en varias empresas'),
  manyCompaniesColumns: say(
    'Columns: Company (the name or tax ID of yours), E-mail or Device ID, and optionally Name, Tax ID, Language and Addresses.',
    'Columnas: Empresa (el nombre o NIF de la tuya), Correo electrónico o ID de dispositivo y, si quieres, Nombre, NIF, Idioma y Direcciones.',
  ),
  help: (rows: string) =>
    say(
      `Up to ${rows} rows. You see what would happen before anything changes.`,
      `Hasta ${rows} filas. Verás qué va a pasar antes de que cambie nada.`,
    ),
  drop: say('Drop an Excel or CSV file here, or choose one', 'Arrastra aquí un archivo de Excel o CSV, o elígelo'),
  another: say('Choose another file', 'Elegir otro archivo'),

  columns: say('What each column means', 'Qué significa cada columna'),
  sheet: say('Sheet', 'Hoja'),
  headerRow: say('The headings are in', 'Los encabezados están en'),
  noHeader: say('No row', 'Ninguna fila'),
  unnamedColumn: (number: number) => say(`Column ${number}`, `Columna ${number}`),
  suggested: say('Suggested', 'Sugerido'),
  meanings: {
    name: common.name,
    taxId: words.taxId,
    deviceId: words.deviceId,
    addresses: say('Network addresses', 'Direcciones de red'),
    company: say('Your company', 'Tu empresa'),
    valijaId: say('Valija ID', 'ID de Valija'),
    email: say('E-mail', 'Correo electrónico'),
    language: say('Language', 'Idioma'),
    as2Id: say('AS2 ID', 'ID de AS2'),
    ignore: say('Not used', 'No se usa'),
  },
  lacking: {
    name: say('Choose the column that has the names.', 'Elige la columna que tiene los nombres.'),
    address: say(
      'Choose the column that has the Device IDs or the e-mail addresses.',
      'Elige la columna que tiene los ID de dispositivo o los correos electrónicos.',
    ),
    company: say(
      'Choose the column that says which of your companies each peer is for. If all are for one, import from that company’s page.',
      'Elige la columna que dice de cuál de tus empresas es cada contacto. Si todos son de una, importa desde la página de esa empresa.',
    ),
  },
  everyCompany: say(
    'Also import the rows of your other companies, each into its own',
    'Importar también las filas de tus otras empresas, cada una en la suya',
  ),
  update: {
    companies: say('Update the companies that are already there', 'Actualizar las empresas que ya existen'),
    peers: say('Update the peers that are already there', 'Actualizar los contactos que ya existen'),
  },
  updateHint: say('An empty cell changes nothing.', 'Una celda vacía no cambia nada.'),
  differing: counting(
    ['# row differs from what is stored.', '# rows differ from what is stored.'],
    ['# fila difiere de lo guardado.', '# filas difieren de lo guardado.'],
  ),

  preview: say('Preview', 'Vista previa'),
  row: say('Row', 'Fila'),
  result: say('Result', 'Resultado'),
  noRows: say('There are no rows below the headings.', 'No hay filas debajo de los encabezados.'),
  outcomes: {
    new: say('To add', 'Se añadirá'),
    updated: say('To update', 'Se actualizará'),
    exists: say('Already there', 'Ya existe'),
    error: say('Error', 'Error'),
  },
  repeats: (row: number) => say(`Left out: repeats row ${row}`, `Se omite: repite la fila ${row}`),
  byMail: say('Its documents will go by e-mail.', 'Sus documentos irán por correo electrónico.'),
  notUpdated: say('Updating would change:', 'Al actualizar cambiaría:'),
  empty: say('(empty)', '(vacío)'),
  counts: {
    new: counting(['# to add', '# to add'], ['# por añadir', '# por añadir']),
    updated: counting(['# to update', '# to update'], ['# por actualizar', '# por actualizar']),
    exists: counting(['# already there', '# already there'], ['# ya existe', '# ya existen']),
    error: counting(['# with an error', '# with errors'], ['# con error', '# con errores']),
  },
  repeated: counting(['# repeated', '# repeated'], ['# repetida', '# repetidas']),
  warned: counting(['# with a warning', '# with warnings'], ['# con aviso', '# con avisos']),
  warnings: {
    invalid_tax_id: () => say('The tax ID is not valid. Check it.', 'El NIF no es válido. Revísalo.'),
    duplicate_tax_id: (name: string) => say(`“${name}” has this tax ID too.`, `«${name}» también tiene este NIF.`),
    duplicate_name: () =>
      say('Another company has this name, but not this tax ID.', 'Otra empresa tiene este nombre, pero no este NIF.'),
    invalid_email: () =>
      say(
        'The e-mail is not one valid address, and is left out.',
        'El correo no es una sola dirección válida, y se omite.',
      ),
    unknown_language: () =>
      say(
        'The language is neither Spanish nor English, and is left out.',
        'El idioma no es español ni inglés, y se omite.',
      ),
    repeated_row: () => say('An earlier row says something else.', 'Una fila anterior dice otra cosa.'),
  },
  errorsSkipped: say(
    'Rows with errors are left out. You can mend them and import the file again.',
    'Las filas con errores se omiten. Puedes corregirlas y volver a importar el archivo.',
  ),
  ignoredColumns: (names: string) => say(`Columns that are not used: ${names}.`, `Columnas que no se usan: ${names}.`),
  moreRows: counting(['Show # more row', 'Show # more rows'], ['Ver # fila más', 'Ver # filas más']),

  submit: counting(['Import # row', 'Import # rows'], ['Importar # fila', 'Importar # filas']),
  done: {
    new: counting(['# row added', '# rows added'], ['# fila añadida', '# filas añadidas']),
    updated: counting(['# row updated', '# rows updated'], ['# fila actualizada', '# filas actualizadas']),
    error: counting(['# row left out', '# rows left out'], ['# fila omitida', '# filas omitidas']),
  },
  nothingDone: say('All of it was already there', 'Ya existía todo'),

  noCompany: say('The row names no company. Fill it in.', 'La fila no indica ninguna empresa. Rellénala.'),
  /** By an error's `reason`, or else its code. */
  rowErrors: {
    no_text: say(
      'The row has only symbols. Correct it or delete it.',
      'La fila solo tiene símbolos. Corrígela o bórrala.',
    ),
    extra_cells: say(
      'The row has more cells than there are headings. Save the file again from the spreadsheet.',
      'La fila tiene más celdas que encabezados. Guarda de nuevo el archivo desde la hoja de cálculo.',
    ),
    empty_cell: say('A cell that is needed is empty. Fill it in.', 'Falta una celda obligatoria. Rellénala.'),
    formula_error: say(
      'A cell has a formula’s error. Type the value instead.',
      'Una celda tiene un error de fórmula. Escribe el valor.',
    ),
    rounded_number: say(
      'A long number was rounded. Format its column as text, and type it again.',
      'Un número largo se ha redondeado. Da formato de texto a su columna y vuelve a escribirlo.',
    ),
    open_quote: say('A quote is not closed. Remove it.', 'Hay unas comillas sin cerrar. Quítalas.'),
    total: say('It looks like a total. Delete the row.', 'Parece un total. Borra la fila.'),
    name_moved: say(
      'The file gives a stored peer’s name to another Device ID, and renames that peer. If its Device ID was wrong, remove the peer. If its name was, rename it. Then import again.',
      'El archivo da el nombre de un contacto guardado a otro ID de dispositivo, y renombra ese contacto. Si su ID estaba mal, elimínalo. Si era el nombre, cámbialo. Después vuelve a importar.',
    ),
    invalid_email: say(
      'Write one e-mail address, such as ana@example.com.',
      'Escribe una sola dirección de correo, como ana@example.com.',
    ),
    several_peers: say(
      'Several peers have this e-mail address. Add the tax ID of the one that you mean.',
      'Varios contactos tienen este correo. Añade el NIF del que quieres indicar.',
    ),
    as2_peer: say(
      'An AS2 peer needs its URL and certificate. Add it from the Peers page.',
      'Un contacto AS2 necesita su URL y su certificado. Añádelo desde la página Contactos.',
    ),
    rows_disagree: say(
      'Another row is about the same one, and says something else. Correct one of the two.',
      'Otra fila se refiere a lo mismo y dice otra cosa. Corrige una de las dos.',
    ),
    several_companies: say(
      'Its name and tax ID fit more than one company. Export the companies, and edit that file.',
      'Su nombre y su NIF encajan con más de una empresa. Exporta las empresas y edita ese archivo.',
    ),
    namesake: say(
      'A company has this name and another valid tax ID. Edit that company or, to add a second, import without updating.',
      'Una empresa tiene este nombre y otro NIF válido. Edita esa empresa o, para añadir otra, importa sin actualizar.',
    ),
    invalid_request: say(
      'A cell is too long, or has a control character. Type it again.',
      'Hay una celda demasiado larga o con un carácter de control. Vuelve a escribirla.',
    ),
    invalid_address: say(
      'An address looks like partner.example:22000. If the column has postal addresses, mark it as not used.',
      'Una dirección tiene la forma cliente.example:22000. Si la columna es de direcciones postales, indica que no se usa.',
    ),
    unknown_sender: say(
      'Its company is not one that you are importing into. Check the name or tax ID.',
      'Su empresa no es una de aquellas en las que importas. Revisa el nombre o el NIF.',
    ),
    ambiguous_sender: say(
      'Several of your companies fit. Write the company’s tax ID or identifier.',
      'Encajan varias de tus empresas. Escribe el NIF o el identificador de la empresa.',
    ),
  },

  tooLarge: (mebibytes: number) =>
    say(
      `The file is larger than ${mebibytes} MB. Copy only the columns to import into a new file.`,
      `El archivo ocupa más de ${mebibytes} MB. Copia a un archivo nuevo solo las columnas que quieres importar.`,
    ),
  fileFaults: {
    format: say(
      'This file cannot be read. Open it, and save it as .xlsx without a password, or as CSV.',
      'No se puede leer este archivo. Ábrelo y guárdalo como .xlsx sin contraseña, o como CSV.',
    ),
    encoding: say(
      'Its accents cannot be read. Save it as .xlsx or as “CSV UTF-8”.',
      'No se pueden leer sus tildes. Guárdalo como .xlsx o como «CSV UTF-8».',
    ),
    empty: say('It is empty. Choose another sheet or file.', 'Está vacío. Elige otra hoja u otro archivo.'),
    quote: say(
      'A quote is not closed. Save the file again from the spreadsheet.',
      'Hay unas comillas sin cerrar. Guarda de nuevo el archivo desde la hoja de cálculo.',
    ),
    too_many_rows: say(
      'It has too many rows. Split it into several files.',
      'Tiene demasiadas filas. Divídelo en varios archivos.',
    ),
    too_large: say(
      'It holds too much. Copy only the rows and columns to import into a new file.',
      'Contiene demasiados datos. Copia a un archivo nuevo solo las filas y columnas que quieres importar.',
    ),
  },
};
