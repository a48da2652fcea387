// The sheets and columns of the tax agency's unified books, in its format of March 2025.
import { splitTaxId } from '../base/tax-id.js';
import { firstCharacters } from '../base/text.js';
import type { BookSettings, Side } from './choices.js';
import type { Cell, CellType, Sheet } from './workbook.js';

type Field =
  | 'year'
  | 'quarter'
  | 'activityCode'
  | 'activityType'
  | 'activityHeading'
  | 'invoiceType'
  | 'concept'
  | 'forIncomeTax'
  | 'issueDate'
  | 'operationDate'
  | 'idType'
  | 'country'
  | 'taxId'
  | 'name'
  | 'operationKey'
  | 'surchargeRate'
  | 'surcharge'
  | 'paymentDate'
  | 'paymentAmount'
  | 'paymentMeans'
  | 'paymentAccount'
  | 'withholdingRate'
  | 'withheld'
  | 'billingAgreement'
  | 'propertySituation'
  | 'propertyReference'
  | 'reference'
  | 'total'
  | 'base'
  | 'rate'
  | 'series'
  | 'number'
  | 'qualification'
  | 'exemption'
  | 'tax'
  | 'seriesAndNumber'
  | 'receivedOn'
  | 'receptionNumber'
  | 'isInvestment'
  | 'isReverseCharge'
  | 'isDeductedLater'
  | 'deductionYear'
  | 'deductionQuarter'
  | 'deductible';

/** A number is the most characters of a text. */
type Format = number | Exclude<CellType, 'text'>;

/** A column without a field stays empty. */
type Column = readonly [field: Field | null, format: Format, heading: string];

/** Columns under a common title, or under none. */
interface Group {
  title: string | null;
  columns: Column[];
}

const group = (title: string | null, ...columns: Column[]): Group => ({ title, columns });

const start = (concept: string, amount: string): Group[] => [
  group('Autoliquidación', ['year', 'year', 'Ejercicio'], ['quarter', 2, 'Periodo']),
  group(
    'Actividad',
    ['activityCode', 1, 'Código'],
    ['activityType', 2, 'Tipo'],
    ['activityHeading', 4, 'Grupo o Epígrafe del IAE'],
  ),
  group(
    null,
    ['invoiceType', 2, 'Tipo de Factura'],
    ['concept', 3, concept],
    ['forIncomeTax', 'money', amount],
    ['issueDate', 'date', 'Fecha Expedición'],
    ['operationDate', 'date', 'Fecha Operación'],
  ),
];

const party = (role: string): Group[] => [
  group(`NIF ${role}`, ['idType', 2, 'Tipo'], ['country', 2, 'Código País'], ['taxId', 20, 'Identificación']),
  group(null, ['name', 40, `Nombre ${role}`], ['operationKey', 2, 'Clave de Operación']),
];

const end = (payment: string): Group[] => [
  group(null, ['surchargeRate', 'percent', 'Tipo de Recargo Eq.'], ['surcharge', 'money', 'Cuota Recargo Eq.']),
  group(
    `${payment} (Operación Criterio de Caja de IVA y/o artículo 7.2.1º de Reglamento del IRPF)`,
    ['paymentDate', 'date', 'Fecha'],
    ['paymentAmount', 'money', 'Importe'],
    ['paymentMeans', 2, 'Medio Utilizado'],
    ['paymentAccount', 34, 'Identificación Medio Utilizado'],
  ),
  group(
    null,
    ['withholdingRate', 'percent', 'Tipo Retención del IRPF'],
    ['withheld', 'money', 'Importe Retenido del IRPF'],
    ['billingAgreement', 15, 'Registro Acuerdo Facturación'],
  ),
  group('Inmueble', ['propertySituation', 1, 'Situación'], ['propertyReference', 20, 'Referencia Catastral']),
  group(null, ['reference', 40, 'Referencia Externa']),
];

const AMOUNTS = group(
  null,
  ['total', 'money', 'Total Factura'],
  ['base', 'money', 'Base Imponible'],
  ['rate', 'percent', 'Tipo de IVA'],
);

const GROUPS: Record<Side, Group[]> = {
  issued: [
    ...start('Concepto de Ingreso', 'Ingreso Computable'),
    group(
      'Identificación de la Factura',
      ['series', 20, 'Serie'],
      ['number', 20, 'Número'],
      [null, 20, 'Número-Final'],
    ),
    ...party('Destinatario'),
    group(null, ['qualification', 2, 'Calificación de la Operación'], ['exemption', 2, 'Operación Exenta']),
    AMOUNTS,
    group(null, ['tax', 'money', 'Cuota IVA Repercutida']),
    ...end('Cobro'),
  ],
  received: [
    ...start('Concepto de Gasto', 'Gasto Deducible'),
    group(
      'Identificación Factura del Expedidor',
      ['seriesAndNumber', 40, '(Serie-Número)'],
      [null, 20, 'Número-Final'],
    ),
    group(
      null,
      ['receivedOn', 'date', 'Fecha Recepción'],
      ['receptionNumber', 20, 'Número Recepción'],
      [null, 20, 'Número Recepción Final'],
    ),
    ...party('Expedidor'),
    group(
      null,
      ['isInvestment', 1, 'Bien de Inversión'],
      ['isReverseCharge', 1, 'Inversión del Sujeto Pasivo'],
      ['isDeductedLater', 1, 'Deducible en Periodo Posterior'],
    ),
    group('Periodo Deducción', ['deductionYear', 'year', 'Ejercicio'], ['deductionQuarter', 2, 'Periodo']),
    AMOUNTS,
    group(null, ['tax', 'money', 'Cuota IVA Soportado'], ['deductible', 'money', 'Cuota Deducible']),
    ...end('Pago'),
  ],
};

/** Numbers are decimals, and dates YYYY-MM-DD. Each sheet takes the fields that it has columns for, and none has one for `selfCharged`. */
export type BookRow = Partial<Record<Field | 'selfCharged', string | null>>;

const COLUMNS: Record<Side, Column[]> = {
  issued: GROUPS.issued.flatMap(({ columns }) => columns),
  received: GROUPS.received.flatMap(({ columns }) => columns),
};

const FORMAT_NAMES = {
  year: 'Decimal (4,0)',
  money: 'Decimal(12,2)',
  percent: 'Decimal(4,2)',
  date: 'Fecha(dd/mm/yyyy)',
};
const SHEET_NAMES = { issued: ['EXPEDIDAS', '_INGRESOS'], received: ['RECIBIDAS', '_GASTOS'] };

export function sheetOf(side: Side, { withIncomeTax }: BookSettings, pages: AsyncIterable<BookRow[]>): Sheet {
  const groups = GROUPS[side];
  const columns = COLUMNS[side];

  async function* cells(): AsyncGenerator<Cell[][]> {
    for await (const rows of pages) yield rows.map((row) => columns.map((column) => cellOf(row, column)));
  }

  return {
    name: SHEET_NAMES[side].slice(0, withIncomeTax ? 2 : 1).join(''),
    types: columns.map(([, format]) => (typeof format === 'number' ? 'text' : format)),
    headings: [
      groups.flatMap(({ title, columns: own }) =>
        own.map(([, , heading], rank) => (title === null ? heading : rank === 0 ? title : null)),
      ),
      groups.flatMap(({ title, columns: own }) => own.map(([, , heading]) => (title === null ? null : heading))),
      columns.map(([, format]) => (typeof format === 'number' ? `Alfanumérico (${format})` : FORMAT_NAMES[format])),
    ],
    pages: cells(),
  };
}

function cellOf(row: BookRow, [field, format]: Column): Cell {
  const value = field && row[field];

  return value ? (typeof format === 'number' ? firstCharacters(value, format) : value) : null;
}

/** Whether a text other than a name loses its end, or a number has more digits than the agency takes. */
export function isTooLong(side: Side, row: BookRow): boolean {
  return COLUMNS[side].some(([field, format]) => {
    const value = field && field !== 'name' && row[field];
    if (!value || format === 'date' || format === 'year') return false;

    return typeof format === 'number'
      ? value.length > format
      : Math.abs(Number(value)) >= (format === 'money' ? 1e10 : 100);
  });
}

/** The year, the NIF, the type of book and the company's name. */
export function bookName(
  year: number,
  { name, taxId }: { name: string; taxId: string | null },
  { withIncomeTax }: BookSettings,
): string {
  const plainName = firstCharacters(name.replace(/[\p{Cc}\p{Cf}<>:"/\\|?*]/gu, ' '), 40).trim();

  return `${year}${splitTaxId(taxId ?? '').number}${withIncomeTax ? 'T' : 'C'}${plainName}.xlsx`;
}
