// The tax agency's codes, each in plain words.
import type { Answer } from '../../../client/index.js';
import { say } from '../say.js';

export type InvoiceInBook = Answer<'getInvoiceInBook'>;
export type BookChoices = InvoiceInBook['choices'];

type Named<Choice extends keyof BookChoices> = Record<Extract<BookChoices[Choice], string>, string>;

export const invoiceTypes: Named<'invoiceType'> = {
  F1: say('Ordinary invoice', 'Factura completa'),
  F2: say('Ticket, which does not name its buyer', 'Factura simplificada, sin datos del destinatario'),
  F3: say('Replaces tickets that are in the books', 'Canje de facturas simplificadas ya anotadas'),
  F4: say('One entry for several invoices', 'Asiento resumen'),
  F5: say('Import, with its customs declaration', 'Importación, con DUA'),
  F6: say('Another accounting voucher', 'Otro justificante contable'),
  R1: say(
    'Corrective: a return, a discount or an error of law',
    'Rectificativa: devolución, descuento o error de derecho',
  ),
  R2: say('Corrective: the buyer is insolvent', 'Rectificativa: cliente en concurso'),
  R3: say('Corrective: a bad debt', 'Rectificativa: deuda incobrable'),
  R4: say('Corrective: any other cause', 'Rectificativa: otras causas'),
  R5: say('Corrective of a ticket', 'Rectificativa de una simplificada'),
  SF: say('An entry that needs no invoice', 'Apunte que no requiere factura'),
  DV: say('VAT refunded to a traveller', 'Devolución de IVA a viajeros'),
  AJ: say('Periodic adjustment of the VAT due', 'Ajuste periódico del IVA devengado'),
  LC: say('Further assessment by customs', 'Liquidación complementaria de aduanas'),
};

export const qualifications: Named<'qualification'> = {
  S1: say('Taxed, at 0 %', 'Sujeta, al 0 %'),
  S2: say('The buyer pays the VAT (reverse charge)', 'Con inversión del sujeto pasivo'),
  N1: say('Outside VAT by its nature', 'No sujeta por su naturaleza'),
  N2: say('Outside Spanish VAT by its place', 'No sujeta por el lugar de realización'),
  E1: say(
    'Exempt in Spain, as health, teaching or housing (art. 20)',
    'Exenta interior, como sanidad, enseñanza o vivienda (art. 20)',
  ),
  E2: say('Exempt export (art. 21)', 'Exportación exenta (art. 21)'),
  E3: say('Exempt like an export (art. 22)', 'Asimilada a una exportación (art. 22)'),
  E4: say('Exempt in a free zone or under customs (art. 23, 24)', 'Zona franca o régimen aduanero (art. 23 y 24)'),
  E5: say('Exempt goods to another EU country (art. 25)', 'Entrega intracomunitaria exenta (art. 25)'),
  E6: say('Exempt for another reason', 'Exenta por otra causa'),
};

export const idTypes: Named<'idType'> = {
  '02': say('VAT number of the EU', 'NIF-IVA de la UE'),
  '03': say('Passport', 'Pasaporte'),
  '04': say('Identity document of its country', 'Documento de identidad de su país'),
  '05': say('Certificate of residence', 'Certificado de residencia'),
  '06': say('Another document', 'Otro documento'),
};

const KEYS_OF_BOTH = {
  '01': say('Ordinary', 'Régimen general'),
  '03': say('Second-hand goods, art and antiques', 'Bienes usados, arte y antigüedades'),
  '04': say('Investment gold', 'Oro de inversión'),
  '05': say('Travel agencies', 'Agencias de viajes'),
  '06': say('VAT group, advanced level', 'Grupo de entidades, nivel avanzado'),
  '07': say('Cash accounting', 'Criterio de caja'),
  '08': say('Canaries, Ceuta or Melilla (IGIC, IPSI)', 'Canarias, Ceuta o Melilla (IGIC, IPSI)'),
  '18': say('A retailer under the equivalence surcharge', 'Actividad en recargo de equivalencia'),
  '19': say('Under the scheme for farming and fishing', 'Actividad en el régimen agrario (REAGYP)'),
};

export const operationKeys = {
  issued: {
    ...KEYS_OF_BOTH,
    '02': say('Export', 'Exportación'),
    '09': say('A travel agency that acts for another', 'Agencia de viajes que actúa como mediadora'),
    '10': say('Fees collected for others', 'Cobros por cuenta de terceros'),
    '11': say('Rent of premises, with withholding', 'Alquiler de local, con retención'),
    '12': say('Rent of premises, without withholding', 'Alquiler de local, sin retención'),
    '13': say('Rent of premises, partly with withholding', 'Alquiler de local, en parte con retención'),
    '14': say('Public works, with VAT not yet due', 'Certificación de obra pública, con IVA sin devengar'),
    '15': say('Continuous supply, with VAT not yet due', 'Tracto sucesivo, con IVA sin devengar'),
    '17': say('One-stop shop (OSS, IOSS)', 'Ventanilla única (OSS, IOSS)'),
  },
  received: {
    ...KEYS_OF_BOTH,
    '02': say('Compensation paid to a farmer', 'Compensación pagada a un agricultor (REAGYP)'),
    '09': say('Goods or services from another EU country', 'Adquisición intracomunitaria'),
    '12': say('Rent of premises', 'Alquiler de local'),
    '13': say('Import, without its customs declaration', 'Importación, sin DUA'),
  },
};

/** By the activity's code and its type together. */
export const activities = {
  A01: say('Letting property', 'Alquiler de inmuebles'),
  A02: say('Livestock, not tied to land', 'Ganadería independiente'),
  A03: say('Business', 'Actividad empresarial'),
  A04: say('Artist or athlete', 'Artista o deportista'),
  A05: say('Professional', 'Actividad profesional'),
  B01: say('Farming', 'Agricultura'),
  B02: say('Livestock, tied to land', 'Ganadería dependiente'),
  B03: say('Forestry', 'Explotación forestal'),
  B04: say('Mussel rafts', 'Mejillón en batea'),
  B05: say('Fishing', 'Pesca'),
  B06: say('Another activity outside the IAE', 'Otra actividad fuera del IAE'),
  C: say('Not begun yet', 'Aún sin iniciar'),
  D: say('Any other landlord', 'Otros arrendadores'),
};

/** Those that an invoice can be for. The API takes the agency's others too, such as wages and depreciation. */
export const concepts = {
  issued: {
    I01: say('Sales and services', 'Ventas y servicios'),
    I02: say('Interest on deferred payment', 'Intereses por aplazamiento'),
    I03: say('Current grants', 'Subvenciones corrientes'),
    I07: say('Other income', 'Otros ingresos'),
    I08: say('Own use', 'Autoconsumo'),
  },
  received: {
    G01: say('Goods for sale or use', 'Mercaderías y materias primas'),
    G03: say('Other consumables', 'Otros consumos'),
    G08: say('Staff travel', 'Dietas y viajes del personal'),
    G10: say('Other staff costs', 'Otros gastos de personal'),
    G11: say('The owner’s meals', 'Manutención del titular'),
    G12: say('Rent and royalties', 'Alquileres y cánones'),
    G13: say('Repairs and upkeep', 'Reparaciones y mantenimiento'),
    G14: say('Electricity', 'Electricidad'),
    G15: say('Water', 'Agua'),
    G16: say('Gas', 'Gas'),
    G17: say('Telephone and internet', 'Teléfono e internet'),
    G18: say('Other utilities', 'Otros suministros'),
    G19: say('Professionals’ fees', 'Honorarios de profesionales'),
    G20: say('Insurance', 'Seguros'),
    G22: say('Other outside services', 'Otros servicios exteriores'),
    G23: say('Interest', 'Intereses'),
    G24: say('Other financial costs', 'Otros gastos financieros'),
    G26: say('Deductible taxes', 'Tributos deducibles'),
    G37: say('Other deductible costs', 'Otros gastos deducibles'),
    G44: say('Owners’ association', 'Comunidad de propietarios'),
  },
};

export const propertySituations = {
  1: say('In Spain, but not the Basque Country or Navarre', 'En España, salvo País Vasco y Navarra'),
  2: say('In the Basque Country', 'En el País Vasco'),
  3: say('In Navarre', 'En Navarra'),
  4: say('In Spain, with no cadastral reference', 'En España, sin referencia catastral'),
  5: say('Abroad', 'En el extranjero'),
};
