// TicketBAI reports an invoice to one of the Basque tax offices. It says nothing of payment.
import { isWhole, isZero, multiply, negate, subtract, sum, sumOfAny } from '../model/decimal.js';
import { amountsOf, type Equation, rowEquations } from '../model/equations.js';
import type { Correction, Line, Party, PrecedingInvoice, TaxRow } from '../model/parts.js';
import { BLANK_BODY, BLANK_CORRECTION, BLANK_HEAD, BLANK_LINE, BLANK_PARTY, type Head } from '../model/stated.js';
import type { Element } from '../xml/element.js';
import { readDate } from './dates.js';
import type { XmlFormat } from './format.js';
import { addressOf, basesOf, preceding, taxRow, withSurcharge } from './parts.js';
import { correctionMethodOf, isTotalOutsideRows, spanishCategory } from './spanish-codes.js';
import { firstTaxId } from './tax-ids.js';

const CANCELLATIONS = ['AnulaTicketBai', 'SubsanacionAnulacionTicketBAI'];

export const ticketbai: XmlFormat<'ticketbai'> = {
  name: 'ticketbai',
  syntax: 'xml',
  roots: ['TicketBai', 'SubsanacionModificacionTicketBAI', ...CANCELLATIONS],
  read: (root) => {
    const head = CANCELLATIONS.includes(root.name) ? cancellationOf(root.at('IDFactura')) : invoiceOf(root);
    const data = root.at('Factura', 'DatosFactura');

    return [
      {
        head: { ...head, isAmendment: root.name.startsWith('Subsanacion') },
        body: () => ({ ...BLANK_BODY, lines: linesIn(data).map(lineOf), notes: data.texts('DescripcionFactura') }),
      },
    ];
  },
};

/** Causes for not being subject that put the sale in another territory, whose tax may be in the total. */
const TAXED_ELSEWHERE = ['RL', 'IE'];

function invoiceOf(root: Element): Head {
  const header = root.at('Factura', 'CabeceraFactura');
  const data = root.at('Factura', 'DatosFactura');
  const regime = data.text('Claves', 'IDClave', 'ClaveRegimenIvaOpTrascendencia');
  const taxes = breakdownsOf(root.at('Factura', 'TipoDesglose')).flatMap((each) => taxRowsOf(each, regime));
  const withheld = data.decimal('RetencionSoportada') ?? '0';
  const correction = correctionOf(header);

  return {
    ...BLANK_HEAD,
    ...nameOf(header),
    kind: header.at('FacturaRectificativa').exists ? 'credit_note' : 'invoice',
    typeCode: correction?.code ?? (header.text('FacturaSimplificada') === 'S' ? 'F2' : 'F1'),
    deliveryDate: readDate(data.text('FechaOperacion'), 'DD-MM-YYYY'),
    currency: 'EUR',
    seller: partyOf(root.at('Sujetos', 'Emisor')),
    buyer: partyOf(root.at('Sujetos', 'Destinatarios', 'IDDestinatario')),
    total: data.text('ImporteTotalFactura'),
    net: sumOfAny(basesOf(taxes)),
    tax: sumOfAny(amountsOf(taxes)),
    withheld,
    taxes,
    withholdings: isZero(withheld) ? [] : [{ rate: null, base: null, amount: withheld }],
    corrects: header.all('FacturasRectificadasSustituidas', 'IDFacturaRectificadaSustituida').flatMap(precedingOf),
    correction,
    isSimplified: header.text('FacturaSimplificada') === 'S' || correction?.code === 'R5',
    isSelfBilled: root.text('Sujetos', 'EmitidaPorTercerosODestinatario') === 'D',
    equations: equationsOf(data, taxes),
  };
}

function cancellationOf(id: Element): Head {
  return { ...BLANK_HEAD, ...nameOf(id.at('CabeceraFactura')), kind: 'cancellation', seller: partyOf(id.at('Emisor')) };
}

function nameOf(header: Element): Pick<Head, 'number' | 'series' | 'issueDate'> {
  return {
    number: header.text('NumFactura'),
    series: header.text('SerieFactura'),
    issueDate: readDate(header.text('FechaExpedicionFactura'), 'DD-MM-YYYY'),
  };
}

function precedingOf(id: Element): PrecedingInvoice[] {
  const { number, series, issueDate } = nameOf(id);

  return preceding(number, issueDate, series);
}

function partyOf(party: Element): Party {
  return {
    ...BLANK_PARTY,
    name: party.text('ApellidosNombreRazonSocial'),
    taxId: firstTaxId(party.text('NIF'), party.text('IDOtro', 'ID')),
    address: addressOf({
      lines: party.texts('Direccion'),
      postalCode: party.text('CodigoPostal'),
      city: null,
      region: null,
      country: party.text('IDOtro', 'CodigoPais'),
    }),
  };
}

function correctionOf(header: Element): Correction | null {
  const corrective = header.at('FacturaRectificativa');
  const replaced = corrective.at('ImporteRectificacionSustitutiva');

  if (!corrective.exists) {
    const replacesSimplified = header.text('FacturaEmitidaSustitucionSimplificada') === 'S';

    return replacesSimplified ? { ...BLANK_CORRECTION, method: 'substitution', code: 'F3' } : null;
  }

  return {
    method: correctionMethodOf(corrective.text('Tipo')),
    code: corrective.text('Codigo'),
    reason: null,
    replacedNet: replaced.decimal('BaseRectificada'),
    replacedTax: sum([replaced.decimal('CuotaRectificada'), replaced.decimal('CuotaRecargoRectificada') ?? '0']),
  };
}

/** An invoice to a foreigner has one breakdown for services and another for goods. */
function breakdownsOf(parent: Element): Element[] {
  return [...parent.all('DesgloseFactura'), ...parent.at('DesgloseTipoOperacion').children];
}

function taxRowsOf(breakdown: Element, regime: string | null): TaxRow[] {
  const untaxed = (base: string | null, category: string | null, code: string | null): TaxRow =>
    taxRow({ type: 'vat', rate: null, base, amount: null, category, code, regime });

  const exempt = breakdown.all('Sujeta', 'Exenta', 'DetalleExenta').map((detail) => {
    const code = detail.text('CausaExencion');

    return untaxed(detail.decimal('BaseImponible'), spanishCategory('vat', null, code) ?? 'E', code);
  });

  const taxed = breakdown.all('Sujeta', 'NoExenta', 'DetalleNoExenta').flatMap((group) => {
    const code = group.text('TipoNoExenta');

    return group.all('DesgloseIVA', 'DetalleIVA').flatMap((detail) => taxedRowsOf(detail, code, regime));
  });

  const notSubject = breakdown
    .all('NoSujeta', 'DetalleNoSujeta')
    .map((detail) => untaxed(detail.decimal('Importe'), 'O', detail.text('Causa')));

  return [...exempt, ...taxed, ...notSubject];
}

function taxedRowsOf(detail: Element, code: string | null, regime: string | null): TaxRow[] {
  const rate = detail.decimal('TipoImpositivo');

  const row = taxRow({
    type: 'vat',
    rate,
    base: detail.decimal('BaseImponible'),
    amount: detail.decimal('CuotaImpuesto'),
    category: spanishCategory('vat', rate, code),
    code,
    regime,
  });

  return withSurcharge(row, detail.decimal('TipoRecargoEquivalencia'), detail.decimal('CuotaRecargoEquivalencia'));
}

function equationsOf(data: Element, taxes: TaxRow[]): Equation[] {
  const stated = data.decimal('ImporteTotalFactura');
  const lineTotals = linesIn(data).map((line) => line.decimal('ImporteTotal'));
  const optionalTerms = [negate(data.decimal('RetencionSoportada'))];
  const surcharges = sum(amountsOf(taxes.filter(({ type }) => type === 'surcharge')));

  // A line's total includes its tax, so the lines add up to the invoice's total. Some programs round them to euros.
  const lines: Equation = {
    figure: 'lines',
    stated,
    terms: lineTotals,
    optionalTerms: [...optionalTerms, surcharges],
    leeway: lineTotals.every(isWhole) && !isWhole(stated) ? String(lineTotals.length / 2) : '0',
  };

  const regimes = data.texts('Claves', 'IDClave', 'ClaveRegimenIvaOpTrascendencia');
  const isTaxedElsewhere = taxes.some(({ code }) => TAXED_ELSEWHERE.includes(code ?? ''));
  if (isTaxedElsewhere || regimes.some(isTotalOutsideRows)) return [lines];

  const terms = [...basesOf(taxes), ...amountsOf(taxes)];

  return [
    lines,
    ...rowEquations(taxes, lineTotals.length),
    { figure: 'total', stated, terms, optionalTerms, roundings: lineTotals.length },
  ];
}

function linesIn(data: Element): Element[] {
  return data.all('DetallesFactura', 'IDDetalleFactura');
}

/** A line states neither its rate nor its net amount. */
function lineOf(line: Element): Line {
  const quantity = line.decimal('Cantidad');
  const unitPrice = line.decimal('ImporteUnitario');
  const discount = line.decimal('Descuento') ?? '0';

  return {
    ...BLANK_LINE,
    description: line.text('DescripcionDetalle'),
    quantity,
    unitPrice,
    adjustments: isZero(discount) ? [] : [{ type: 'discount', reason: null, rate: null, amount: discount }],
    net: subtract(multiply(quantity, unitPrice), isZero(discount) ? '0' : discount),
  };
}
