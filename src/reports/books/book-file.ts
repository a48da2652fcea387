import type { Readable } from 'node:stream';
import { utcMinuteIn } from '../../base/calendar/time-zone.js';
import { bookRowsOf } from '../../books/book-rows.js';
import { bookSettingsOf, SIDES, type Side } from '../../books/choices.js';
import { sheetOf, type BookRow } from '../../books/layout.js';
import { writeWorkbook, type Sheet } from '../../books/workbook.js';
import type { Report } from '../report-connection.js';
import { eachPageOf } from './book-invoices.js';
import { isHeld, type Book, type Item } from './contents.js';
import { restoreOf, type BookRestore } from './restores.js';

/** The XLSX of these contents. Purchases are in the order of their reception numbers, within each quarter. */
export async function writeBook(report: Report, book: Book, items: Item[], timeZone: string): Promise<Readable> {
  const settings = bookSettingsOf(book.company);
  const restore = await report(({ reportSql }) => restoreOf(reportSql, book));

  async function* rowsOf(side: Side): AsyncGenerator<BookRow[]> {
    const own = items.filter((item) => item.side === side && isHeld(item));
    if (side === 'received')
      own.sort(
        (first, second) =>
          Number(first.period) - Number(second.period) ||
          Number(first.receptionNumber) - Number(second.receptionNumber),
      );

    for await (const page of eachPageOf(report, own, timeZone))
      yield page.flatMap((invoice) => bookRowsOf(invoice, settings).rows);
  }

  const sheets = SIDES.map((side) => sheetOf(side, settings, rowsOf(side)));

  return writeWorkbook(restore?.isLikely ? [...sheets, noticeOf(restore)] : sheets, new Date());
}

function noticeOf({ takenAt, restoredAt, lastKeptNumber }: BookRestore): Sheet {
  const lines = [
    `El ${utcMinuteIn('es', restoredAt)} se restauró una copia de seguridad del ${utcMinuteIn('es', takenAt)}.`,
    `Los números de recepción a partir del ${lastKeptNumber + 1} pueden haberse perdido, y corresponder ahora a otras facturas.`,
    'Compara este libro con los descargados entre esas fechas, y elimina esta hoja antes de presentarlo.',
  ];

  return { name: 'AVISOS', types: ['text'], width: 120, headings: [['Avisos']], pages: [lines.map((line) => [line])] };
}
