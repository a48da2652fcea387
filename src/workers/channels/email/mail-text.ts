// The subject and the text of a document's mail.
import type { Language } from '../../../base/channels.js';
import type { Invoice } from '../../../invoice/invoice.js';
import { phrase, plain, textsOf } from '../../../invoice/paper/blocks.js';
import { wordingOf } from '../../../invoice/paper/locale.js';
import { numberOf } from '../../../invoice/paper/sheet.js';
import { DECIMAL } from '../../../queue/documents/invoice-rows.js';
import { asksForAnswer } from '../../../queue/guests/answers.js';

const LISTED_INVOICES = 10;

interface Contents {
  sender: string;
  invoices: Invoice[];
  filename: string;
  isAttached: boolean;
  /** How many invoices have a PDF attached. */
  copies: number;
  link: { url: string; expiresAt: Date } | undefined;
}

const ENGLISH = {
  subject: (what: string, sender: string): string => `${what} from ${sender}`,
  several: (count: number): string => `${count} invoices`,
  opening: (sender: string): string => `Hello,\n\n${sender} sends you:`,
  due: (date: string): string => `due ${date}`,
  more: (count: number): string => `and ${count} more`,
  attached: (filename: string): string => `The original file, ${filename}, is attached.`,
  tooLarge: (filename: string): string => `The original file, ${filename}, is too large to attach.`,
  copy: 'So is a PDF copy for reading.',
  copies: (count: number, of: number): string => `So are PDF copies for reading, of ${count} of the ${of} invoices.`,
  answer: 'Read it, download it, and accept it, reject it or say that it is paid:',
  download: 'Download it here:',
  until: (date: string): string => `The link needs no account, and works until ${date}.`,
};

const SPANISH: typeof ENGLISH = {
  subject: (what, sender) => `${what} de ${sender}`,
  several: (count) => `${count} facturas`,
  opening: (sender) => `Hola:\n\n${sender} le envía:`,
  due: (date) => `vence el ${date}`,
  more: (count) => `y ${count} más`,
  attached: (filename) => `Se adjunta el archivo original, ${filename}.`,
  tooLarge: (filename) => `El archivo original, ${filename}, es demasiado grande para adjuntarlo.`,
  copy: 'También se adjunta una copia en PDF para lectura.',
  copies: (count, of) => `También se adjuntan copias en PDF para lectura de ${count} de las ${of} facturas.`,
  answer: 'Puede leerla, descargarla y aceptarla, rechazarla o indicar que está pagada:',
  download: 'Puede descargarlo aquí:',
  until: (date) => `El enlace no requiere cuenta y sirve hasta el ${date}.`,
};

export function mailTextOf(language: Language, contents: Contents): { subject: string; text: string } {
  const { sender, invoices, filename, isAttached, copies, link } = contents;
  const say = language === 'es' ? SPANISH : ENGLISH;
  const { labels, amount, date } = wordingOf(language);

  const nameOf = (invoice: Invoice): string => phrase([labels.kinds[invoice.kind], numberOf(invoice)]) ?? '';

  const lineOf = (invoice: Invoice): string => {
    const { total, currency, issueDate, dueDate } = invoice;
    const sum = total !== null && DECIMAL.test(total) ? phrase([amount(total), currency]) : null;

    return plain(textsOf([nameOf(invoice), date(issueDate), sum, dueDate && say.due(date(dueDate) ?? '')]).join(', '));
  };

  const [first, second] = invoices;
  const unlisted = invoices.length - LISTED_INVOICES;
  const lines = first ? invoices.slice(0, LISTED_INVOICES).map(lineOf) : [filename];
  const aboutCopies = second ? say.copies(copies, invoices.length) : say.copy;

  const paragraphs = [
    say.opening(sender),
    [...lines, ...(unlisted > 0 ? [say.more(unlisted)] : [])].map((line) => `  ${line}`).join('\n'),
    isAttached ? `${say.attached(filename)}${copies > 0 ? ` ${aboutCopies}` : ''}` : say.tooLarge(filename),
    ...(link
      ? [
          invoices.some(asksForAnswer) ? say.answer : say.download,
          link.url,
          say.until(date(link.expiresAt.toISOString()) ?? ''),
        ]
      : []),
  ];

  return {
    subject: say.subject(second ? say.several(invoices.length) : first ? nameOf(first) : filename, sender),
    text: `${paragraphs.join('\n\n')}\n`,
  };
}
