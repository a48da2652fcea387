// A Verifactu record reports an invoice to Spain's tax agency. It has no lines, and says nothing of payment.
import { sum, sumOfAny } from '../model/decimal.js';
import { amountsOf, type Equation, rowEquations } from '../model/equations.js';
import type { Correction, Party, PrecedingInvoice, TaxRow } from '../model/parts.js';
import { BLANK_BODY, BLANK_CORRECTION, BLANK_HEAD, BLANK_PARTY, type Head } from '../model/stated.js';
import type { Element } from '../xml/element.js';
import { readDate } from './dates.js';
import type { XmlFormat } from './format.js';
import { addressOf, basesOf, preceding, referencesOf, taxRow, withSurcharge } from './parts.js';
import { correctionMethodOf, isTotalOutsideRows, spanishCategory, spanishTaxType } from './spanish-codes.js';
import { firstTaxId } from './tax-ids.js';

export const verifactu: XmlFormat<'verifactu'> = {
  name: 'verifactu',
  syntax: 'xml',
  roots: ['RegistroAlta', 'RegistroAnulacion'],
  envelopes: ['RegFactuSistemaFacturacion', 'RegistroFactura'],
  read: (record) => [
    {
      head: record.name === 'RegistroAlta' ? registrationOf(record) : cancellationOf(record),
      body: () => ({
        ...BLANK_BODY,
        references: referencesOf({ document: record.texts('RefExterna') }),
        notes: record.texts('DescripcionOperacion'),
      }),
    },
  ],
};

const CORRECTIVE_TYPE = /^R[1-5]$/;
const SIMPLIFIED_TYPE = /^(F2|R5)$/;

/** The regime in which both totals include another country's VAT, which no row has. */
const ONE_STOP_SHOP = '17';

function registrationOf(record: Element): Head {
  const typeCode = record.text('TipoFactura');
  const taxes = record.all('Desglose', 'DetalleDesglose').flatMap(taxRowsOf);

  return {
    ...BLANK_HEAD,
    kind: CORRECTIVE_TYPE.test(typeCode ?? '') ? 'credit_note' : 'invoice',
    typeCode,
    number: record.text('IDFactura', 'NumSerieFactura'),
    issueDate: readDate(record.text('IDFactura', 'FechaExpedicionFactura'), 'DD-MM-YYYY'),
    deliveryDate: readDate(record.text('FechaOperacion'), 'DD-MM-YYYY'),
    currency: 'EUR',
    seller: {
      ...BLANK_PARTY,
      name: record.text('NombreRazonEmisor'),
      taxId: firstTaxId(record.text('IDFactura', 'IDEmisorFactura')),
    },
    buyer: buyerOf(record.at('Destinatarios', 'IDDestinatario')),
    total: record.text('ImporteTotal'),
    net: sumOfAny(basesOf(taxes)),
    tax: sumOfAny(amountsOf(taxes)),
    taxes,
    corrects: [
      ...record.all('FacturasRectificadas', 'IDFacturaRectificada'),
      ...record.all('FacturasSustituidas', 'IDFacturaSustituida'),
    ].flatMap(precedingOf),
    correction: correctionOf(record, typeCode),
    isSimplified: SIMPLIFIED_TYPE.test(typeCode ?? '') || record.text('FacturaSinIdentifDestinatarioArt61d') === 'S',
    isSelfBilled: record.text('EmitidaPorTerceroODestinatario') === 'D',
    isAmendment: record.text('Subsanacion') === 'S',
    equations: equationsOf(record, taxes),
  };
}

function cancellationOf(record: Element): Head {
  return {
    ...BLANK_HEAD,
    kind: 'cancellation',
    number: record.text('IDFactura', 'NumSerieFacturaAnulada'),
    issueDate: readDate(record.text('IDFactura', 'FechaExpedicionFacturaAnulada'), 'DD-MM-YYYY'),
    seller: { ...BLANK_PARTY, taxId: firstTaxId(record.text('IDFactura', 'IDEmisorFacturaAnulada')) },
    isSelfBilled: record.text('GeneradoPor') === 'D',
  };
}

function buyerOf(buyer: Element): Party {
  const country = buyer.text('IDOtro', 'CodigoPais');

  return {
    ...BLANK_PARTY,
    name: buyer.text('NombreRazon'),
    taxId: firstTaxId(buyer.text('NIF'), buyer.text('IDOtro', 'ID')),
    address: addressOf({ lines: [], postalCode: null, city: null, region: null, country }),
  };
}

function taxRowsOf(detail: Element): TaxRow[] {
  const type = spanishTaxType(detail.text('Impuesto') ?? '01');
  const rate = detail.decimal('TipoImpositivo');
  const code = detail.text('OperacionExenta') ?? detail.text('CalificacionOperacion');

  const row = taxRow({
    type,
    rate,
    base: detail.decimal('BaseImponibleOimporteNoSujeto'),
    amount: detail.decimal('CuotaRepercutida'),
    category: spanishCategory(type, rate, code),
    code,
    regime: detail.text('ClaveRegimen'),
  });

  return withSurcharge(row, detail.decimal('TipoRecargoEquivalencia'), detail.decimal('CuotaRecargoEquivalencia'));
}

function precedingOf(id: Element): PrecedingInvoice[] {
  return preceding(id.text('NumSerieFactura'), readDate(id.text('FechaExpedicionFactura'), 'DD-MM-YYYY'));
}

function correctionOf(record: Element, typeCode: string | null): Correction | null {
  // An F3 is a full invoice for sales that simplified ones have reported already.
  if (typeCode === 'F3') return { ...BLANK_CORRECTION, method: 'substitution', code: typeCode };
  if (!CORRECTIVE_TYPE.test(typeCode ?? '')) return null;

  const replaced = record.at('ImporteRectificacion');

  return {
    method: correctionMethodOf(record.text('TipoRectificativa')),
    code: typeCode,
    reason: null,
    replacedNet: replaced.decimal('BaseRectificada'),
    replacedTax: sum([replaced.decimal('CuotaRectificada'), replaced.decimal('CuotaRecargoRectificado') ?? '0']),
  };
}

function equationsOf(record: Element, taxes: TaxRow[]): Equation[] {
  if (taxes.some(({ regime }) => regime === ONE_STOP_SHOP)) return [];

  const tax: Equation = { figure: 'tax', stated: record.decimal('CuotaTotal'), terms: amountsOf(taxes) };
  if (taxes.some(({ regime }) => isTotalOutsideRows(regime))) return [tax];

  const terms = [...basesOf(taxes), ...amountsOf(taxes)];

  return [...rowEquations(taxes, 0), tax, { figure: 'total', stated: record.decimal('ImporteTotal'), terms }];
}
