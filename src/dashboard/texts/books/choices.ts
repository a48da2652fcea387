import { say } from '../say.js';

/** An invoice's place in the books. */
export const inBook = {
  title: say('In the VAT books', 'En los libros de IVA'),
  book: say('Book', 'Libro'),
  notYetNumbered: say('Given at the first download', 'Se asigna en la primera descarga'),
  receptionNumber: say('Reception number', 'Número de recepción'),
  rows: say('Its rows of the book', 'Sus líneas en el libro'),
  isClosed: say(
    'Its quarter is closed. Reopen the quarter to correct it.',
    'Su trimestre está cerrado. Reábrelo para poder corregirla.',
  ),
  correct: say('Correct it for the books', 'Corregir para los libros'),
  correctTitle: (invoice: string) => say(`${invoice} in the VAT books`, `${invoice} en los libros de IVA`),
  correctHelp: say(
    'The invoice itself never changes. What you leave empty comes from the invoice or the company’s settings.',
    'La factura no cambia. Lo que dejes en blanco se toma de la factura o de los ajustes de la empresa.',
  ),
  corrected: say('Corrected by a user', 'Corregida por un usuario'),
  vouch: say('Vouch for it', 'Darlo por auténtico'),
  unvouch: say('Stop vouching for it', 'Dejar de darlo por auténtico'),
};

export const choices = {
  automatic: say('Automatic', 'Automático'),
  isExcluded: say('Keep it out of the books', 'Dejarla fuera de los libros'),
  isExcludedHint: say('It still counts in lists and balances.', 'Sigue contando en las listas y los saldos.'),
  period: say('Quarter', 'Trimestre'),
  exchangeRate: (currency: string) => say(`Euros for 1 ${currency}`, `Euros por 1 ${currency}`),
  unit: say('unit', 'unidad'),
  badExchangeRate: say('Write a number above zero, such as 0.92.', 'Escribe un número mayor que cero, como 0,92.'),
  badPercent: say(
    'Write a percentage from 0 to 100, with at most two decimals.',
    'Escribe un porcentaje de 0 a 100, con dos decimales como máximo.',
  ),
  badAmount: say('Write an amount such as 1,248.50.', 'Escribe un importe como 1.248,50.'),
  deductiblePercent: say('Deductible VAT (%)', 'IVA deducible (%)'),
  isInvestment: say('It is a capital asset', 'Es un bien de inversión'),
  reverseChargeRate: say('Reverse charge rate (%)', 'Tipo autorrepercutido (%)'),
  reverseChargeHint: say(
    'If the company owes the VAT itself. 0 says that it does not.',
    'Si hay inversión del sujeto pasivo o es intracomunitaria. 0 indica que no.',
  ),
  qualification: say('Why it has no VAT', 'Por qué no lleva IVA'),
  isSubstitute: say('How it corrects', 'Forma de rectificar'),
  substitutions: {
    true: say('It replaces its original’s amounts', 'Por sustitución de la original'),
    false: say('It is added to its original', 'Por diferencias'),
  },
  concepts: {
    issued: say('Kind of income, for IRPF', 'Concepto de ingreso, para el IRPF'),
    received: say('Kind of expense, for IRPF', 'Concepto de gasto, para el IRPF'),
  },

  taxes: say('Other bases and rates', 'Otras bases y tipos'),
  taxesHelp: say(
    'They take the place of all its own, and are in its currency. An empty VAT is worked out.',
    'Sustituyen a todas las de la factura y van en su moneda. Si dejas la cuota en blanco, se calcula.',
  ),
  rate: say('Rate (%)', 'Tipo (%)'),

  more: say('The agency’s other columns', 'Otras columnas de la AEAT'),
  invoiceType: say('Type of invoice', 'Tipo de factura'),
  operationKey: say('VAT scheme', 'Clave de operación'),
  operationDate: say('Date of the supply', 'Fecha de la operación'),
  receivedOn: say('Received on', 'Fecha de recepción'),
  deductIn: say('Deduct it later, in', 'Deducir más tarde, en'),
  activity: say('Activity', 'Actividad'),
  heading: say('IAE heading', 'Epígrafe del IAE'),
  badHeading: say('Write up to four digits, such as 501.3.', 'Escribe hasta cuatro cifras, como 501.3.'),
  needsActivity: say('Choose the activity too.', 'Elige también la actividad.'),
  idType: say('The other party’s kind of ID', 'Tipo de identificación de la otra parte'),
  country: say('The other party’s country', 'País de la otra parte'),
  badCountry: say('Write its two letters, such as FR.', 'Escribe sus dos letras, como FR.'),
  billingAgreement: say('Registered billing agreement', 'Acuerdo de facturación registrado'),
  propertySituation: say('Where the rented property is', 'Situación del inmueble alquilado'),
  propertyReference: say('Cadastral reference', 'Referencia catastral'),
  needsSituation: say('Choose where the property is too.', 'Elige también la situación del inmueble.'),
  isGenuine: say('I vouch that it is the company’s own sale', 'Doy fe de que es una venta de la empresa'),
  isGenuineHint: say(
    'For one that came with no proof of its sender.',
    'Para la que llegó sin nada que acredite su remitente.',
  ),
};

export const bookSettings = {
  title: say('Book settings', 'Ajustes de los libros'),
  help: say('What an invoice cannot say.', 'Lo que una factura no puede indicar.'),
  editHelp: say(
    'They hold for every quarter, closed ones too, except where an invoice has been corrected.',
    'Valen para todos los trimestres, también los cerrados, salvo en las facturas que se hayan corregido.',
  ),
  edit: say('Edit the settings', 'Editar los ajustes'),
  kind: say('Kind of book', 'Tipo de libro'),
  vatOnly: say('VAT alone (C)', 'Solo IVA (C)'),
  withIncomeTax: say('VAT and IRPF (T)', 'IVA e IRPF (T)'),
  kindHint: say('A self-employed person needs IRPF too.', 'Un autónomo necesita también el IRPF.'),
  salesKey: say('VAT scheme of its sales', 'Clave de operación de sus ventas'),
};
