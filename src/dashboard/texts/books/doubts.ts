import type { Answer } from '../../../client/index.js';
import { counting, say } from '../say.js';
import { leftOut } from './payments.js';

export type Book = Answer<'getBook'>;
export type Doubt = Book['doubts'][number];

export const doubts = {
  kinds: {
    missing: say('Missing from the books', 'Falta en los libros'),
    doubtful: say('In the books, but doubtful', 'En los libros, pero con dudas'),
    left_out: say('Rightly left out', 'No computa, con motivo'),
  } satisfies Record<Doubt['kind'], string>,
  sinceJanuary: say('From 1 January to the quarter’s end.', 'Desde el 1 de enero hasta el final del trimestre.'),
  none: say('Nothing was found missing or doubtful', 'No se ha encontrado nada que falte ni que sea dudoso'),
  noneHelp: say(
    'Valija knows only the invoices that have reached it.',
    'Valija solo conoce las facturas que le han llegado.',
  ),
  which: say('Show which', 'Ver cuáles'),
  andMore: counting(['And # more.', 'And # more.'], ['Y # más.', 'Y # más.']),
  number: (number: string) => say(`No. ${number}`, `N.º ${number}`),
  range: (first: string, last: string) => say(`Nos. ${first} to ${last}`, `N.º ${first} a ${last}`),
  unnumbered: say('No number', 'Sin número'),
  viewMail: say('View the mail', 'Ver el correo'),
  viewCompany: say('View the company', 'Ver la empresa'),
  viewList: say('View the list', 'Ver la lista'),
};

const doubt = (name: string, advice: string): { name: string; advice: string } => ({ name, advice });

export const doubtTexts: Record<Doubt['code'], ReturnType<typeof doubt>> = {
  untyped: doubt(
    say('Files whose facts are not typed', 'Archivos sin datos de factura'),
    say(
      'Type each one’s facts, or discard it if it is no invoice.',
      'Introduce sus datos, o exclúyelo si no es una factura.',
    ),
  ),
  waiting_mail: doubt(
    say('Mail that waits for approval', 'Correo pendiente de aprobar'),
    say('It may hold invoices. Approve it or discard it.', 'Puede traer facturas. Apruébalo o descártalo.'),
  ),
  no_date: doubt(
    say('No date', 'Sin fecha'),
    say('Choose the invoice’s quarter.', 'Elige el trimestre de la factura.'),
  ),
  foreign_currency: doubt(
    say('Not in euros', 'En otra moneda'),
    say('Give the invoice’s exchange rate.', 'Indica el tipo de cambio de la factura.'),
  ),
  no_amounts: doubt(
    say('No base or VAT', 'Sin base ni cuota'),
    say('Give the invoice’s bases and rates.', 'Indica las bases y los tipos de la factura.'),
  ),
  number_reused: doubt(say('Number used twice', 'Número repetido'), leftOut.reasons.number_reused),
  unproved: doubt(
    say('Cancellation or amendment not applied', 'Anulación o subsanación sin aplicar'),
    say(
      'Nothing shows that it is from the seller. Confirm its seller or, for a sale, vouch for it.',
      'Nada acredita que venga del emisor. Confirma su emisor o, si es una venta, dala por auténtica.',
    ),
  ),
  series_gap: doubt(
    say('Numbers missing from an issued series', 'Números que faltan en una serie emitida'),
    say('Upload those sales, if they exist.', 'Sube esas ventas, si existen.'),
  ),

  no_company_tax_id: doubt(
    say('The company has no tax ID', 'La empresa no tiene NIF'),
    say(
      'The file’s name needs it. Add it on the company’s page.',
      'Hace falta para el nombre del archivo. Añádelo en la ficha de la empresa.',
    ),
  ),
  no_activity: doubt(
    say('The company has no IAE heading', 'La empresa no tiene epígrafe del IAE'),
    say(
      'Give it in the book settings, if its activity has one.',
      'Indícalo en los ajustes de los libros, si su actividad lo tiene.',
    ),
  ),
  after_closing: doubt(
    say('Came after its quarter was closed', 'Llegó tras el cierre de su trimestre'),
    say(
      'A purchase goes into the next open quarter. A sale stays in its own: reopen that quarter, which brings its late purchases back too, amend the return with the new totals, and close it.',
      'Una compra pasa al siguiente trimestre abierto. Una venta se queda en el suyo: reábrelo, con lo que vuelven también sus compras tardías, rectifica la autoliquidación con los nuevos totales y ciérralo.',
    ),
  ),
  changed_after_closing: doubt(
    say('Changed since its quarter was closed', 'Cambió tras el cierre de su trimestre'),
    say(
      'It was discarded, annulled or amended. Reopen the quarter, check the return against the new totals, and close it.',
      'Se excluyó, se anuló o se subsanó. Reabre el trimestre, coteja la autoliquidación con los nuevos totales y ciérralo.',
    ),
  ),
  warned: doubt(
    say('With a warning', 'Con avisos'),
    say(
      'Read the warning. Keep the invoice out of the books if it is not owed.',
      'Lee el aviso. Deja la factura fuera de los libros si no procede.',
    ),
  ),
  rejected: doubt(
    say('Rejected', 'Rechazadas'),
    say(
      'A rejected invoice counts until it is corrected. Keep it out of the books if it is not owed.',
      'Una factura rechazada cuenta mientras no se rectifique. Déjala fuera de los libros si no procede.',
    ),
  ),
  other_seller: doubt(
    say('A sale with another seller', 'Venta con otro emisor'),
    say(
      'Its seller’s tax ID is not the company’s. Keep it out of the books if it is another’s.',
      'El NIF del emisor no es el de la empresa. Déjala fuera de los libros si es de otra.',
    ),
  ),
  no_rates: doubt(
    say('No breakdown by rate', 'Sin desglose por tipos'),
    say(
      'The rate is worked out from the totals. Check it, or give the bases and rates.',
      'El tipo se deduce de los totales. Compruébalo, o indica las bases y los tipos.',
    ),
  ),
  rows_differ: doubt(
    say('The breakdown does not add up', 'El desglose no cuadra'),
    say(
      'It differs from the invoice’s totals. Give the right bases and rates.',
      'No coincide con los totales de la factura. Indica las bases y los tipos correctos.',
    ),
  ),
  other_tax: doubt(
    say('With a tax that is not VAT', 'Con un impuesto distinto del IVA'),
    say(
      'The books leave out IGIC, IPSI and other taxes. Declare them apart.',
      'Los libros no recogen el IGIC, el IPSI ni otros impuestos. Decláralos aparte.',
    ),
  ),
  no_currency: doubt(
    say('No currency', 'Sin moneda'),
    say(
      'It is taken as euros. If it is not, give its exchange rate.',
      'Se toma en euros. Si no lo está, indica su tipo de cambio.',
    ),
  ),
  no_party_tax_id: doubt(
    say('The other party has no tax ID', 'La otra parte no tiene NIF'),
    say(
      'Get a complete invoice, or add the tax ID to the file that you download.',
      'Consigue una factura completa, o añade el NIF en el archivo que descargues.',
    ),
  ),
  untaxed: doubt(
    say('A sale without VAT that does not say why', 'Venta sin IVA que no indica la causa'),
    say(
      'It is entered as exempt (E1). Choose why it has no VAT.',
      'Se anota como exenta (E1). Elige por qué no lleva IVA.',
    ),
  ),
  reverse_charge: doubt(
    say('The company may owe the VAT itself', 'Posible IVA a autorrepercutir'),
    say('Give the reverse charge rate, or 0 if none is due.', 'Indica el tipo autorrepercutido, o 0 si no procede.'),
  ),
  not_deducted: doubt(
    say('VAT not deducted', 'IVA sin deducir'),
    say(
      'It is foreign VAT, or a ticket that does not name its buyer. Give the deductible share, or 0 to agree.',
      'Es IVA extranjero, o un tique sin datos del destinatario. Indica el porcentaje deducible, o 0 para confirmarlo.',
    ),
  ),
  unclear_corrective: doubt(
    say('A corrective that may replace an invoice', 'Rectificativa que quizá sustituye a otra factura'),
    say(
      'It counts in full. Choose how it corrects, or upload its original.',
      'Cuenta entera. Elige la forma de rectificar, o sube la original.',
    ),
  ),
  other_quarter: doubt(
    say('Supplied in another quarter', 'Operación de otro trimestre'),
    say(
      'The sale is entered by its issue date. Choose the quarter in which its VAT is due.',
      'La venta se anota por su fecha de emisión. Elige el trimestre del devengo.',
    ),
  ),
  received_later: doubt(
    say('Received in a later quarter', 'Recibida en un trimestre posterior'),
    say(
      'The purchase is entered by its issue date. Choose the quarter in which to deduct it, or correct the day that it came.',
      'La compra se anota por su fecha de emisión. Elige el trimestre en que se deduce, o corrige su fecha de recepción.',
    ),
  ),
  put_off: doubt(
    say('Put off to a later quarter', 'Pasadas a un trimestre posterior'),
    say(
      'These purchases came after the closing, and are in the next open quarter. Reopening brings them back.',
      'Estas compras llegaron tras el cierre y están en el siguiente trimestre abierto. Si lo reabres, vuelven a este.',
    ),
  ),
  too_long: doubt(
    say('Too long for its column', 'No cabe en su columna'),
    say(
      'A number or an amount does not fit. Check its row in the file that you download.',
      'Un número o un importe no cabe. Revisa su línea en el archivo que descargues.',
    ),
  ),
  reception_gap: doubt(
    say('Reception numbers with no invoice', 'Números de recepción sin factura'),
    say(
      'Their purchases were taken out, or moved to a later quarter, after being numbered. Numbers never change, so note why.',
      'Sus compras se excluyeron, o pasaron a un trimestre posterior, ya numeradas. Los números no cambian, así que deja constancia del motivo.',
    ),
  ),

  excluded: doubt(
    say('Kept out by a user', 'Fuera por decisión de un usuario'),
    say('Correct the invoice to bring it back.', 'Corrige la factura para volver a incluirla.'),
  ),
  copy: doubt(say('Copies', 'Copias'), leftOut.reasons.copy),
  proforma: doubt(say('Proformas', 'Proformas'), leftOut.reasons.proforma),
  annulled: doubt(say('Annulled', 'Anuladas'), leftOut.reasons.annulled),
  cancellation: doubt(say('Cancellations', 'Anulaciones'), leftOut.reasons.cancellation),
  amendment: doubt(say('Amendments', 'Subsanaciones'), leftOut.reasons.amendment),
  cancelled: doubt(say('Cancelled before leaving', 'Canceladas antes de salir'), leftOut.reasons.cancelled),
};
