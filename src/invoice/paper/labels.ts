import type { Figure, Kind, Mark, PaymentMethod, Reference, RequiredField, TaxType } from '../model/parts.js';

type Both = readonly [english: string, spanish: string];

/** Every word around an invoice's own text, in the PDF, the terminal and the dashboard. */
const LABELS = {
  kinds: {
    invoice: ['Invoice', 'Factura'],
    credit_note: ['Credit note', 'Factura rectificativa'],
    cancellation: ['Cancellation', 'Anulación'],
  } satisfies Record<Kind, Both>,
  marks: {
    proforma: ['Proforma: not an invoice, and not to be paid.', 'Proforma: no es una factura y no hay que pagarla.'],
    copy: ['Copy of an invoice: do not pay it twice.', 'Copia de una factura: no la pagues dos veces.'],
  } satisfies Record<Mark, Both>,
  page: {
    readingCopy: [
      'Copy for reading. It does not replace the original file.',
      'Copia para lectura. No sustituye al archivo original.',
    ],
    filename: ['copy', 'copia'],
    page: ['Page', 'Página'],
    of: ['of', 'de'],
    lostLetters: [
      'Characters that this copy cannot print appear as □. The original has them.',
      'Los caracteres que esta copia no puede imprimir aparecen como □. Constan en el original.',
    ],
  },
  head: {
    issued: ['Issue date', 'Fecha de emisión'],
    due: ['Due date', 'Vencimiento'],
    delivered: ['Date of supply', 'Fecha de operación'],
    period: ['Period', 'Periodo'],
    currency: ['Currency', 'Moneda'],
    type: ['Type', 'Tipo'],
    simplified: ['Simplified', 'Simplificada'],
    selfBilled: ['Self-billed', 'Facturación por el destinatario'],
    amendment: ['Amended record', 'Subsanación'],
    corrects: ['Corrects', 'Rectifica a'],
    follows: ['Earlier invoices', 'Facturas anteriores'],
    correction: ['Correction', 'Rectificación'],
    differences: ['By differences', 'Por diferencias'],
    substitution: ['By substitution', 'Por sustitución'],
    replacedNet: ['Net amount replaced', 'Base rectificada'],
    replacedTax: ['Tax replaced', 'Cuota rectificada'],
  },
  parties: {
    seller: ['Seller', 'Emisor'],
    buyer: ['Buyer', 'Receptor'],
    payee: ['Payee', 'Beneficiario del pago'],
    delivery: ['Delivery address', 'Dirección de entrega'],
    notStated: ['Not stated', 'No consta'],
  },
  titles: {
    findings: ['To check', 'Para revisar'],
    lines: ['Lines', 'Líneas'],
    adjustments: ['Discounts and charges', 'Descuentos y cargos'],
    taxes: ['Taxes', 'Impuestos'],
    withholdings: ['Withholdings', 'Retenciones'],
    payment: ['Payment', 'Pago'],
    instalments: ['Instalments', 'Vencimientos'],
    references: ['References', 'Referencias'],
    notes: ['Notes', 'Notas'],
    attachments: ['Attachments', 'Adjuntos'],
    signature: ['Signature', 'Firma'],
  },
  columns: {
    description: ['Description', 'Descripción'],
    quantity: ['Quantity', 'Cantidad'],
    price: ['Price', 'Precio'],
    tax: ['Tax', 'Impuesto'],
    rate: ['Rate', 'Tipo'],
    base: ['Base', 'Base'],
    amount: ['Amount', 'Importe'],
    account: ['Account', 'Cuenta'],
  },
  adjustments: { discount: ['Discount', 'Descuento'], charge: ['Charge', 'Cargo'] },
  taxes: {
    vat: ['VAT', 'IVA'],
    igic: ['IGIC', 'IGIC'],
    ipsi: ['IPSI', 'IPSI'],
    surcharge: ['Equiv. surcharge', 'Recargo de equiv.'],
    other: ['Tax', 'Impuesto'],
  } satisfies Record<TaxType, Both>,
  taxCategories: {
    Z: ['Zero rated', 'Tipo cero'],
    E: ['Exempt', 'Exenta'],
    AE: ['Reverse charge', 'Inversión del sujeto pasivo'],
    K: ['Supply within the EU', 'Entrega intracomunitaria'],
    G: ['Export', 'Exportación'],
    O: ['Not subject', 'No sujeta'],
  },
  /** The usual codes of UN/ECE Recommendation 20. Any other is shown as it is. */
  units: {
    C62: ['', ''],
    EA: ['', ''],
    H87: ['', ''],
    PCE: ['', ''],
    MIN: ['min', 'min'],
    HUR: ['h', 'h'],
    DAY: ['days', 'días'],
    MON: ['months', 'meses'],
    ANN: ['years', 'años'],
    GRM: ['g', 'g'],
    KGM: ['kg', 'kg'],
    TNE: ['t', 't'],
    LTR: ['l', 'l'],
    MTR: ['m', 'm'],
    KMT: ['km', 'km'],
    MTK: ['m²', 'm²'],
    MTQ: ['m³', 'm³'],
    KWH: ['kWh', 'kWh'],
  },
  totals: {
    lines: ['Sum of the lines', 'Suma de las líneas'],
    discounts: ['Discounts', 'Descuentos'],
    charges: ['Charges', 'Cargos'],
    net: ['Total before tax', 'Total sin impuestos'],
    tax: ['Tax', 'Impuestos'],
    gross: ['Total with tax', 'Total con impuestos'],
    withheld: ['Withheld', 'Retenciones'],
    stated: ['Total as the invoice states it', 'Total que indica la factura'],
    expenses: ['Expenses passed on', 'Suplidos'],
    prepaid: ['Already paid', 'Anticipos'],
    retained: ['Kept as a guarantee', 'Retenido en garantía'],
    rounding: ['Rounding', 'Redondeo'],
    payable: ['Amount payable', 'Importe a pagar'],
  },
  payment: {
    method: ['Method', 'Forma de pago'],
    account: ['Account', 'Cuenta'],
    terms: ['Terms', 'Condiciones'],
    withholding: ['Withholding', 'Retención'],
  },
  methods: {
    transfer: ['Bank transfer', 'Transferencia'],
    direct_debit: ['Direct debit', 'Domiciliación'],
    card: ['Card', 'Tarjeta'],
    cash: ['Cash', 'Efectivo'],
    cheque: ['Cheque', 'Cheque'],
    other: ['Other', 'Otra'],
  } satisfies Record<PaymentMethod, Both>,
  references: {
    order: ['Order', 'Pedido'],
    contract: ['Contract', 'Contrato'],
    delivery_note: ['Delivery note', 'Albarán'],
    project: ['Project', 'Proyecto'],
    buyer: ['Buyer’s reference', 'Referencia del receptor'],
    payment: ['Payment reference', 'Referencia del pago'],
    document: ['Document', 'Documento'],
  } satisfies Record<Reference['type'], Both>,
  signature: {
    state: ['State', 'Estado'],
    none: ['No signature was found.', 'No se ha encontrado ninguna firma.'],
    intact: [
      'Intact: nothing has changed since it was signed. Whether its certificate can be trusted is not checked.',
      'Íntegra: nada ha cambiado desde la firma. No se comprueba si su certificado es de confianza.',
    ],
    broken: ['Broken: the signature does not match the content.', 'Rota: la firma no corresponde al contenido.'],
    unchecked: ['Signed in a way that Valija cannot check.', 'Firmada de un modo que Valija no puede comprobar.'],
    signer: ['Signed by', 'Firmada por'],
    issuer: ['Certificate issued by', 'Certificado emitido por'],
  },
  findings: {
    stated: ['the invoice states', 'la factura indica'],
    computed: ['but its parts give', 'pero el cálculo da'],
    invalidTaxId: ['Not a valid tax ID', 'NIF no válido'],
    missing: ['Missing', 'Falta'],
  },
  figures: {
    lines: ['Sum of the lines', 'Suma de las líneas'],
    discounts: ['Discounts', 'Descuentos'],
    charges: ['Charges', 'Cargos'],
    net: ['Total before tax', 'Total sin impuestos'],
    bases: ['Tax bases', 'Bases imponibles'],
    tax_row: ['Tax', 'Impuesto'],
    tax: ['Total tax', 'Total de impuestos'],
    withheld: ['Withheld', 'Retenciones'],
    total: ['Total', 'Total'],
    payable: ['Amount payable', 'Importe a pagar'],
  } satisfies Record<Figure, Both>,
  required: {
    number: ['the number', 'el número'],
    issueDate: ['the issue date', 'la fecha de emisión'],
    total: ['the total', 'el total'],
    seller: ['the seller', 'el emisor'],
    buyer: ['the buyer', 'el receptor'],
  } satisfies Record<RequiredField, Both>,
} satisfies Record<string, Record<string, Both>>;

export type Labels = { [Group in keyof typeof LABELS]: Record<keyof (typeof LABELS)[Group], string> };

export function labelsIn(language: 'en' | 'es'): Labels {
  const pick = (group: Record<string, Both>): Record<string, string> =>
    Object.fromEntries(Object.entries(group).map(([name, both]) => [name, both[language === 'es' ? 1 : 0]]));

  return Object.fromEntries(Object.entries(LABELS).map(([name, group]) => [name, pick(group)])) as Labels;
}

/** For a code that comes from the invoice, and so may be anything. */
export function labelOf(group: Record<string, string>, code: string | null): string | null {
  return code !== null && Object.hasOwn(group, code) ? (group[code] ?? null) : null;
}
