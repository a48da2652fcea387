// The two lists of a quarter's ZIP: its clients, and the doubts about each one's book.
import type { Readable } from 'node:stream';
import { LIMITS } from '../../base/limits.js';
import { Problem } from '../../base/problem.js';
import type { Side } from '../../books/choices.js';
import { sum } from '../../invoice/model/decimal.js';
import type { BookCheck } from '../../reports/books/check.js';
import { DOUBT_WORDS } from '../../reports/books/doubt-words.js';
import type { Doubt, DoubtItem } from '../../reports/books/doubts.js';
import type { Cell } from '../../spreadsheet/write.js';
import type { QuarterClient } from './quarter-clients.js';
import { amount, sideWord, word, writeSheet, type Locale, type Reader, type SheetColumn, type Word } from './sheet.js';

interface SideFigures extends Record<'base' | 'tax' | 'surcharge' | 'deductible' | 'selfCharged', string> {
  count: number;
}

/** The sides are of the quarter alone, and the doubts of the whole book. */
type Figures = Record<Side, SideFigures> & Record<Doubt['kind'], number>;

interface BookSummary extends Figures {
  name: string;
  isClosed: boolean;
  isTooLarge: boolean;
  isRestored: boolean;
  originals: number;
  erased: number;
}

export interface ClientRow extends QuarterClient {
  folder: string;
  book?: BookSummary;
  /** Why it has no book. */
  problem?: string;
  /** How many of its files failed while they were written. */
  broken: number;
}

const count = (value: number | undefined): Cell => (value === undefined ? null : amount(String(value)));
const yesOrNo = (value: boolean | undefined): Word => (value === undefined ? word() : word(value ? 'yes' : 'no'));

/** Programs, and `valija books download`, read these by their place. So a new column goes at the end. */
const CLIENT_COLUMNS: SheetColumn<[ClientRow]>[] = [
  ['Client', 'Cliente', ({ name }) => name],
  ['Tax id', 'NIF', ({ taxId }) => taxId],
  ['Why there is no book', 'Por qué no hay libro', ({ problem }) => problem],
  ['Missing', 'Faltan', ({ book }) => count(book?.missing)],
  ['Doubts', 'Dudas', ({ book }) => count(book?.doubtful)],
  ['Left out', 'No incluidas', ({ book }) => count(book?.left_out)],
  ['Closed', 'Cerrado', ({ book }) => yesOrNo(book?.isClosed)],
  ['Over 4 MB', 'Más de 4 MB', ({ book }) => yesOrNo(book?.isTooLarge)],
  ['Restored from a backup', 'Restaurado de una copia', ({ book }) => yesOrNo(book?.isRestored)],
  ['Originals', 'Originales', ({ book }) => count(book?.originals)],
  ['Originals erased', 'Originales borrados', ({ book }) => count(book?.erased)],
  ['Incomplete files', 'Archivos incompletos', ({ broken }) => count(broken)],
  ['Issued', 'Emitidas', ({ book }) => count(book?.issued.count)],
  ['Issued: base', 'Emitidas: base', ({ book }) => amount(book?.issued.base)],
  ['Issued: VAT', 'Emitidas: cuota', ({ book }) => amount(book?.issued.tax)],
  ['Issued: surcharge', 'Emitidas: recargo', ({ book }) => amount(book?.issued.surcharge)],
  ['Received', 'Recibidas', ({ book }) => count(book?.received.count)],
  ['Received: base', 'Recibidas: base', ({ book }) => amount(book?.received.base)],
  ['Received: VAT', 'Recibidas: cuota', ({ book }) => amount(book?.received.tax)],
  ['Received: surcharge', 'Recibidas: recargo', ({ book }) => amount(book?.received.surcharge)],
  ['Received: deductible', 'Recibidas: cuota deducible', ({ book }) => amount(book?.received.deductible)],
  ['Received: self-charged', 'Recibidas: cuota autorrepercutida', ({ book }) => amount(book?.received.selfCharged)],
  ['Retired', 'Dada de baja', ({ isRetired }) => yesOrNo(isRetired)],
  ['Folder', 'Carpeta', ({ folder }) => folder],
  ['Book', 'Libro', ({ book }) => book?.name],
  ['Valija ID', 'ID de Valija', ({ id }) => id],
];

export function clientSheet({ locale }: Reader, rows: ClientRow[]): Readable {
  return writeSheet(
    locale,
    CLIENT_COLUMNS,
    rows.map((row): [ClientRow] => [row]),
  );
}

export function figuresOf({ invoices, totals, doubts }: BookCheck, quarter: number): Figures {
  const ofSide = (side: Side): SideFigures => {
    const own = totals.filter((total) => total.side === side && total.quarter === quarter);
    const sumOf = (name: Exclude<keyof SideFigures, 'count'>): string =>
      sum(['0.00', ...own.map((total) => total[name])]);

    return {
      count: invoices[side],
      base: sumOf('base'),
      tax: sumOf('tax'),
      surcharge: sumOf('surcharge'),
      deductible: sumOf('deductible'),
      selfCharged: sumOf('selfCharged'),
    };
  };

  const ofKind = (kind: Doubt['kind']): number =>
    doubts.reduce((all, doubt) => (doubt.kind === kind ? all + doubt.count : all), 0);

  return {
    issued: ofSide('issued'),
    received: ofSide('received'),
    missing: ofKind('missing'),
    doubtful: ofKind('doubtful'),
    left_out: ofKind('left_out'),
  };
}

/** A row for each invoice, file or gap. A doubt about the whole book, such as waiting mail, has one with its count. */
export function doubtSheet({ locale }: Reader, doubts: Doubt[]): Readable {
  type Row = [Doubt, DoubtItem?];

  const columns: SheetColumn<Row>[] = [
    ['Kind', 'Clase', ({ kind }) => word(kind)],
    ['Doubt', 'Duda', ({ code }) => DOUBT_WORDS[code][locale]],
    ['Quarter', 'Trimestre', (_, item) => count(item?.quarter ?? undefined)],
    ['Side', 'Sentido', (_, item) => sideWord(item?.side ?? null)],
    ['Number or file', 'Número o archivo', (_, item) => item?.label],
    ['Other party, or last number', 'Otra parte, o último número', (_, item) => item?.detail],
    ['Count', 'Cuántos', (doubt, item) => (item ? null : count(doubt.count))],
    ['Document', 'Documento', (_, item) => item?.documentId],
    ['Code', 'Código', ({ code }) => code],
  ];

  function* rows(): Generator<Row> {
    for (const doubt of doubts) {
      if (doubt.items.length === 0) yield [doubt];
      for (const item of doubt.items) yield [doubt, item];
    }
  }

  return writeSheet(locale, columns, rows());
}

export function whyNoBook(error: unknown): Record<Locale, string> {
  const code = error instanceof Problem ? error.code : undefined;
  const most = LIMITS.book.invoices;

  if (code === 'limit_reached')
    return {
      en: `A book can have at most ${most} invoices. Export its list of invoices instead.`,
      es: `Un libro admite como máximo ${most} facturas. Exporta su lista de facturas.`,
    };

  if (code === 'still_counting' || code === 'book_changed')
    return {
      en: 'Its invoices were changing meanwhile. Download this client again in a minute.',
      es: 'Sus facturas estaban cambiando. Vuelve a descargar este cliente dentro de un minuto.',
    };

  return {
    en: "Its book could not be made. Download this client again. If that fails too, the gateway's log says why.",
    es: 'No se pudo generar su libro. Vuelve a descargar este cliente. Si falla de nuevo, el registro del servidor dice por qué.',
  };
}
